namespace Surrogate.Application;

/// <summary>A target or a shown figure that names a percentile asks the system for it.</summary>
internal static class AskedPercentiles
{
    /// <summary>Adds the percentiles that the fields name and that results lack unless they are asked for.</summary>
    public static void AddTo(Node root, KindReader kind, IEnumerable<string> fields)
    {
        double[] named =
        [
            .. fields
                .Select(field =>
                    MetricKey.Find(field) is { } key
                        ? key.Field is null
                            ? key.Percent
                            : null
                        : LlmMetrics.ParseTime(field)?.Percent
                )
                .OfType<double>(),
        ];
        if (named.Length > 0 && kind.Fields.Contains(Percentile.ListField))
        {
            PercentilesReader.Ask(root, named);
        }
    }

    /// <summary>Takes <c>p99.9Wait</c>, which reads as two steps of a path, for <c>p999Wait</c>.</summary>
    public static PathStep[] JoinDecimals(PathStep[] path) =>
        path is [.. var start, { Quoted: false, Text: ['p', _, _] whole }, { Quoted: false, Text: var rest }]
        && char.IsAsciiDigit(rest[0])
        && (MetricKey.Find(whole + rest) is not null || LlmMetrics.ParseTime(whole + rest) is not null)
            ? [.. start, new(whole + rest)]
            : path;
}
