namespace Surrogate.Formats;

/// <summary>nginx, as a table with its variables' names or as text that <see cref="NginxRows"/> reads.</summary>
internal static class NginxLog
{
    /// <summary>For any log with a column <c>status</c> of nginx's codes.</summary>
    public static SkipRule[] Skips { get; } =
    [
        SkipRule.WebSocket("status"),
        SkipRule
            .Where(
                "closed with no answer (status 408, 444 or 499)",
                "status",
                cell => cell.Whole() is 408 or 444 or 499
            )
            .Unserved(),
    ];

    public static LogFormat Format { get; } =
        new("an nginx log", "the combined format with `$request_time` added, or fields with its variables' names")
        {
            OpenText = NginxRows.Open,
            Recognises = Recognises,
            Stamps =
            [
                .. ((string[])["msec", "time_iso8601", "time_local", "time", "timestamp"]).Select(StampField.End),
            ],
            Services = [new("request_time", TimeUnit.Second), new("upstream_response_time", TimeUnit.Second)],
            Skips = Skips,
        };

    // Anyone's table may have a request_time that is a date, so one of nginx's other names must stand beside it.
    private static bool Recognises(LogTable table) =>
        (table.Find("request_time") ?? table.Find("upstream_response_time")) is { } duration
        && table.ContentOf(duration) is Content.Number or Content.Duration
        && (
            table.HasAny("msec", "time_iso8601", "time_local")
            || (table.Has("status") && table.HasAny("time", "timestamp"))
        );
}
