using static Surrogate.Solvers.QueueField;

namespace Surrogate.Planning;

internal enum Measure
{
    Count,
    Time,
    Rate,
    Share,
}

/// <summary>One number of a queue's result.</summary>
/// <param name="Key">Null for the utilization.</param>
/// <param name="ClassName">The class; with neither a name nor an index, all classes together.</param>
/// <param name="ClassIndex">The class, where it has no name.</param>
internal sealed record Figure(MetricKey? Key, string? ClassName = null, int? ClassIndex = null)
{
    public const string UtilizationName = "utilization";

    public static readonly Figure Utilization = new(Key: null);

    /// <summary>Null for the utilization, and for a percentile that must be asked for.</summary>
    public QueueField? Field => Key?.Field;

    /// <summary>The percentile that a system must ask for to have this figure, if there is one.</summary>
    public double[] Asks => Key is { Field: null, Percent: { } percent } ? [percent] : [];

    public string FieldName => Key?.Name ?? UtilizationName;

    public bool IsOverall => ClassName is null && ClassIndex is null;

    public bool IsShare => MeasureOf(FieldName) == Measure.Share;

    /// <summary>Whether a solver gives it without the distribution of the wait.</summary>
    public bool IsMean =>
        Key is null
        || Field
            is MeanWait
                or MeanResponse
                or WaitProbability
                or LossProbability
                or Throughput
                or MeanInQueue
                or MeanInSystem
                or MeanBusy
                or AbandonProbability;

    /// <summary>The shortest path that names it.</summary>
    public string Path =>
        ClassName is { } name ? $"{(name.Contains('.', StringComparison.Ordinal) ? $"\"{name}\"" : name)}.{FieldName}"
        : ClassIndex is { } index ? $"classes.{index}.{FieldName}"
        : FieldName;

    /// <summary>
    /// What a result's field measures, in any kind of system. Fields are named alike, so the name tells.
    /// </summary>
    public static Measure MeasureOf(string field)
    {
        bool Is(string ending) => field.EndsWith(ending, StringComparison.OrdinalIgnoreCase);
        return Is("Probability") || Is("Share") || field is UtilizationName or "serviceLevel" ? Measure.Share
            : Is("Response") || Is("Wait") || Is("Time") || Is("FirstToken") || Is("TokenGap") ? Measure.Time
            : Is("Rate") || Is("Throughput") ? Measure.Rate
            : Measure.Count;
    }

    public bool IsGivenBy(QueueResult result) => Key is not { } key || MetricsIn(result).Has(key);

    /// <summary>The position of its class; null for all together.</summary>
    /// <exception cref="InputException">The system has no such class.</exception>
    public int? ClassIn(QueueSystem system)
    {
        int index = ClassIndex ?? system.Classes.ToList().FindIndex(each => each.Name == ClassName);
        return IsOverall ? null
            : index >= 0 && index < system.Classes.Count ? index
            : throw new InputException("", $"the target on {Path} names a class that the system does not have");
    }

    /// <summary>Null where the figure does not exist, or the method does not give it.</summary>
    public double? ValueIn(QueueResult result) => Key is { } key ? MetricsIn(result)[key] : result.Utilization;

    /// <summary>Null where the figure is exact or absent.</summary>
    public Interval? IntervalIn(QueueResult result)
    {
        if (Key is { } key)
        {
            return MetricsIn(result).IntervalOf(key);
        }

        // With a shared speed, the number in service says nothing of the work done, which follows the throughputs.
        if (result.SharesSpeed)
        {
            double[] ratios =
            [
                1,
                .. from own in result.Classes
                where own.Throughput > 0
                let ends = own.IntervalOf(Throughput)
                from end in (double?[])[ends?.Low, ends?.High]
                select end / own.Throughput ?? 1,
            ];
            return result.Overall.HasIntervals
                ? new(result.Utilization * ratios.Min(), Math.Min(1, result.Utilization * ratios.Max()))
                : null;
        }

        if (
            result.Overall is not { MeanBusy: > 0 and double busy }
            || result.Overall.IntervalOf(MeanBusy) is not { } range
        )
        {
            return null;
        }

        return new(result.Utilization * range.Low / busy, Math.Min(1, result.Utilization * range.High / busy));
    }

    public QueueMetrics MetricsIn(QueueResult result) =>
        ClassName is { } name ? result[name]
        : ClassIndex is { } index ? result.Classes[index]
        : result.Overall;
}
