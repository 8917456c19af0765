using static Surrogate.Solvers.BatchQueueMetrics;

namespace Surrogate.Solvers;

/// <summary>
/// Simulates any batch queue, and gives every figure a 95% interval. The same seed gives the same result.
/// </summary>
public static class BatchQueueSimulator
{
    /// <summary>Runs for a number of jobs, or until the mean job response is precise enough.</summary>
    /// <exception cref="InputException">The queue is unstable.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static BatchQueueResult Simulate(
        BatchQueueSystem system,
        SimulationOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(system);
        system.RequireStable();
        var model = new BatchQueueModel(system);
        return Experiment<EventTally>.Answer(model, options ?? new(), Summarise, cancellationToken);

        (BatchQueueResult, double) Summarise(Experiment<EventTally> experiment)
        {
            var metrics = Measure(model, new(model.Layout, experiment));
            return (new(system, Methods.Simulation, metrics), metrics.ReachOf(JobResponse));
        }
    }

    // The numbers of subtasks follow from their times, by Little's law.
    private static BatchQueueMetrics Measure(BatchQueueModel model, EventEstimator estimator)
    {
        var metrics = new BatchQueueMetrics();
        void Set(string field, Measured figure) => metrics.Set(field, figure.Value, figure.Interval);

        var system = model.System;
        var loss = estimator.Share([model.Lost], [model.Lost, model.Admitted]);
        var busy = system.Buffer is null ? system.Work : estimator.PerTime(model.Served);
        var waiting = estimator.PerTime(model.SubtaskWaits);
        var (meanBusy, (low, high)) = estimator.Positive(busy);
        metrics.Set(FieldNames.MeanBusy, Math.Min(meanBusy, system.Servers), new(low, Math.Min(high, system.Servers)));
        Set(SubtasksInQueue, estimator.Positive(waiting));
        Set(SubtasksInSystem, estimator.Positive(busy + waiting));
        Set(Empty, estimator.Probability(estimator.Share(model.Idle, TallyLayout.Duration)));
        Set(FieldNames.LossProbability, estimator.Probability(loss, canVary: system.Buffer is not null));
        Set(JobWait, estimator.Positive(estimator.Ratio(model.JobWaits, model.Admitted)));
        Set(JobResponse, estimator.Positive(estimator.Ratio(model.JobResponses, model.Admitted)));
        return metrics;
    }
}
