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
        "submittime",
        "submitted",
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

    public static readonly string[] Starts =
    [
        "servicestart",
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

    private static (string Stem, TimeUnit? Unit) Split(string header)
    {
        string[] words = [.. Word().Matches(header).Select(word => word.Value.ToLowerInvariant())];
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
            "micros" or "usec" or "usecs" => TimeUnit.Microsecond,
            "nanos" or "nano" or "nsec" => TimeUnit.Nanosecond,
            "m" or "d" or "day" => null,
            _ => TimeUnit.Find(word),
        };

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|\d+")]
    private static partial Regex Word();

    [GeneratedRegex("wait|queue|hold|delay|ring", RegexOptions.IgnoreCase)]
    private static partial Regex Waiting();
}
