using static Surrogate.Solvers.Require;

namespace Surrogate.Planning;

/// <summary>
/// A limit on one figure of a queue. Times and rates are in the system's unit; shares run from 0 to 1. Immutable.
/// </summary>
public sealed class Target : ITarget
{
    internal Target(Figure figure, bool isCeiling, bool isStrict, double limit)
    {
        Figure = figure;
        IsCeiling = isCeiling;
        IsStrict = isStrict;
        Limit = Between(figure.Path, limit, 0, Limits.Magnitude);
    }

    internal Figure Figure { get; }

    /// <summary>Whether the figure must stay under the limit, rather than over it.</summary>
    internal bool IsCeiling { get; }

    internal bool IsStrict { get; }

    internal double Limit { get; }

    internal Threshold Threshold => new(IsCeiling, IsStrict, Limit);

    /// <summary>
    /// Whether it asks for much work to be done, so that a lighter load or a further server cannot help.
    /// </summary>
    internal bool WantsLoad =>
        !IsCeiling && (Figure.Key is null || Figure.Field is QueueField.Throughput or QueueField.MeanBusy);

    internal bool LimitsLoss =>
        Figure.IsOverall
        && (
            IsCeiling
                ? Figure.Field is QueueField.LossProbability
                : Figure.Field is QueueField.Throughput or QueueField.ServiceLevel
        );

    /// <summary>As a person typed it, if one did.</summary>
    internal string? Text { get; init; }

    string ITarget.Path => Figure.Path;

    string ITarget.Field => Figure.FieldName;

    Threshold ITarget.Threshold => Threshold;

    /// <summary>
    /// The figure may not exceed <paramref name="limit"/>: for the named class, or else for all together.
    /// </summary>
    /// <exception cref="InputException">The limit is negative, or no number.</exception>
    public static Target AtMost(QueueField field, double limit, string? className = null) =>
        new(new(field, className), isCeiling: true, isStrict: false, limit);

    /// <summary>
    /// The figure must reach <paramref name="limit"/>: for the named class, or else for all together.
    /// </summary>
    /// <exception cref="InputException">The limit is negative, or no number.</exception>
    public static Target AtLeast(QueueField field, double limit, string? className = null) =>
        new(new(field, className), isCeiling: false, isStrict: false, limit);

    /// <summary>
    /// A percentile of the wait or of the response may not exceed <paramref name="limit"/>: for the named class, or
    /// else for all together. The system need not ask for the percentile.
    /// </summary>
    /// <exception cref="InputException">The limit is negative, or no number.</exception>
    public static Target PercentileAtMost(MetricKey percentile, double limit, string? className = null) =>
        new(new(percentile, className), isCeiling: true, isStrict: false, limit);

    /// <summary>A server may be busy for at most this share of the time.</summary>
    /// <exception cref="InputException">The limit is no share.</exception>
    public static Target UtilizationAtMost(double limit) =>
        new(Figure.Utilization, isCeiling: true, isStrict: false, Probability(Figure.UtilizationName, limit));

    /// <summary>The target as the command takes it, such as <c>checkout.p95Response&lt;=0.25</c>.</summary>
    public override string ToString() =>
        Text ?? $"{Figure.Path}{(IsCeiling ? '<' : '>')}{(IsStrict ? "" : "=")}{Show(Limit)}";

    Reading? ITarget.ReadIn(SystemResult result) =>
        result is QueueResult queue && Figure.ValueIn(queue) is { } value ? new(value, Figure.IntervalIn(queue)) : null;

    internal bool Allows(double value) => Threshold.Allows(value);
}
