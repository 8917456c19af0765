using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// The figures of one class, or of all together. A figure is null where it does not exist, as for a class that is
/// never served, or where the method does not give it.
/// </summary>
public sealed class QueueMetrics
{
    private PerField<double> values;
    private PerField<Interval> intervals;
    private int given;
    private int bounded;
    private List<Asked>? asked;
    private Dictionary<MetricKey, (Interval Model, Interval Log)>? parts;

    internal QueueMetrics(string? name) => Name = name;

    /// <summary>The class's name, if it has one.</summary>
    public string? Name { get; }

    /// <inheritdoc cref="QueueField.MeanWait"/>
    public double? MeanWait => this[QueueField.MeanWait];

    /// <inheritdoc cref="QueueField.MeanResponse"/>
    public double? MeanResponse => this[QueueField.MeanResponse];

    /// <inheritdoc cref="QueueField.P50Response"/>
    public double? P50Response => this[QueueField.P50Response];

    /// <inheritdoc cref="QueueField.P95Response"/>
    public double? P95Response => this[QueueField.P95Response];

    /// <inheritdoc cref="QueueField.P99Response"/>
    public double? P99Response => this[QueueField.P99Response];

    /// <inheritdoc cref="QueueField.WaitProbability"/>
    public double? WaitProbability => this[QueueField.WaitProbability];

    /// <inheritdoc cref="QueueField.LossProbability"/>
    public double? LossProbability => this[QueueField.LossProbability];

    /// <inheritdoc cref="QueueField.Throughput"/>
    public double? Throughput => this[QueueField.Throughput];

    /// <inheritdoc cref="QueueField.MeanInQueue"/>
    public double? MeanInQueue => this[QueueField.MeanInQueue];

    /// <inheritdoc cref="QueueField.MeanInSystem"/>
    public double? MeanInSystem => this[QueueField.MeanInSystem];

    /// <inheritdoc cref="QueueField.MeanBusy"/>
    public double? MeanBusy => this[QueueField.MeanBusy];

    /// <inheritdoc cref="QueueField.AbandonProbability"/>
    public double? AbandonProbability => this[QueueField.AbandonProbability];

    /// <inheritdoc cref="QueueField.ServiceLevel"/>
    public double? ServiceLevel => this[QueueField.ServiceLevel];

    /// <inheritdoc cref="QueueField.OnTimeProbability"/>
    public double? OnTimeProbability => this[QueueField.OnTimeProbability];

    /// <inheritdoc cref="QueueField.FailureProbability"/>
    public double? FailureProbability => this[QueueField.FailureProbability];

    /// <inheritdoc cref="QueueField.MeanAttempts"/>
    public double? MeanAttempts => this[QueueField.MeanAttempts];

    /// <summary>Whether <see cref="LossProbability"/> is below the loss limit that was asked for.</summary>
    public bool? Reliable { get; internal set; }

    /// <summary>
    /// The learned classifier's probability of <see cref="Reliable"/>, at the limit that it was trained for.
    /// </summary>
    public double? ReliableProbability { get; internal set; }

    /// <summary>
    /// The probability of each number in the system, from 0; only overall, from a solver that was asked for it.
    /// </summary>
    public IReadOnlyList<double>? Distribution { get; internal set; }

    /// <summary>The percentiles that it holds beyond its fields: the wait's, then the response's, rising.</summary>
    internal IReadOnlyList<MetricKey> AskedKeys =>
        asked is null
            ? Array.Empty<MetricKey>()
            : [.. asked.Select(each => each.Key).OrderBy(key => key.IsResponsePercentile).ThenBy(key => key.Percent)];

    /// <summary>Every figure that the method gives.</summary>
    internal IEnumerable<MetricKey> Keys =>
        QueueFields.All.Where(Has).Select(MetricKey.FromQueueField).Concat(AskedKeys);

    /// <summary>Whether its intervals hold a fit's uncertainty.</summary>
    internal bool HasParts => parts is not null;

    internal bool HasIntervals => bounded != 0 || asked?.Exists(each => each.Interval is not null) == true;

    /// <summary>
    /// How far the mean response's interval reaches, as a share of it; infinite for a class never served.
    /// </summary>
    internal double ResponseReach =>
        MeanResponse is { } response
            ? IntervalOf(QueueField.MeanResponse)?.Reach(response) ?? 0
            : double.PositiveInfinity;

    /// <summary>A figure by its field.</summary>
    public double? this[QueueField field] =>
        Has(field) && !double.IsNaN(values[(int)field]) ? values[(int)field] : null;

    /// <summary>A figure by its key, such as a percentile that the system asks for.</summary>
    public double? this[MetricKey key] =>
        key.Field is { } field ? this[field]
        : Find(key) is { Value: var value } && !double.IsNaN(value) ? value
        : null;

    /// <inheritdoc cref="IntervalOf(QueueField)"/>
    public Interval? IntervalOf(MetricKey key) => key.Field is { } field ? IntervalOf(field) : Find(key)?.Interval;

    /// <summary>The figure's 95% interval; null where it is exact or absent.</summary>
    public Interval? IntervalOf(QueueField field) => (bounded >> (int)field & 1) != 0 ? intervals[(int)field] : null;

    /// <summary>Whether the method gives this field, even if only to say that the figure does not exist.</summary>
    internal bool Has(QueueField field) => (given >> (int)field & 1) != 0;

    /// <summary>Gives a figure; NaN says that it does not exist.</summary>
    internal void Set(QueueField field, double value)
    {
        values[(int)field] = value;
        given |= 1 << (int)field;
    }

    /// <summary>Gives the interval of a figure that exists, stretched to hold it.</summary>
    internal void Bound(QueueField field, double low, double high)
    {
        if (this[field] is { } value)
        {
            intervals[(int)field] = new(Math.Min(low, value), Math.Max(high, value));
            bounded |= 1 << (int)field;
        }
    }

    /// <inheritdoc cref="Has(QueueField)"/>
    internal bool Has(MetricKey key) => key.Field is { } field ? Has(field) : Find(key) is not null;

    /// <inheritdoc cref="Set(QueueField, double)"/>
    internal void Set(MetricKey key, double value)
    {
        if (key.Field is { } field)
        {
            Set(field, value);
        }
        else if (Find(key) is { } known)
        {
            known.Value = value;
        }
        else
        {
            (asked ??= []).Add(new(key) { Value = value });
        }
    }

    /// <inheritdoc cref="Bound(QueueField, double, double)"/>
    internal void Bound(MetricKey key, double low, double high)
    {
        if (key.Field is { } field)
        {
            Bound(field, low, high);
        }
        else if (this[key] is { } value)
        {
            Find(key)!.Interval = new(Math.Min(low, value), Math.Max(high, value));
        }
    }

    /// <summary>
    /// For a fitted system, the two parts of a figure's interval: the one that holds the replay of its log, and the one
    /// for other logs of the same traffic, if the model were exact. Else null.
    /// </summary>
    internal (Interval Model, Interval Log)? PartsOf(MetricKey key) =>
        parts is not null && parts.TryGetValue(key, out var both) ? both : null;

    internal void SetParts(MetricKey key, Interval model, Interval log) => (parts ??= [])[key] = (model, log);

    private Asked? Find(MetricKey key) => asked?.Find(each => each.Key == key);

    [InlineArray(QueueFields.Count)]
    private struct PerField<T>
    {
        private T first;
    }

    private sealed class Asked(MetricKey key)
    {
        public MetricKey Key => key;

        public double Value { get; set; }

        public Interval? Interval { get; set; }
    }
}
