namespace Surrogate.Stands;

/// <summary>Tables, and figures with their intervals.</summary>
internal static class Markdown
{
    /// <summary>The heading and each row have their cells between bars.</summary>
    public static string Table(string heading, IEnumerable<string> rows) =>
        string.Join(
            '\n',
            rows.Prepend(string.Join(" | ", heading.Split('|').Select(_ => "---")))
                .Prepend(heading)
                .Select(row => $"| {row} |")
        );

    public static string Show(double? value, string format) => value?.ToString(format, null) ?? "–";

    public static string Show(Estimate estimate, string format) =>
        Show(estimate.Value, Observed.Margin(estimate), format);

    /// <summary>With the longer side of its interval.</summary>
    public static string Show(QueueMetrics metrics, QueueField field, double scale, string format) =>
        metrics[field] is { } value && metrics.IntervalOf(field) is { } range
            ? Show(scale * value, scale * Math.Max(range.High - value, value - range.Low), format)
            : Show(scale * metrics[field], format);

    public static string Percent(Estimate share) =>
        $"{100 * share.Value:+0.0;-0.0;0.0} ± {100 * Observed.Margin(share):f1}%";

    private static string Show(double value, double margin, string format) =>
        $"{value.ToString(format, null)} ± {margin.ToString(format, null)}";
}
