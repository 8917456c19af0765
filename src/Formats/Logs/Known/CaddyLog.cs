namespace Surrogate.Formats;

/// <summary>Its error and proxy loggers repeat a request, with a duration of their own.</summary>
internal static class CaddyLog
{
    public static LogFormat Format { get; } =
        new("a Caddy JSON log", "a `logger` that starts with `http.log.access`")
        {
            Recognises = table => table.Has("ts", "duration") && table.Shows("logger", IsAccess),
            Stamps = [StampField.End("ts")],
            Services =
            [
                // Whole numbers come from duration_format, which has milliseconds and nanoseconds.
                new("duration", TimeUnit.Second)
                {
                    UnitShown = (table, column) => table.IsWhole(column) ? null : TimeUnit.Second,
                },
            ],
            Skips =
            [
                SkipRule.Where("another logger's line", "logger", cell => !IsAccess(cell)),
                SkipRule.WebSocket("status"),
            ],
        };

    private static bool IsAccess(Cell logger) => logger.Text.StartsWith("http.log.access");
}
