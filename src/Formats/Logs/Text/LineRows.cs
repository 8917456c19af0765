using System.Text;

namespace Surrogate.Formats;

internal enum LineKind
{
    /// <summary>It completes a row.</summary>
    Row,

    /// <summary>
    /// It belongs to the format but completes no row, as a comment or the first line of an entry does.
    /// </summary>
    Part,

    /// <summary>It is not this format's.</summary>
    Other,
}

/// <summary>A program's text log, whose lines are cut into named columns.</summary>
internal abstract class LineRows(TextLines lines, params string[] columns) : RowSource
{
    /// <summary>The flaw of a line that such a log is expected to hold, and that is therefore no fault.</summary>
    public const string OtherMessage = "another message";

    private const int MostColumns = 200;

    private readonly List<string> names = [.. columns];
    private readonly Range[] cells = new Range[MostColumns];
    private char[] line = [];
    private char[] texts = new char[1024];
    private int used;

    public override IReadOnlyList<string> Names => names;

    public override int Width => names.Count;

    /// <summary>Whether the program's other messages go to the same log, and may be most of it.</summary>
    protected virtual bool HoldsOtherMessages => false;

    public override Cell this[int column] => new(texts.AsSpan(cells[column]));

    /// <summary>Rows from <paramref name="create"/>, if enough of the first lines are theirs.</summary>
    public static T? IfFitting<T>(TextLines lines, Func<T> create)
        where T : LineRows
    {
        var trial = create();
        int rows = 0;
        int others = 0;
        foreach (string line in lines.Opening)
        {
            // JSON may quote a line of any format.
            var kind = line.AsSpan().TrimStart() is ['{', '"', ..] or ['[', '{', ..]
                ? LineKind.Other
                : trial.Take(line);
            rows += kind == LineKind.Row ? 1 : 0;
            others += kind == LineKind.Other ? 1 : 0;
        }

        return rows > 0 && (trial.HoldsOtherMessages || others <= 3 * rows) ? create() : null;
    }

    public override bool Read()
    {
        while (lines.Read() is { } next)
        {
            line = next.Text.Length <= line.Length ? line : new char[2 * next.Text.Length];
            Number = next.Number;
            var kind = next.Trimmed.IsEmpty
                ? LineKind.Part
                : Take(line.AsSpan(0, Encoding.UTF8.GetChars(next.Text, line)));
            if (kind == LineKind.Row || (kind == LineKind.Other && next.HasContent))
            {
                Flaw =
                    kind == LineKind.Row ? null
                    : HoldsOtherMessages ? OtherMessage
                    : "it is no request line of this format";
                return true;
            }
        }

        Clear();
        Flaw = null;
        return CutLeftOver();
    }

    /// <summary>Sets the cells that the line gives; the others stay empty.</summary>
    protected abstract LineKind Cut(ReadOnlySpan<char> line);

    /// <summary>After the last line, sets the cells of a row that was begun; false once there are none.</summary>
    protected virtual bool CutLeftOver() => false;

    protected void Set(int column, ReadOnlySpan<char> text)
    {
        if (column < 0)
        {
            return;
        }

        if (used + text.Length > texts.Length)
        {
            Array.Resize(ref texts, 2 * (used + text.Length));
        }

        text.CopyTo(texts.AsSpan(used));
        cells[column] = used..(used + text.Length);
        used += text.Length;
    }

    /// <summary>
    /// Sets a method and, in the next column, a path, from a request such as <c>GET /a?b HTTP/1.1</c>.
    /// </summary>
    protected void SetRequest(int column, ReadOnlySpan<char> request)
    {
        var words = new Words(request);
        Set(column, words.Next());
        var target = words.Next();
        Set(column + 1, target.IndexOf('?') is >= 0 and int query ? target[..query] : target);
    }

    /// <summary>The column of this name, which is added if it is new; -1 where there are too many.</summary>
    protected int Column(ReadOnlySpan<char> name)
    {
        for (int column = 0; column < names.Count; column++)
        {
            if (name.SequenceEqual(names[column]))
            {
                return column;
            }
        }

        if (names.Count == MostColumns)
        {
            return -1;
        }

        names.Add(name.ToString());
        return names.Count - 1;
    }

    /// <summary>Cuts a line into a fresh row.</summary>
    protected LineKind Take(ReadOnlySpan<char> text)
    {
        Clear();

        // Lines that were copied from a page have no-break spaces.
        var kind = Cut(text.Contains('\u00A0') ? text.ToString().Replace('\u00A0', ' ') : text);
        if (kind != LineKind.Row)
        {
            Clear();
        }

        return kind;
    }

    private void Clear()
    {
        Array.Clear(cells, 0, names.Count);
        used = 0;
    }
}
