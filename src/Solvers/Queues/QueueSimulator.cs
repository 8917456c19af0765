namespace Surrogate.Solvers;

/// <summary>Simulates any queue, and gives every figure a 95% interval. The same seed gives the same result.</summary>
public static class QueueSimulator
{
    /// <summary>
    /// A typical speed on one thread. It is fixed, so that choices between methods are the same on every machine.
    /// </summary>
    internal const double CustomersPerSecond = 35e6;

    private const double PercentileBudget = 1.5e8;

    /// <summary>Runs for a number of customers, or until the mean responses are precise enough.</summary>
    /// <exception cref="InputException">The queue is unstable, or beyond a stated limit.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static QueueResult Simulate(
        QueueSystem system,
        SimulationOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(system);
        system.RequireStable();
        options ??= new();
        return system.Has(Traits.Time)
            ? TimelineSimulator.Simulate(system, options, cancellationToken)
            : Run(new(system, options.Customers), options, cancellationToken);
    }

    internal static QueueResult Run(QueueModel model, SimulationOptions options, CancellationToken cancellationToken)
    {
        return Experiment<QueueTally>.Answer(model, options, Summarise, cancellationToken);

        (QueueResult, double) Summarise(Experiment<QueueTally> experiment)
        {
            var estimator = new QueueEstimator(model, experiment);
            var soFar = estimator.ToResult(options.LossLimit);

            if (Instability.Collapse(model.System) is { } warning)
            {
                soFar.Warn(warning);
            }

            // A class that was hardly ever served has a narrow interval only by luck.
            double ofMeans = soFar
                .Classes.Select((c, k) => estimator.Served(k) < 100 ? double.PositiveInfinity : c.ResponseReach)
                .Max();
            double ofAll = soFar.Classes.Max(c => Reach(c, model.System));

            // A percentile at a jump of its distribution never narrows, so it may not take the whole default budget.
            double goal = options.Precision ?? SimulationOptions.DefaultPrecision;
            double affordable = goal * Math.Sqrt(PercentileBudget / model.Cost / experiment.Customers);
            if (options.Customers is null && ofMeans <= goal && ofAll > goal && affordable <= goal)
            {
                soFar.Warn(
                    $"An asked percentile is known only to ±{Require.Show(Math.Round(100 * ofAll, 1))}%, after "
                        + $"{Require.Show(experiment.Customers)} customers. Give more beside the "
                        + "precision to narrow it."
                );
            }

            return (soFar, Math.Max(ofMeans, options.Customers is null ? Math.Min(ofAll, affordable) : ofAll));
        }
    }

    /// <summary>
    /// The widest interval that a precision counts. A wait's percentile may be 0, so it is set against the response's.
    /// </summary>
    internal static double Reach(QueueMetrics metrics, QueueSystem system)
    {
        double reach = metrics.ResponseReach;
        foreach (double percent in system.Percentiles)
        {
            var response = MetricKey.ResponsePercentile(percent);
            foreach (var key in (MetricKey[])[response, MetricKey.WaitPercentile(percent)])
            {
                if (metrics[key] is { } value && metrics.IntervalOf(key) is var (low, high))
                {
                    reach = Math.Max(reach, Math.Max(value - low, high - value) / metrics[response]!.Value);
                }
            }
        }

        return reach;
    }

    /// <summary>
    /// About how long one thread takes for the shortest run that can be trusted, with its pilot. The precision may
    /// call for more.
    /// </summary>
    internal static double LeastSeconds(QueueSystem system)
    {
        if (system.Has(Traits.Time))
        {
            return EstimateSeconds(system, TimelineSimulator.LeastCustomers(system));
        }

        const double Memories = 330;
        var model = new QueueModel(system, null);
        double budget = Experiment<QueueTally>.Budget(model, new());

        // Each start walks down the tree of servers, which outgrows the cache.
        double depth = Math.Max(1, Math.Log2(system.Servers) / 8);
        return Math.Min(Memories * model.Memory, 1.125 * budget) * model.Cost * depth / CustomersPerSecond;
    }

    /// <summary>
    /// About how long one thread takes for so many customers; infinite for a system that the simulator refuses.
    /// </summary>
    internal static double EstimateSeconds(QueueSystem system, double customers)
    {
        try
        {
            return customers
                * (system.Has(Traits.Time) ? TimelineSimulator.Cost : new QueueModel(system, null).Cost)
                / CustomersPerSecond;
        }
        catch (InputException)
        {
            return double.PositiveInfinity;
        }
    }
}
