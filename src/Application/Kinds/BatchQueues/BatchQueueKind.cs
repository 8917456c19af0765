namespace Surrogate.Application;

internal sealed class BatchQueueKind() : SystemKind(new BatchQueueReader())
{
    public override string[] Goals => [CountGoal.ServersField];

    public override string[] SweepColumns =>
        [FieldNames.Utilization, BatchQueueMetrics.JobWait, BatchQueueMetrics.JobResponse, FieldNames.LossProbability];

    public override string[] SweepPlots => [BatchQueueMetrics.JobResponse];

    public override LoadedSystem Read(Node root, TimeScale scale) =>
        new LoadedBatchQueue(BatchQueueReader.Read(root, scale), scale);
}
