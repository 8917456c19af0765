using System.Text;

namespace Surrogate.Formats;

/// <summary>A server's text log, whose lines are cut into a fixed set of columns.</summary>
internal abstract class AccessLogRows(TextLines lines, string[] names, string program) : RowSource
{
    private readonly Range[] cells = new Range[names.Length];
    private readonly string flaw = $"it is no {program} request line";
    private char[] text = [];

    public override IReadOnlyList<string> Names => names;

    public override int Width => names.Length;

    public override Cell this[int column] => new(text.AsSpan(cells[column]));

    /// <summary>The source for a server's or JMeter's own format; null for any other text.</summary>
    public static RowSource? Recognise(TextLines lines) =>
        lines.Opening is [var first, ..] && first.Trim() is "[" or "{" or ['[', '{', ..]
            ? throw new InputException(
                "",
                "this is one JSON value; give an object on each line, as jq -c '.[]' prints"
            ).At(lines.Source)
        : JMeterXmlRows.Recognises(lines) ? new JMeterXmlRows(lines)
        : ((AccessLogRows[])[new HaproxyRows(lines), new NginxRows(lines)]).FirstOrDefault(format => format.Fits());

    public override bool Read()
    {
        if (lines.Read() is not { } line)
        {
            return false;
        }

        text = line.Text.Length <= text.Length ? text : new char[2 * line.Text.Length];
        Number = line.Number;
        Array.Clear(cells);
        Flaw = !line.HasContent || Cut(text.AsSpan(0, Encoding.UTF8.GetChars(line.Text, text)), cells) ? null : flaw;
        return true;
    }

    /// <summary>
    /// The next word, or what stands within quotes or square brackets; an empty range at the end of the line.
    /// </summary>
    protected static Range Token(ReadOnlySpan<char> line, ref int at)
    {
        while (at < line.Length && line[at] is ' ' or '\t')
        {
            at++;
        }

        char close =
            at == line.Length
                ? ' '
                : line[at] switch
                {
                    '"' => '"',
                    '[' => ']',
                    _ => ' ',
                };
        int start = close == ' ' ? at : at + 1;
        int length = close == ' ' ? line[start..].IndexOfAny(' ', '\t') : line[start..].IndexOf(close);
        int end = length < 0 ? line.Length : start + length;
        at = Math.Min(line.Length, end + 1);
        return start..end;
    }

    /// <summary>Cuts <c>GET /a?b HTTP/1.1</c> into its method and its path.</summary>
    protected static (Range Method, Range Path) CutRequest(ReadOnlySpan<char> line, Range request)
    {
        int at = request.Start.Value;
        line = line[..request.End];
        Range method = Token(line, ref at);
        Range target = Token(line, ref at);
        return (
            method,
            line[target].IndexOf('?') is >= 0 and int query ? target.Start..(target.Start.Value + query) : target
        );
    }

    protected abstract bool Cut(ReadOnlySpan<char> line, Span<Range> cells);

    protected virtual void Check(IReadOnlyList<string> opening, string source) { }

    // Start-up and health messages stand among the requests.
    private bool Fits()
    {
        bool fits =
            4 * lines.Opening.Count(line => Cut(line, new Range[names.Length])) >= Math.Max(1, lines.Opening.Count);
        if (fits)
        {
            Check(lines.Opening, lines.Source);
        }

        return fits;
    }
}
