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
/// <param name="System">In moment form.</param>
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
)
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

    public double this[QueueField field] => Values[(int)field];

    public double ErrorOf(QueueField field) => Errors[(int)field];

    public static Label From(QueueMetrics metrics, long served)
    {
        // A 95% interval from a few dozen batches is about four standard errors wide.
        double Error(QueueField field) => metrics.IntervalOf(field) is var (low, high) ? (high - low) / 4 : 0;

        double[] values = [.. Fields.Select(field => metrics[field] ?? double.NaN)];
        return new(served, values, [.. Fields.Select(field => metrics[field] is null ? double.NaN : Error(field))]);
    }
}
