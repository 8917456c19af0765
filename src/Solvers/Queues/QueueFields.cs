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

    // In the order of the fields.
    private static readonly string[] Names =
    [
        "meanWait",
        "meanResponse",
        "p50Response",
        "p95Response",
        "p99Response",
        "waitProbability",
        "lossProbability",
        "throughput",
        "meanInQueue",
        "meanInSystem",
        "meanBusy",
        "abandonProbability",
        "serviceLevel",
        "onTimeProbability",
        "failureProbability",
        "meanAttempts",
    ];

    /// <summary>The field's name in results.</summary>
    public static string Name(this QueueField field) =>
        (uint)field < Count ? Names[(int)field] : throw new ArgumentOutOfRangeException(nameof(field));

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
