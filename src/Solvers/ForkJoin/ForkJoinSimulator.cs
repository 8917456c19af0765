namespace Surrogate.Solvers;

/// <summary>
/// Simulates a fork-join network, and gives its figures 95% intervals. The same seed gives the same result.
/// </summary>
public static class ForkJoinSimulator
{
    /// <summary>Runs for a number of jobs, or until their mean response and asked percentiles are precise.</summary>
    /// <exception cref="InputException">
    /// A node is unstable, a fork has weights, or a job makes too many visits.
    /// </exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static ForkJoinResult Simulate(
        ForkJoinSystem system,
        SimulationOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(system);
        if (system.Forks.ToList().FindIndex(fork => fork.IsWeighted) is >= 0 and var weighted)
        {
            throw new InputException(
                $"forks.{weighted}.weights",
                "weights belong to the load-dependent approximation, and cannot be "
                    + "simulated. Use solve or predict, or leave them out"
            );
        }

        var load = ForkLoad.Of(system);
        load.RequireStable();
        var model = new ForkJoinModel(load);
        return Experiment<EventTally>.Answer(model, options ?? new(), Summarise, cancellationToken);

        (ForkJoinResult, double) Summarise(Experiment<EventTally> experiment)
        {
            var estimator = new EventEstimator(model.Layout, experiment) { Levels = system.ResponsePercentiles };
            var soFar = Measure(load, model, estimator);
            double ofAsked = estimator.ReachOfPercentiles(model.Scopes[^1]!.Responses, system.Percentiles);
            return (soFar, Math.Max(soFar.Overall.ReachOf(FieldNames.MeanResponse), ofAsked));
        }
    }

    private static ForkJoinResult Measure(ForkLoad load, ForkJoinModel model, EventEstimator estimator)
    {
        var system = load.Topology.System;
        var result = new ForkJoinResult(system, Methods.Simulation);
        foreach (var (node, metrics) in result.Nodes.Index())
        {
            metrics.Set(FieldNames.ArrivalRate, estimator.Positive(estimator.PerTime(model.NodeSums + 2 * node)));
            metrics.Set(FieldNames.MeanInSystem, estimator.Positive(estimator.PerTime(model.NodeSums + 2 * node + 1)));
            if (system.Nodes[node].Servers is not null)
            {
                metrics.Set(FieldNames.Utilization, load.Utilization(node));
            }
        }

        List<string> rare =
        [
            .. system
                .Nodes.Where((_, n) => load.ArrivalRate(n) > 0 && estimator.Total(model.NodeSums + 2 * n) < 100)
                .Select(node => $"'{node.Name}'"),
        ];
        foreach (var (index, scope) in model.Scopes.Index())
        {
            var metrics = result.OfScope(index);
            var times = scope is null ? null : estimator.Times(scope.Responses);
            if (metrics is ForkMetrics)
            {
                metrics.Set(
                    FieldNames.ArrivalRate,
                    estimator.Positive(scope is null ? 0 : estimator.PerTime(scope.Responses.Start))
                );
                rare.AddRange(scope is not null && (times?.Count ?? 0) < 100 ? [$"'{metrics.Name}'"] : []);
            }

            metrics.SetMoments(times);
            metrics.SetPercentiles(system.ResponsePercentiles, times, system.ResponseLimit);
        }

        if (rare.Count > 0)
        {
            result.Warn(
                $"The run saw too few visits to {ForkTopology.Some(rare)} for their figures to be trusted. "
                    + $"Simulate more jobs."
            );
        }

        return result;
    }
}
