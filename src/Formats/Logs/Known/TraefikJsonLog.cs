namespace Surrogate.Formats;

/// <summary>Its field <c>time</c> is the logger's: the end, in whole seconds.</summary>
internal static class TraefikJsonLog
{
    public static LogFormat Format { get; } =
        new("a Traefik JSON log", "the field `Duration`, with `StartUTC` or `StartLocal`")
        {
            Recognises = table => table.Has("Duration") && table.HasAny("StartUTC", "StartLocal") && IsSpelledSo(table),
            Stamps = [StampField.Arrival("StartUTC"), StampField.Arrival("StartLocal")],
            Services = [new("Duration", TimeUnit.Nanosecond)],
            Pool = "ServiceName",
            Skips =
            [
                SkipRule.Where(LineRows.OtherMessage, "Duration", cell => cell.IsEmpty),
                SkipRule.WebSocket("DownstreamStatus"),
            ],
        };

    // Anyone's table may have start_utc and duration, and would not mean nanoseconds.
    private static bool IsSpelledSo(LogTable table) =>
        table.HasAny("RouterName", "DownstreamStatus", "RequestPath")
        || table.Header.Any(name => name is "StartUTC" or "StartLocal");
}
