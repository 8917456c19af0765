namespace Surrogate.Formats;

/// <summary>
/// Lines that start as the Common Log Format does, behind any prefix: <c>[date] "request" status bytes</c>.
/// </summary>
/// <param name="lines">The text.</param>
/// <param name="columns">Those that a format adds, which come first.</param>
internal abstract class CommonLogRows(TextLines lines, params string[] columns)
    : LineRows(lines, [.. columns, "time", "status", "method", "path"])
{
    private readonly int first = columns.Length;

    protected sealed override LineKind Cut(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        Set(first, words.NextDate());
        SetRequest(first + 2, words.Next());
        bool isQuoted = words.Opener == '"';
        var status = words.Next();
        Set(first + 1, status);
        words.Skip(1);
        return isQuoted && (Words.IsWhole(status) || status is "-") && CutEnd(words) ? LineKind.Row : LineKind.Other;
    }

    /// <summary>Sets the format's own columns from what follows the bytes; false if that is not its own.</summary>
    protected abstract bool CutEnd(Words words);
}
