namespace Surrogate.Formats;

/// <summary>k6 writes a row for each metric of each request, as the request ends.</summary>
internal static class K6Log
{
    private const string Reason = "not a value of http_req_duration";

    public static LogFormat Format { get; } =
        new("a k6 CSV file", "the header `metric_name,timestamp,metric_value`")
        {
            Recognises = table => table.Has("metric_name", "timestamp", "metric_value"),
            Stamps = [StampField.End("timestamp")],
            Services = [new("metric_value", TimeUnit.Millisecond)],
            Skips = [SkipRule.Where(Reason, "metric_name", IsOtherMetric)],
        };

    public static LogFormat JsonFormat { get; } =
        new("a k6 JSON file", "the fields `metric` and `data`, and a `type` of `Point`")
        {
            Recognises = table => table.Has("metric", "data.time", "data.value") && table.Shows("type", IsPoint),
            Stamps = [StampField.End("data.time")],
            Services = [new("data.value", TimeUnit.Millisecond)],
            Skips =
            [
                SkipRule.Where(Reason, "metric", IsOtherMetric),
                SkipRule.Where(Reason, "type", cell => !IsPoint(cell)),
            ],
        };

    private static bool IsOtherMetric(Cell name) => name.Text is not "http_req_duration";

    private static bool IsPoint(Cell type) => type.Text is "Point";
}
