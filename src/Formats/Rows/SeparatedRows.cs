using nietras.SeparatedValues;

namespace Surrogate.Formats;

/// <summary>CSV and its kin, with whichever separator the first lines agree on.</summary>
internal sealed class SeparatedRows : RowSource
{
    // In order of preference: a comma is the likeliest to stand inside a value.
    private const string Separators = "\t;|,";

    private readonly string source;
    private readonly char separator;
    private readonly SepReader reader;
    private int breaks;

    public SeparatedRows(TextLines lines)
    {
        source = lines.Source;
        separator =
            lines.Opening is [['s', 'e', 'p', '=', var declared], ..]
            && Separators.Contains(declared, StringComparison.Ordinal)
                ? declared
                : Separators.MaxBy(candidate => Agreement(lines.Opening, candidate));
        var options = new SepReaderOptions(new Sep(separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
            Trim = SepTrim.Outer,
        };
        reader = options.From(lines.AsText());
    }

    public override int Width => reader.Current.ColCount;

    public override bool SuggestsDecimalComma => separator == ';';

    public override Cell this[int column] => new(reader.Current[column].Span);

    public override bool Read()
    {
        try
        {
            if (!reader.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException)
        {
            // Sep's limit on the length of a row.
            throw OpenQuote(Number + 1 + breaks);
        }

        var row = reader.Current.Span;
        Number += 1 + breaks;
        breaks = row.Count('\n');
        return breaks > 0 && !IsWellQuoted(row) ? throw OpenQuote(Number) : true;
    }

    public override void Dispose()
    {
        reader.Dispose();
        base.Dispose();
    }

    // How many lines have the commonest number of this separator.
    private static int Agreement(IReadOnlyList<string> lines, char separator) =>
        lines
            .Select(line =>
                line.Split('"').Where((_, part) => part % 2 == 0).Sum(unquoted => unquoted.AsSpan().Count(separator))
            )
            .Where(count => count > 0)
            .CountBy(count => count)
            .Select(group => group.Value)
            .DefaultIfEmpty()
            .Max();

    // A stray quote would swallow every row up to the next one.
    private bool IsWellQuoted(ReadOnlySpan<char> row)
    {
        bool inside = false;
        for (int i = 0; i < row.Length; i++)
        {
            if (row[i] == '"')
            {
                var beside = inside ? row[(i + 1)..].TrimStart(' ') : row[..i].TrimEnd(' ');
                if (
                    !beside.IsEmpty
                    && (inside ? beside[0] : beside[^1]) is var neighbour
                    && neighbour != separator
                    && neighbour != '"'
                )
                {
                    return false;
                }

                inside = !inside;
            }
        }

        return !inside;
    }

    private InputException OpenQuote(long line) =>
        new InputException(
            "",
            "a quote (\") opens here and does not close; put the whole value in quotes, and double any quote inside it"
        ).At(InputFile.Place(source, line));
}
