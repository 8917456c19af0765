namespace Surrogate.Solvers;

/// <summary>How a batch queue performs, and which method says so.</summary>
public sealed class BatchQueueResult : SystemResult
{
    internal BatchQueueResult(BatchQueueSystem system, string method, BatchQueueMetrics overall)
        : base(system.Name, method)
    {
        Overall = overall;
        Utilization = Math.Min(1, overall.MeanBusy.GetValueOrDefault() / system.Servers);
    }

    /// <summary>The share of time that a server is busy.</summary>
    public double Utilization { get; }

    /// <summary>The figures.</summary>
    public BatchQueueMetrics Overall { get; }

    internal override ResultPart ToParts() =>
        new ResultPart(Name).With(FieldNames.Utilization, Utilization).With(ResultPart.Overall, ResultPart.Of(Overall));
}
