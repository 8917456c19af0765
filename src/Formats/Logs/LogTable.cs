using System.Globalization;

namespace Surrogate.Formats;

/// <summary>A log's columns, and the first rows, from which their content is judged.</summary>
internal sealed class LogTable(RowReader rows, IReadOnlyList<string>? names, IReadOnlyList<KeptRow> sample)
{
    private readonly string[] keys = [.. (names ?? rows.Meanings).Select(HeaderRow.Key)];
    private readonly Content?[] contents = new Content?[(names ?? rows.Meanings).Count];

    public LogTable(RowReader rows)
        : this(rows, null, rows.Sample) { }

    public IReadOnlyList<string> Header => names ?? rows.Meanings;

    public bool HasHeader => names is not null || rows.HasHeader;

    public IReadOnlyList<KeptRow> Sample => sample;

    public CellValues Values => rows.Values;

    public TableOptions Options => rows.Options;

    public IEnumerable<int> Columns => Enumerable.Range(0, keys.Length);

    /// <summary>The same table under a format's own names for its columns.</summary>
    public LogTable Named(string[] given) => new(rows, [.. given, .. Header.Skip(given.Length)], sample);

    /// <summary>The same table, judged by those of its first rows that pass a test, if any does.</summary>
    public LogTable Keeping(Func<LogRow, bool> test) =>
        sample.Where(row => row.Flaw is null && test(new(row))).ToArray() is { Length: > 0 } kept
            ? new(rows, names, kept)
            : this;

    public Content ContentOf(int column) => contents[column] ??= ColumnContent.Of(this, column);

    /// <summary>The column of exactly this name, or else the first that is only spelled otherwise.</summary>
    public int? Find(string name)
    {
        int exact = Columns.FirstOrDefault(column => Header[column] == name, -1);
        int found = exact >= 0 ? exact : Array.IndexOf(keys, HeaderRow.Key(name));
        return found >= 0 ? found : null;
    }

    public bool Has(params string[] all) => Array.TrueForAll(all, name => Find(name) is not null);

    public bool HasAny(params string[] some) => Array.Exists(some, name => Find(name) is not null);

    /// <summary>Whether one of the first rows passes a test in this column.</summary>
    public bool Shows(string name, CellTest test) => Find(name) is { } column && sample.Any(row => test(row[column]));

    /// <summary>The numbers among a column's first cells.</summary>
    public double[] Numbers(int column) =>
        [.. sample.Select(row => ColumnContent.Number(this, row[column], column)).OfType<double>()];

    /// <summary>
    /// Whether a column's first numbers are all written as whole ones, or as the 7.0 that pandas makes of one.
    /// </summary>
    public bool IsWhole(int column) =>
        Array.TrueForAll(Numbers(column), double.IsInteger) && !sample.Any(row => Words.IsSeconds(row[column].Text));

    /// <summary>The distinct texts among a column's first cells.</summary>
    public HashSet<string> Distinct(int column) =>
        new(sample.Select(row => ClassNames.Plain(row[column].ToString())), StringComparer.OrdinalIgnoreCase);

    /// <summary>The column that the user names, by its name or its number from 1.</summary>
    /// <exception cref="InputException">There is not exactly one.</exception>
    public int Require(string option, string name)
    {
        int[] exact = [.. Columns.Where(column => Header[column] == name)];
        int[] alike = exact is [_] ? exact : [.. Columns.Where(column => keys[column] == HeaderRow.Key(name))];
        return alike switch
        {
            [var only] => only,
            [] when int.TryParse(name, out int number) && number >= 1 && number <= keys.Length => number - 1,
            [] => throw new InputException(
                option,
                $"there is no column {Wording.Quote(name)}; {Wording.Suggest(name, Header)}"
            ),
            _ => throw new InputException(
                option,
                $"{alike.Length} columns are named {Wording.Quote(name)}; give its number, such as {alike[0] + 1}"
            ),
        };
    }

    public string Describe(int column) => HasHeader ? Wording.Quote(Header[column]) : $"column {column + 1}";
}

/// <summary>The row that is being read, or one that was read ahead.</summary>
internal readonly struct LogRow
{
    private readonly RowReader? current;
    private readonly KeptRow? kept;

    public LogRow(RowReader current) => this.current = current;

    public LogRow(KeptRow kept) => this.kept = kept;

    public Cell this[int column] => kept is null ? current![column] : kept[column];

    /// <summary>Empty where the log has no such column.</summary>
    public Cell this[int? column] => column is { } found ? this[found] : default;
}

internal static class LogCells
{
    /// <summary>A code or a count, whether the container holds it as a number or as text.</summary>
    public static long? Whole(this Cell cell) =>
        cell.Kind == CellKind.Number ? (double.IsInteger(cell.Number) ? (long)cell.Number : null)
        : long.TryParse(
            FullWidth.Fold(cell.Text),
            NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint,
            null,
            out long whole
        )
            ? whole
        : null;

    /// <summary>Whether it is empty, or the dash that servers write for no value.</summary>
    public static bool IsAbsent(this Cell cell) => cell.IsEmpty || cell.Text is "-";
}
