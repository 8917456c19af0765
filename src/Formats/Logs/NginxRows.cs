namespace Surrogate.Formats;

/// <summary>
/// nginx's combined format and its kin: a time, <c>"$request" $status</c>, and <c>$request_time</c>. That is the value
/// named <c>rt</c> or <c>request_time</c>, or else the first number with three decimals, which is how nginx writes
/// seconds.
/// </summary>
internal sealed class NginxRows(TextLines lines) : AccessLogRows(lines, Columns, "nginx")
{
    private const int Time = 0;
    private const int Precise = 1;
    private const int Duration = 2;
    private const int Upstream = 3;
    private const int Status = 4;
    private const int Method = 5;
    private const int Target = 6;
    private const int EpochLength = 14;

    private static readonly string[] Columns =
    [
        "time_local",
        "msec",
        "request_time",
        "upstream_response_time",
        "status",
        "method",
        "path",
    ];

    protected override bool Cut(ReadOnlySpan<char> line, Span<Range> cells)
    {
        for (int at = 0; at < line.Length; )
        {
            var token = Token(line, ref at);
            var text = line[token];
            bool isQuoted = token.Start.Value > 0 && line[token.Start.Value - 1] == '"';
            if (
                isQuoted
                && line[cells[Status]].IsEmpty
                && (text.Contains(" HTTP/", StringComparison.Ordinal) || !line[cells[Time]].IsEmpty)
                && at is var next
                && Token(line, ref next) is var status
                && line[status] is [>= '0' and <= '5', >= '0' and <= '9', >= '0' and <= '9']
            )
            {
                (cells[Method], cells[Target]) = CutRequest(line, token);
                cells[Status] = status;
                at = next;
            }
            else if (IsSeconds(text))
            {
                int column =
                    text.Length == EpochLength ? Precise
                    : line[cells[Duration]].IsEmpty ? Duration
                    : Upstream;
                cells[column] = line[cells[column]].IsEmpty ? token : cells[column];
            }
            else if (!isQuoted && text.IndexOfAny('=', ':') is > 0 and int mark && Named(text[..mark]) is { } column)
            {
                int quote = text[(mark + 1)..].StartsWith('"') && text.Length > mark + 2 ? 1 : 0;
                cells[column] = (token.Start.Value + mark + 1 + quote)..(token.End.Value - quote);
            }
            else if (
                line[cells[Time]].IsEmpty
                && text is [_, _, '/', _, _, _, '/', ..] or [_, _, _, _, '-', _, _, '-', _, _, 'T', ..]
            )
            {
                cells[Time] = token;
            }
        }

        // A CSV file may quote a request too, but puts no blanks between its cells.
        return !line[cells[Status]].IsEmpty && !(line[cells[Time]].IsEmpty && line[cells[Precise]].IsEmpty);
    }

    protected override void Check(IReadOnlyList<string> opening, string source)
    {
        bool HasDuration(string line)
        {
            var cells = new Range[Columns.Length];
            return Cut(line, cells) && line[cells[Duration]].Length > 0;
        }

        if (!opening.Any(HasDuration))
        {
            throw new InputException(
                "",
                "this access log holds no durations; add $request_time to the end of nginx's log_format"
            ).At(source);
        }
    }

    private static bool IsSeconds(ReadOnlySpan<char> text) =>
        text is [_, .., '.', _, _, _]
        && !text[..^4].ContainsAnyExceptInRange('0', '9')
        && !text[^3..].ContainsAnyExceptInRange('0', '9');

    private static int? Named(ReadOnlySpan<char> name) =>
        name switch
        {
            "rt" or "request_time" or "reqtime" => Duration,
            "urt" or "upstream_response_time" or "upstream_time" => Upstream,
            "msec" => Precise,
            _ => null,
        };
}
