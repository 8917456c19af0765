using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>
/// What a system is kept for. All but the first are labelled by longer runs, and no learner fits them.
/// </summary>
internal enum Split
{
    Training,

    /// <summary>Chooses between learners and their settings.</summary>
    Validation,

    /// <summary>Sets the width of the intervals.</summary>
    Calibration,

    /// <summary>Only ever measures.</summary>
    Test,
}

/// <summary>A system and its figures.</summary>
/// <param name="Number">Its place in the dataset, from 0.</param>
/// <param name="Split">What it is kept for.</param>
/// <param name="System">With one stream of arrivals, and no matrices.</param>
/// <param name="Method">What gave the figures.</param>
/// <param name="Customers">The length of the simulation; 0 for an exact label.</param>
/// <param name="Labels">One for each class, then one for all together.</param>
internal sealed record LabelledSystem(
    long Number,
    Split Split,
    QueueSystem System,
    string Method,
    long Customers,
    Label[] Labels
) : Labelled(Number, Split)
{
    public Label Overall => Labels[^1];
}

/// <summary>The figures of a class, with NaN for those that do not exist.</summary>
/// <param name="Served">How many served requests they rest on; 0 for an exact label.</param>
/// <param name="Values">By <see cref="QueueField"/>, for the <see cref="Fields"/>.</param>
/// <param name="Errors">Their standard errors.</param>
internal sealed record Label(long Served, double[] Values, double[] Errors)
{
    /// <summary>Little's law gives the other fields from these.</summary>
    public static readonly QueueField[] Fields = QueueFields.All[..(int)QueueField.Throughput];

    public static readonly MetricKey FarPercentile = MetricKey.ResponsePercentile(99.9);

    /// <summary>The share of arrivals that leave while waiting.</summary>
    public NoisyValue Abandon { get; init; }

    /// <summary>The mean number waiting who will leave unserved.</summary>
    public double Leaving { get; init; }

    /// <summary>The response at <see cref="FarPercentile"/>.</summary>
    public NoisyValue FarResponse { get; init; } = new(double.NaN, double.NaN);

    /// <summary>
    /// A <see cref="DelayHistogram"/> of the served requests that waited. It is empty where none did, for all classes
    /// together, and in a dataset of format 1.
    /// </summary>
    public float[] Delays { get; init; } = [];

    public double this[QueueField field] => Values[(int)field];

    public double ErrorOf(QueueField field) => Errors[(int)field];

    public static Label From(QueueMetrics metrics, long served)
    {
        // A 95% interval from a few dozen batches is about four standard errors wide.
        NoisyValue Read(MetricKey key) =>
            metrics[key] is { } value
                ? new(value, metrics.IntervalOf(key) is var (low, high) ? (high - low) / 4 : 0)
                : new(double.NaN, double.NaN);

        var figures = Array.ConvertAll(Fields, field => Read(field));
        double staying = metrics.Throughput.GetValueOrDefault() * metrics.MeanWait.GetValueOrDefault();
        bool anyLeave = metrics.AbandonProbability > 0;
        return new(served, [.. figures.Select(f => f.Value)], [.. figures.Select(f => f.Error)])
        {
            Abandon = anyLeave ? Read(QueueField.AbandonProbability) : default,
            Leaving = anyLeave ? Math.Max(0, metrics.MeanInQueue.GetValueOrDefault() - staying) : 0,
            FarResponse = Read(FarPercentile),
        };
    }
}

/// <summary>A figure and its standard error.</summary>
internal readonly record struct NoisyValue(double Value, double Error);
