namespace Surrogate.Planning;

/// <summary>A queue that a search tries. Only what the targets need is solved for, until it is chosen.</summary>
internal sealed class QueueCandidate(QueueSystem system, IReadOnlyList<Target> targets, SizeOptions options) : Candidate
{
    private const long GlanceCustomers = 1 << 17;
    private const double GlanceSeconds = 0.01;

    private readonly SolveOptions exact = new()
    {
        MeansOnly = targets.All(target => target.Figure.IsMean),
        LossLimit = options.LossLimit,
        Threads = options.Threads,
    };

    // One replica that stands exactly for the whole fleet is quicker to simulate, and settles sooner.
    private readonly FleetReduction? reduction = FleetReduction.Plain(system);

    public override double ExactSeconds => QueueSolver.Estimate(system, exact)?.Seconds ?? double.NaN;

    public override long ShortestShown => Assessor.FirstRun;

    private QueueSystem Reduced => reduction?.System ?? system;

    public override SystemResult? Estimate(CancellationToken token)
    {
        if (!system.IsStable)
        {
            return null;
        }

        if (options.OwnModel?.Invoke(system) is { } own && targets.All(target => target.Figure.ValueIn(own) >= 0))
        {
            return own;
        }

        double Allowed() => Math.Max(GlanceSeconds, SimulationSeconds(GlanceCustomers));
        var result = options.Predictor.Estimate(system, exact, Allowed, token);
        if (result is { Method: Methods.Surrogate } && !targets.All(target => target.Figure.IsGivenBy(result)))
        {
            result = QueueSolver.TrySolveWithin(Allowed(), system, exact, token);
        }

        return result
            ?? (HeavyTraffic.Estimate(Reduced, options.LossLimit) is { } limit ? Restore(limit) : null)
            ?? Simulate(Math.Min(options.Customers ?? GlanceCustomers, GlanceCustomers), token);
    }

    public override SystemResult Simulate(SimulationOptions options, CancellationToken token) =>
        Restore(QueueSimulator.Simulate(Reduced, options, token));

    public override double SimulationSeconds(double customers) =>
        QueueSimulator.EstimateSeconds(Reduced, Math.Clamp(customers, 1, Limits.Customers));

    public override SystemResult? SolveWithin(double seconds, CancellationToken token) =>
        QueueSolver.TrySolveWithin(seconds, system, exact with { Progress = options.Progress }, token);

    /// <summary>
    /// The trial's result with every field. Percentiles that would be slow to solve for are estimated, and marked so.
    /// </summary>
    public QueueResult Complete(Trial trial, CancellationToken token)
    {
        var result = (QueueResult)trial.Result!;
        if (result.Method is Methods.Simulation or Methods.Surrogate or Methods.HeavyTraffic || !exact.MeansOnly)
        {
            return result;
        }

        double allowed = QueueSolver.HasClosedForm(system)
            ? double.PositiveInfinity
            : Math.Max(Assessor.AffordableSeconds, SimulationSeconds(Assessor.FirstRun));
        if (QueueSolver.TrySolveWithin(allowed, system, exact with { MeansOnly = false }, token) is { } whole)
        {
            return whole;
        }

        var estimate = options.Predictor.AskModelAlone(system, options.LossLimit) ?? Simulate(Assessor.FirstRun, token);
        MetricKey[] missing = [.. estimate.Overall.Keys.Where(key => !result.Overall.Has(key))];
        foreach (var (to, from) in result.Classes.Zip(estimate.Classes).Append((result.Overall, estimate.Overall)))
        {
            foreach (var field in missing)
            {
                to.Set(field, from[field] ?? double.NaN);
                if (from.IntervalOf(field) is var (low, high))
                {
                    to.Bound(field, low, high);
                }
            }
        }

        result.Approximate = [.. result.Approximate, .. missing.Select(key => key.Name)];
        return result;
    }

    private QueueResult Simulate(long customers, CancellationToken token) =>
        (QueueResult)Simulate(options.ForSimulation(customers), token);

    private QueueResult Restore(QueueResult result) => reduction?.Restore(result) ?? result;
}
