using System.Text.RegularExpressions;

namespace Surrogate.Formats;

/// <summary>What a log's headers usually mean. Each list holds keys without a unit, the likeliest first.</summary>
internal static partial class ColumnNames
{
    public static readonly string[] Arrived =
    [
        "arrival",
        "arrivaltime",
        "arrived",
        "arrivedat",
        "received",
        "receivedat",
        "enqueuedat",
        "queuedat",
        "submit",
        "submittime",
        "submitted",
        "submittedat",
        "queueentry",
        "vruexit",
        "start",
        "starttime",
        "started",
        "startedat",
        "begin",
        "timestamp",
        "time",
        "datetime",
        "ts",
        "t",
        "createdat",
        "created",
        "date",
    ];

    /// <summary>Arrivals where they precede a start. Elsewhere they may say when the row was written.</summary>
    public static readonly string[] Created =
    [
        "createdat",
        "created",
        "createtime",
        "creationtime",
        "queued",
        "enqueued",
        "enqueuetime",
        "requested",
        "requestedat",
        "opened",
        "openedat",
    ];

    public static readonly string[] Days = ["date", "day", "calldate", "startdate", "arrivaldate", "datum"];

    public static readonly string[] Waits =
    [
        "wait",
        "waittime",
        "waitingtime",
        "waitduration",
        "queuetime",
        "qtime",
        "queuewait",
        "queueduration",
        "timeinqueue",
    ];

    public static readonly string[] Starts =
    [
        "servicestart",
        "serstart",
        "begin",
        "answered",
        "answeredat",
        "start",
        "starttime",
        "started",
        "startedat",
    ];

    public static readonly string[] Ends =
    [
        "end",
        "endtime",
        "ended",
        "endedat",
        "finish",
        "finishtime",
        "finished",
        "finishedat",
        "completed",
        "completedat",
        "stop",
    ];

    public static readonly string[] Services =
    [
        "service",
        "servicetime",
        "serviceduration",
        "sertime",
        "handletime",
        "handlingtime",
        "processingtime",
        "processing",
        "executiontime",
        "exectime",
        "runtime",
        "duration",
        "dur",
        "talktime",
    ];

    /// <summary>Durations as the client sees them, waiting and all.</summary>
    public static readonly string[] Totals =
    [
        "latency",
        "responsetime",
        "requesttime",
        "elapsed",
        "elapsedtime",
        "timetaken",
        "took",
        "totaltime",
        "rt",
        "ta",
    ];

    public static readonly string[] Classes = ["class", "requestclass", "priorityclass"];

    /// <summary>Columns that sort requests into kinds, though nobody called them classes.</summary>
    public static readonly string[] Kinds =
    [
        "priority",
        "tier",
        "type",
        "requesttype",
        "kind",
        "category",
        "label",
        "endpoint",
        "route",
    ];

    /// <summary>
    /// The unit that a header ends with, as in <c>duration_ms</c>, <c>latencyMs</c> or <c>Time (min)</c>.
    /// </summary>
    public static TimeUnit? Unit(string header) => Split(header).Unit;

    /// <summary>The header's key without its unit.</summary>
    public static string Stem(string header) => Split(header).Stem;

    /// <summary>Whether the header speaks of waiting, and so names no service.</summary>
    public static bool IsWait(string header) => Waiting().IsMatch(header);

    /// <summary>Whether the header speaks of a time that was allowed or foreseen, not of one that was used.</summary>
    public static bool IsLimit(string header) => Limiting().IsMatch(header);

    /// <summary>The header's words, in lower case.</summary>
    public static string[] WordsOf(string header) =>
        [.. Word().Matches(header).Select(word => word.Value.ToLowerInvariant())];

    private static (string Stem, TimeUnit? Unit) Split(string header)
    {
        string[] words = WordsOf(header);
        string key = string.Concat(words);
        if (words.Length > 0 && Find(words[^1]) is { } unit && (words.Length > 1 || key.Length > 1))
        {
            return (string.Concat(words[..^(words is [_, .., "in", _] ? 2 : 1)]), unit);
        }

        // In one word, as in DURATIONMS, only a known name shows where the unit begins.
        return Services
            .Concat(Totals)
            .Concat(Arrived)
            .Where(name => key.Length > name.Length + 1 && key.StartsWith(name, StringComparison.Ordinal))
            .Select(name => (name, Unit: Find(key[name.Length..])))
            .FirstOrDefault(split => split.Unit is not null, (key, null));
    }

    private static TimeUnit? Find(string word) =>
        word switch
        {
            "millis" or "msecs" or "millisec" => TimeUnit.Millisecond,
            "micros" or "microsec" or "usec" or "usecs" => TimeUnit.Microsecond,
            "nanos" or "nano" or "nsec" => TimeUnit.Nanosecond,
            "m" or "d" or "day" => null,
            _ => TimeUnit.Find(word),
        };

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|\d+")]
    private static partial Regex Word();

    [GeneratedRegex("wait|queue|hold|delay|ring", RegexOptions.IgnoreCase)]
    private static partial Regex Waiting();

    [GeneratedRegex("limit|timeout|deadline|budget|requested|estimated|expected|planned|^max", RegexOptions.IgnoreCase)]
    private static partial Regex Limiting();
}
