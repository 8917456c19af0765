namespace Surrogate.Solvers;

internal static class QueueFields
{
    public const int Count = (int)QueueField.MeanAttempts + 1;

    public static readonly QueueField[] All = InOrder();

    public static readonly (QueueField Field, double Level)[] Percentiles =
    [
        (QueueField.P50Response, 0.5),
        (QueueField.P95Response, 0.95),
        (QueueField.P99Response, 0.99),
    ];

    /// <summary>The field's name in results.</summary>
    public static string Name(this QueueField field) =>
        field switch
        {
            QueueField.MeanWait => "meanWait",
            QueueField.MeanResponse => "meanResponse",
            QueueField.P50Response => "p50Response",
            QueueField.P95Response => "p95Response",
            QueueField.P99Response => "p99Response",
            QueueField.WaitProbability => "waitProbability",
            QueueField.LossProbability => "lossProbability",
            QueueField.Throughput => "throughput",
            QueueField.MeanInQueue => "meanInQueue",
            QueueField.MeanInSystem => "meanInSystem",
            QueueField.MeanBusy => "meanBusy",
            QueueField.AbandonProbability => "abandonProbability",
            QueueField.ServiceLevel => "serviceLevel",
            QueueField.OnTimeProbability => "onTimeProbability",
            QueueField.FailureProbability => "failureProbability",
            QueueField.MeanAttempts => "meanAttempts",
            _ => throw new ArgumentOutOfRangeException(nameof(field)),
        };

    // A plain loop, since LINQ over value types is compiled at every start.
    private static QueueField[] InOrder()
    {
        var fields = new QueueField[Count];
        for (int index = 0; index < Count; index++)
        {
            fields[index] = (QueueField)index;
        }

        return fields;
    }
}
