namespace Surrogate.Formats;

/// <summary>A server's span need not be its trace's root.</summary>
internal static class ZipkinLog
{
    public static LogFormat Format { get; } =
        new("a Zipkin trace file", "spans with `traceId`, `timestamp` and `duration`, in a list or a list of lists")
        {
            Recognises = table => table.Header.Contains("traceId") && table.Has("timestamp", "duration", "kind"),
            Stamps = [StampField.Arrival("timestamp")],
            Services = [new("duration", TimeUnit.Microsecond)],
            Pool = "localEndpoint.serviceName",
            Skips = [SkipRule.Where("not a server's span", "kind", cell => cell.Text is not "SERVER")],
            Caveat = OtlpLog.Sampling,
        };
}
