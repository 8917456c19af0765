namespace Surrogate.Solvers;

/// <summary>A batch queue's figures. Times are over the jobs that are not lost.</summary>
public sealed class BatchQueueMetrics : PartMetrics
{
    internal const string SubtasksInQueue = "meanSubtasksInQueue";
    internal const string SubtasksInSystem = "meanSubtasksInSystem";
    internal const string Empty = "emptyProbability";
    internal const string JobWait = "meanJobWait";
    internal const string JobResponse = "meanJobResponse";

    internal BatchQueueMetrics()
        : base(null) { }

    /// <summary>The mean number of busy servers.</summary>
    public double? MeanBusy => this[FieldNames.MeanBusy];

    /// <summary>The mean number of subtasks that wait.</summary>
    public double? MeanSubtasksInQueue => this[SubtasksInQueue];

    /// <summary>The mean number of subtasks that wait or run.</summary>
    public double? MeanSubtasksInSystem => this[SubtasksInSystem];

    /// <summary>The share of time with nothing to do.</summary>
    public double? EmptyProbability => this[Empty];

    /// <summary>The share of jobs that find the buffer full.</summary>
    public double? LossProbability => this[FieldNames.LossProbability];

    /// <summary>The mean time from a job's arrival until its first subtask starts.</summary>
    public double? MeanJobWait => this[JobWait];

    /// <summary>The mean time from a job's arrival until all its subtasks have ended.</summary>
    public double? MeanJobResponse => this[JobResponse];

    internal static BatchQueueMetrics Exact(
        double busy,
        double waiting,
        double empty,
        double loss,
        double wait,
        double response
    )
    {
        var metrics = new BatchQueueMetrics();
        metrics.Set(FieldNames.MeanBusy, busy);
        metrics.Set(SubtasksInQueue, waiting);
        metrics.Set(SubtasksInSystem, busy + waiting);
        metrics.Set(Empty, empty);
        metrics.Set(FieldNames.LossProbability, loss);
        metrics.Set(JobWait, wait);
        metrics.Set(JobResponse, response);
        return metrics;
    }
}
