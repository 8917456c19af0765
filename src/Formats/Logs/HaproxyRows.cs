namespace Surrogate.Formats;

/// <summary>
/// HAProxy's <c>option httplog</c>, behind any syslog prefix:
/// <c>client [date] frontend backend/server TR/Tw/Tc/Tr/Ta status bytes cookie cookie state connections queues
/// "request"</c>.
/// </summary>
internal sealed class HaproxyRows(TextLines lines) : AccessLogRows(lines, Columns, "HAProxy HTTP")
{
    /// <summary>The columns of TR and Tr, whose names differ only in case.</summary>
    public const int Request = 4;
    public const int Response = 7;

    private const int Timers = 5;

    private static readonly string[] Columns =
    [
        "date",
        "frontend",
        "backend",
        "server",
        "TR",
        "Tw",
        "Tc",
        "Tr",
        "Ta",
        "status",
        "termination_state",
        "method",
        "path",
    ];

    protected override bool Cut(ReadOnlySpan<char> line, Span<Range> cells)
    {
        int at = 0;
        while (
            at < line.Length
            && line[cells[0] = Token(line, ref at)] is not [_, _, '/', _, _, _, '/', _, _, _, _, ':', ..]
        ) { }

        cells[1] = Token(line, ref at);
        if (
            !Split(line, Token(line, ref at), cells[2..4])
            || !Split(line, Token(line, ref at), cells.Slice(Request, Timers))
        )
        {
            return false;
        }

        cells[9] = Token(line, ref at);

        // The bytes and two cookies come before the state.
        for (int i = 0; i < 4; i++)
        {
            cells[10] = Token(line, ref at);
        }

        if (line[at..].IndexOf('"') is >= 0 and int quote)
        {
            at += quote;
            (cells[11], cells[12]) = CutRequest(line, Token(line, ref at));
        }

        return line[cells[10]].Length == 4;
    }

    private static bool Split(ReadOnlySpan<char> line, Range token, Span<Range> parts)
    {
        if (line[token].Count('/') != parts.Length - 1)
        {
            return false;
        }

        line[token].Split(parts, '/');
        foreach (ref var part in parts)
        {
            part = (token.Start.Value + part.Start.Value)..(token.Start.Value + part.End.Value);
        }

        return true;
    }
}
