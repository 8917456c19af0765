namespace Surrogate.Formats;

internal static class EnvoyJsonLog
{
    public static LogFormat Format { get; } =
        new("an Envoy or Istio JSON log", "the fields `start_time`, `duration` and `response_flags`")
        {
            Recognises = table => table.Has("start_time", "duration", "response_flags"),
            Stamps = [StampField.Arrival("start_time")],
            Services = [new("duration", TimeUnit.Millisecond)],
            Pool = "upstream_cluster",
            Skips =
            [
                SkipRule.Where(LineRows.OtherMessage, "start_time", cell => cell.IsEmpty),
                SkipRule.Where("answered by Envoy itself", "upstream_host", cell => cell.IsAbsent()).Unserved(),
                SkipRule.WebSocket("response_code"),
            ],
        };
}
