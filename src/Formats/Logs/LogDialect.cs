using System.Buffers;

namespace Surrogate.Formats;

/// <summary>
/// What a known program's log means, whether it comes as that program's own text or as a table with its names.
/// </summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Stamp">The column of time stamps.</param>
/// <param name="Duration">The column that comes nearest to service alone.</param>
/// <param name="Unit">Of its durations.</param>
internal sealed record LogDialect(string Name, int Stamp, int Duration, TimeUnit Unit)
{
    public const string Transaction = "Number of samples in transaction";

    private static readonly SearchValues<char> PartNumbers = SearchValues.Create("-0123456789");
    private static readonly string[] JMeterColumns =
    [
        "timeStamp",
        "elapsed",
        "label",
        "responseCode",
        "responseMessage",
        "threadName",
    ];

    public bool StampIsEnd { get; private init; }

    public bool IncludesWaiting { get; private init; } = true;

    /// <summary>The column of the time from the stamp until the request can be served.</summary>
    public int? Delay { get; private init; }

    /// <summary>The column that names a request's pool of servers.</summary>
    public int? Pool { get; private init; }

    /// <summary>
    /// Why the current row is no completed request; null if it is one. Asked once for each row, in order.
    /// </summary>
    public Func<string?> Unfinished { get; private init; } = () => null;

    public static LogDialect? Of(RowReader rows, Content[] contents)
    {
        string[] keys = [.. rows.Header.Select(HeaderRow.Key)];
        int Column(string name) => Array.IndexOf(keys, HeaderRow.Key(name));

        if (rows.Format is HaproxyRows)
        {
            return Haproxy(rows, Column);
        }

        // JMeter can be told to leave out its header; the columns then stand in their default order.
        bool isBareJMeter =
            !rows.HasHeader
            && contents is [Content.Epoch or Content.Stamp, Content.Number, _, _, _, _, _, _, ..]
            && rows.Sample[0][7].Text is "true" or "false";
        int[] jmeter = isBareJMeter ? [0, 1, 2, 3, 4, 5] : Array.ConvertAll(JMeterColumns, Column);
        if (
            jmeter is [>= 0, >= 0, ..]
            && (jmeter[3..].Max() >= 0 || Column("success") >= 0 || rows.Header[jmeter[0]] == JMeterColumns[0])
        )
        {
            return JMeter(rows, jmeter);
        }

        int duration = Column("request_time");
        int status = Column("status");
        int stamp = ((string[])["msec", "time_iso8601", "time_local", "time", "timestamp"])
            .Select(Column)
            .FirstOrDefault(column => column >= 0 && contents[column] is Content.Stamp or Content.Epoch, -1);
        return
            duration < 0
            || stamp < 0
            || contents[duration] != Content.Number
            || (status < 0 && keys[stamp] is "time" or "timestamp")
            ? null
            : new("an nginx log", stamp, duration, TimeUnit.Second)
            {
                StampIsEnd = true,
                Unfinished = () =>
                    status >= 0
                    && rows.Values.TryNumber(rows[status], status, out double code)
                    && code is 499 or 444 or 408
                        ? "closed with no answer (status 408, 444 or 499)"
                        : null,
            };
    }

    private static LogDialect Haproxy(RowReader rows, Func<string, int> column)
    {
        int state = column("termination_state");
        int server = column("server");
        return new("an HAProxy HTTP log", column("date"), HaproxyRows.Response, TimeUnit.Millisecond)
        {
            IncludesWaiting = false,
            Delay = HaproxyRows.Request,
            Pool = column("backend"),
            Unfinished = () =>
                rows[server].Text is ['<', ..] || rows[state].Text is ['L', ..] ? "sent to no server"
                : rows[HaproxyRows.Response].Text is "-1" || rows[state].Text is not ['-', ..] ? "aborted"
                : null,
        };
    }

    private static LogDialect JMeter(RowReader rows, int[] columns)
    {
        var label = columns[2];
        var code = columns[3];
        var message = columns[4];
        var thread = columns[5];
        string parent = "";
        string parentThread = "";
        bool inParts = false;
        ReadOnlySpan<char> Text(int column) => column < 0 ? [] : rows[column].Text;

        // A redirect or an embedded resource follows its sample as "label-0", and its time is in that sample's already.
        string? Unfinished()
        {
            var name = Text(label);
            inParts =
                thread >= 0
                && name.StartsWith(parent)
                && name[parent.Length..] is ['-', _, ..] suffix
                && (inParts ? !suffix.ContainsAnyExcept(PartNumbers) : suffix is "-0")
                && Text(thread).SequenceEqual(parentThread);
            if (inParts)
            {
                return "part of the sample before";
            }

            bool isTotal = Text(message).StartsWith(Transaction);
            parent =
                isTotal ? ""
                : name.SequenceEqual(parent) ? parent
                : name.ToString();
            parentThread = Text(thread).SequenceEqual(parentThread) ? parentThread : Text(thread).ToString();
            return isTotal ? "a transaction's total"
                : Text(code).StartsWith("Non HTTP") ? "aborted"
                : null;
        }

        return new("a JMeter result file", columns[0], columns[1], TimeUnit.Millisecond) { Unfinished = Unfinished };
    }
}
