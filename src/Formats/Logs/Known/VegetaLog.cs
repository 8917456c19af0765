namespace Surrogate.Formats;

internal static class VegetaLog
{
    private const double LeastNanoseconds = 1e17;

    private static readonly string[] Columns =
    [
        "timestamp",
        "code",
        "latency",
        "bytes_out",
        "bytes_in",
        "error",
        "body",
        "attack",
        "seq",
        "method",
        "url",
        "headers",
    ];

    public static LogFormat Format { get; } =
        new(
            "a vegeta result file",
            "the fields `attack`, `seq` and `latency`, or its CSV of 9 or 12 columns with no header"
        )
        {
            NameColumns = table => IsCsv(table) ? [.. Columns.Take(table.Header.Count)] : null,
            Recognises = table => table.Has("timestamp", "attack", "seq", "latency"),
            Stamps = [StampField.Arrival("timestamp")],
            Services = [new("latency", TimeUnit.Nanosecond)],
            Skips = [SkipRule.Where("no answer (status 0)", "code", cell => cell.Whole() == 0).Unserved()],
        };

    // A sheet may drop the last column, which is often empty, or add another.
    private static bool IsCsv(LogTable table) =>
        table.Header.Count is >= 9 and <= 13
        && table.Numbers(0) is [> LeastNanoseconds, ..]
        && 2
            * table.Sample.Count(row =>
                row[1].Whole() is 0 or (>= 100 and < 600) && row[2].Whole() >= 0 && row[8].Whole() >= 0
            )
            > table.Sample.Count;
}
