namespace Surrogate.Planning;

/// <summary>One number of a queue's result.</summary>
/// <param name="Field">Null for the utilization.</param>
/// <param name="ClassName">The class; with neither a name nor an index, all classes together.</param>
/// <param name="ClassIndex">The class, where it has no name.</param>
internal sealed record Figure(QueueField? Field, string? ClassName = null, int? ClassIndex = null)
{
    public const string UtilizationName = "utilization";

    public static readonly Figure Utilization = new(Field: null);

    public string FieldName => Field?.Name() ?? UtilizationName;

    public bool IsOverall => ClassName is null && ClassIndex is null;

    /// <summary>The shortest path that names it.</summary>
    public string Path => ClassName is { } name ? $"{(name.Contains('.', StringComparison.Ordinal) ? $"\"{name}\"" : name)}.{FieldName}"
        : ClassIndex is { } index ? $"classes.{index}.{FieldName}"
        : FieldName;

    /// <summary>Null where the figure does not exist, or the method does not give it.</summary>
    public double? ValueIn(QueueResult result) => Field is { } field ? MetricsIn(result)[field] : result.Utilization;

    /// <summary>Null where the figure is exact or absent.</summary>
    public Interval? IntervalIn(QueueResult result)
    {
        if (Field is { } field)
        {
            return MetricsIn(result).IntervalOf(field);
        }

        if (result.Overall is not { MeanBusy: > 0 and double busy } || result.Overall.IntervalOf(QueueField.MeanBusy) is not { } range)
        {
            return null;
        }

        return new(result.Utilization * range.Low / busy, Math.Min(1, result.Utilization * range.High / busy));
    }

    public QueueMetrics MetricsIn(QueueResult result) =>
        ClassName is { } name ? result[name] : ClassIndex is { } index ? result.Classes[index] : result.Overall;
}
