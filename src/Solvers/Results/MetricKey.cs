namespace Surrogate.Solvers;

/// <summary>
/// Names one figure of a queue's result: a <see cref="QueueField"/>, which converts to it, or any percentile of the
/// wait or of the response. Two keys that name the same figure are equal.
/// </summary>
public readonly record struct MetricKey
{
    private const string Wait = "Wait";
    private const string Response = "Response";

    // The field itself; for a percentile, the mean of the same time.
    private readonly QueueField subject;

    private MetricKey(QueueField subject, double? percent)
    {
        this.subject = subject;
        Percent = percent;
    }

    /// <summary>The figure's name in results, such as <c>meanWait</c> or <c>p999Response</c>.</summary>
    public string Name =>
        Field?.Name() ?? Percentile.Prefix(Percent.GetValueOrDefault()) + (IsWaitPercentile ? Wait : Response);

    /// <summary>Such as 99.9; null for a figure that is no percentile.</summary>
    internal double? Percent { get; }

    /// <summary>The percentile as a share, such as 0.999; null for any other figure.</summary>
    internal double? Level => Percent is { } percent ? Percentile.Level(percent) : null;

    internal bool IsWaitPercentile => Percent is not null && subject == QueueField.MeanWait;

    internal bool IsResponsePercentile => Percent is not null && subject == QueueField.MeanResponse;

    /// <summary>Null for a percentile that results give only where it is asked for.</summary>
    internal QueueField? Field =>
        (subject, Percent) switch
        {
            (_, null) => subject,
            (QueueField.MeanResponse, 50) => QueueField.P50Response,
            (QueueField.MeanResponse, 95) => QueueField.P95Response,
            (QueueField.MeanResponse, 99) => QueueField.P99Response,
            _ => null,
        };

    /// <inheritdoc cref="FromQueueField"/>
    public static implicit operator MetricKey(QueueField field) => FromQueueField(field);

    /// <summary>The key of a field.</summary>
    public static MetricKey FromQueueField(QueueField field) =>
        field switch
        {
            QueueField.P50Response => new(QueueField.MeanResponse, 50),
            QueueField.P95Response => new(QueueField.MeanResponse, 95),
            QueueField.P99Response => new(QueueField.MeanResponse, 99),
            _ => new(field, null),
        };

    /// <summary>The wait that this percentage of served requests stay within, counting those who do not wait.</summary>
    /// <param name="percent">From 1 to 99.9999.</param>
    /// <exception cref="InputException">The percentage is out of range.</exception>
    public static MetricKey WaitPercentile(double percent) =>
        new(QueueField.MeanWait, Percentile.Check(nameof(percent), percent));

    /// <summary>The response that this percentage of served requests stay within.</summary>
    /// <param name="percent">From 1 to 99.9999.</param>
    /// <exception cref="InputException">The percentage is out of range.</exception>
    public static MetricKey ResponsePercentile(double percent) =>
        new(QueueField.MeanResponse, Percentile.Check(nameof(percent), percent));

    /// <inheritdoc cref="Name"/>
    public override string ToString() => Name;

    /// <summary>The key with this <see cref="Name"/>; null if there is none.</summary>
    internal static MetricKey? Find(string name)
    {
        foreach (var field in QueueFields.All)
        {
            if (field.Name() == name)
            {
                return field;
            }
        }

        bool isWait = name.EndsWith(Wait, StringComparison.Ordinal);
        if (!isWait && !name.EndsWith(Response, StringComparison.Ordinal))
        {
            return null;
        }

        return Percentile.FromPrefix(name[..^(isWait ? Wait : Response).Length]) is { } percent
            ? new(isWait ? QueueField.MeanWait : QueueField.MeanResponse, percent)
            : null;
    }
}
