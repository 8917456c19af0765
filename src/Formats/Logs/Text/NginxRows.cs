namespace Surrogate.Formats;

/// <summary>
/// nginx's combined format and its kin: a time, <c>"$request" $status</c>, and times in seconds. These go by their
/// names, such as <c>rt=</c>, or else by their order: <c>$request_time</c>, then <c>$upstream_response_time</c>.
/// </summary>
internal sealed class NginxRows(TextLines lines)
    : LineRows(lines, "time_local", "msec", "request_time", "upstream_response_time", "status", "method", "path")
{
    private const int Time = 0;
    private const int Precise = 1;
    private const int Duration = 2;
    private const int Upstream = 3;
    private const int Status = 4;
    private const int Method = 5;
    private const int EpochLength = 14;

    // The two times come from clocks that differ by up to a tick of the kernel's.
    private const double ClockError = 0.01;

    private Order order;

    private enum Order
    {
        RequestFirst,
        RequestLast,
        UpstreamAlone,
    }

    /// <exception cref="InputException">It is an access log, but holds no durations.</exception>
    public static NginxRows? Open(TextLines lines)
    {
        if (StartsWithHeader(lines) || IfFitting(lines, () => new NginxRows(lines)) is not { } rows)
        {
            return null;
        }

        var times = lines
            .Opening.Where(line => rows.Take(line) == LineKind.Row)
            .Select(_ => (First: rows[Duration].ToString(), Second: rows[Upstream].ToString()))
            .Where(pair => pair.First.Length + pair.Second.Length > 0)
            .ToArray();
        if (times.Length == 0)
        {
            throw new InputException(
                "",
                "this access log holds no durations; add $request_time to the end of nginx's log_format, "
                    + "or %D to Apache's LogFormat as the only number after the bytes"
            ).At(lines.Source);
        }

        // Only the upstream time is ever a list, and it is never the longer.
        bool isUpstreamFirst = times.Any(pair =>
            UpstreamTimes.IsList(pair.First)
            || UpstreamTimes.Sum(pair.Second) > UpstreamTimes.Sum(pair.First) + ClockError
        );
        rows.order =
            !isUpstreamFirst ? Order.RequestFirst
            : times.Any(pair => pair.Second.Length > 0) ? Order.RequestLast
            : Order.UpstreamAlone;
        return rows;
    }

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> first = [];
        ReadOnlySpan<char> second = [];
        ReadOnlySpan<char> beforeLast = [];
        ReadOnlySpan<char> last = [];
        for (var words = new Words(line); !words.IsEmpty; )
        {
            var word = NextWithList(ref words);
            var ahead = words;
            if (
                words.Opener == '"'
                && this[Status].IsEmpty
                && (word.Contains(" HTTP/", StringComparison.Ordinal) || !this[Time].IsEmpty)
                && ahead.Next() is [>= '0' and <= '5', >= '0' and <= '9', >= '0' and <= '9'] status
            )
            {
                SetRequest(Method, word);
                Set(Status, status);
                words = ahead;
            }
            else if (Words.IsSeconds(word) && word.Length == EpochLength)
            {
                Set(Precise, word);
            }
            else if (UpstreamTimes.AreSeconds(word))
            {
                second = !first.IsEmpty && second.IsEmpty ? word : second;
                first = first.IsEmpty ? word : first;
                beforeLast = last;
                last = word;
            }
            else if (
                words.Opener != '"'
                && word.IndexOfAny('=', ':') is > 0 and int mark
                && Named(word[..mark]) is { } column
            )
            {
                Set(column, word[(mark + 1)..].Trim('"'));
            }
            else if (
                this[Time].IsEmpty
                && word is [_, _, '/', _, _, _, '/', ..] or [_, _, _, _, '-', _, _, '-', _, _, 'T', ..]
            )
            {
                Set(Time, word);
            }
        }

        SetUnlessNamed(
            Duration,
            order switch
            {
                Order.RequestFirst => first,
                Order.RequestLast => last,
                _ => [],
            }
        );
        SetUnlessNamed(
            Upstream,
            order switch
            {
                Order.RequestFirst => second,
                Order.RequestLast => beforeLast,
                _ => first,
            }
        );

        // A CSV file may quote a request too, but puts no blanks between its cells.
        return this[Status].IsEmpty || (this[Time].IsEmpty && this[Precise].IsEmpty) ? LineKind.Other : LineKind.Row;
    }

    // A table with tabs may hold a date, a quoted text and a status too.
    private static bool StartsWithHeader(TextLines lines) =>
        lines.Opening is [var first, var second, ..]
        && first.AsSpan().Count('\t') is > 0 and int tabs
        && second.AsSpan().Count('\t') == tabs
        && !first.Split('\t').Any(name => new Cell(name.Trim('"')).IsFigure);

    // A list that is not in quotes goes on after a comma, or around a colon.
    private static ReadOnlySpan<char> NextWithList(scoped ref Words words)
    {
        var start = words.Rest;
        var word = words.Next();
        while (words.Opener == 0 && !words.IsEmpty && (word is [.., ',' or ':'] || words.Rest is [':', ' ', ..]))
        {
            var ahead = words;
            var next = ahead.Next().TrimEnd(',');
            if (ahead.Opener != 0 || !(next is ":" or "-" || Words.IsSeconds(next)) || word is [.., not ' ', ':'])
            {
                break;
            }

            words = ahead;
            word = start[..^words.Rest.Length].TrimEnd();
        }

        return word;
    }

    private static int? Named(ReadOnlySpan<char> name) =>
        name switch
        {
            "rt" or "request_time" or "reqtime" => Duration,
            "urt" or "upstream_response_time" or "upstream_time" => Upstream,
            "msec" => Precise,
            _ => null,
        };

    private void SetUnlessNamed(int column, ReadOnlySpan<char> time)
    {
        if (this[column].IsEmpty)
        {
            Set(column, time);
        }
    }
}
