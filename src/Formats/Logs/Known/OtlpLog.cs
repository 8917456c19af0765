using System.Text.Json;
using static Surrogate.Formats.JsonRecordRows;

namespace Surrogate.Formats;

internal static class OtlpLog
{
    public const string Sampling = "If the traces are a sample, the real rate is higher by the sampling ratio.";

    private const int Server = 2;

    // The last is Tempo's name, which any file might use.
    private static readonly string[] Resources = ["resourceSpans", "resource_spans", "batches"];

    public static LogFormat Format { get; } =
        new("an OpenTelemetry trace file", "OTLP JSON with `resourceSpans`, as one document or one on each line")
        {
            OpenText = lines =>
                Mentions(lines, Resources[..^1]) || (Mentions(lines, Resources) && Mentions(lines, "spans"))
                    ? new JsonRecordRows(lines, Spans)
                    : null,
            Recognises = table => table.Has("startTimeUnixNano", "endTimeUnixNano", "kind"),
            Stamps = [StampField.Arrival("startTimeUnixNano", TimeUnit.Nanosecond)],
            ServiceBetween = ("startTimeUnixNano", "endTimeUnixNano"),
            Pool = "service.name",
            Skips =
            [
                SkipRule.Where(
                    "not a server's span",
                    "kind",
                    cell => cell.Whole() != Server && cell.Text is not "SPAN_KIND_SERVER"
                ),
            ],
            Caveat = Sampling,
        };

    private static IEnumerable<JsonElement[]> Spans(JsonElement document) =>
        from batch in Under(document, Resources)
        let resource = Under(batch, "resource").ToArray()
        from scope in Under(batch, "scopeSpans", "scope_spans", "instrumentationLibrarySpans")
        from span in Under(scope, "spans")
        select (JsonElement[])[span, .. resource];
}
