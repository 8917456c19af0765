namespace Surrogate.Planning;

/// <summary>
/// Judges one search's candidates by the cheapest method that can. Its seconds are the solvers' own estimates, never a
/// clock's, so an answer is the same on every machine.
/// </summary>
/// <param name="targets">At least one.</param>
/// <param name="options">The model, the seed and the threads.</param>
/// <param name="longest">The most customers to simulate for one candidate.</param>
/// <param name="tie">
/// The reach of an interval at which a figure counts as equal to its limit, and no more is spent on it.
/// </param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Assessor(
    IReadOnlyList<Target> targets,
    SizeOptions options,
    long longest,
    double tie,
    CancellationToken cancellation
)
{
    private const long GlanceCustomers = 1 << 17;
    private const long ShownCustomers = 1 << 19;
    private const double GlanceSeconds = 0.01;
    private const double CheapSeconds = 0.05;
    private const double AffordableSeconds = 0.25;

    private readonly SolveOptions exact = new()
    {
        MeansOnly = targets.All(target => target.Figure.IsMean),
        LossLimit = options.LossLimit,
        Threads = options.Threads,
    };

    // Once it is spent, the few candidates that remain get an eighth of the longest run.
    private long customersLeft = 4 * longest;

    /// <summary>NaN where no exact method applies.</summary>
    public double ExactSeconds(QueueSystem system) => QueueSolver.Estimate(system, exact)?.Seconds ?? double.NaN;

    public Trial Glance(QueueSystem system)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!system.IsStable)
        {
            return new(null, targets);
        }

        var result = QueueSolver.HasClosedForm(system)
            ? Solve(system, double.PositiveInfinity, exact)
            : Learn(system)
                ?? Solve(system, Math.Max(GlanceSeconds, SimulationSeconds(system, GlanceCustomers)), exact);
        return result is null ? Simulate(system, Math.Min(longest, GlanceCustomers)) : new(result, targets);
    }

    public Trial Settle(QueueSystem system, Trial trial)
    {
        if (trial.IsExact)
        {
            return trial;
        }

        double exactSeconds = ExactSeconds(system);
        while (true)
        {
            bool unsure = trial.Verdict == Verdict.Unsure;
            bool tooShort = trial.Customers < trial.Result!.CustomersNeeded;
            double wanted = Math.Max(1.3 * trial.Customers * trial.Lengthening, trial.Result.CustomersNeeded);
            double step =
                trial.Customers == 0
                    ? ShownCustomers
                    : Math.Clamp(wanted, 3.0 * trial.Customers, 16.0 * trial.Customers);
            long next = (long)Math.Min(step, Math.Clamp(customersLeft, longest / 8, longest));
            bool spent = next <= 1.5 * trial.Customers || (trial.Customers > 0 && trial.Reach <= tie && !tooShort);
            double allowed = !unsure
                ? CheapSeconds
                : Math.Max(
                    AffordableSeconds,
                    SimulationSeconds(system, spent ? 4 * longest : Math.Clamp(wanted, next, longest))
                );
            if (exactSeconds <= allowed)
            {
                if (Solve(system, allowed, exact with { Progress = options.Progress }) is { } solved)
                {
                    return new(solved, targets);
                }

                exactSeconds = double.NaN;
            }

            if (!unsure || spent)
            {
                return trial;
            }

            customersLeft -= next;
            trial = Simulate(system, next);
        }
    }

    /// <summary>
    /// The trial's result with every field. Percentiles that would be slow to solve for are estimated, and marked so.
    /// </summary>
    public QueueResult Complete(QueueSystem system, Trial trial)
    {
        var result = trial.Result!;
        if (!trial.IsExact || !exact.MeansOnly)
        {
            return result;
        }

        double allowed = QueueSolver.HasClosedForm(system)
            ? double.PositiveInfinity
            : Math.Max(AffordableSeconds, SimulationSeconds(system, ShownCustomers));
        if (Solve(system, allowed, exact with { MeansOnly = false }) is { } whole)
        {
            return whole;
        }

        var estimate = Learn(system) ?? Simulate(system, ShownCustomers).Result!;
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

    private static double SimulationSeconds(QueueSystem system, double customers) =>
        QueueSimulator.EstimateSeconds(system, Math.Clamp(customers, 1, Limits.Customers));

    private QueueResult? Learn(QueueSystem system)
    {
        var model = options.Predictor.Model;
        return
            model.FindMiss(system) is null
            && model.Answer(system, options.LossLimit) is var result
            && targets.All(target => target.Figure.IsGivenBy(result))
            ? result
            : null;
    }

    private QueueResult? Solve(QueueSystem system, double seconds, SolveOptions how) =>
        QueueSolver.TrySolveWithin(seconds, system, how, cancellation);

    private Trial Simulate(QueueSystem system, long customers)
    {
        var how = new SimulationOptions
        {
            Customers = customers,
            Seed = options.Seed,
            LossLimit = options.LossLimit,
            Threads = options.Threads,
            Progress = customers > ShownCustomers ? options.Progress : null,
        };
        return new(QueueSimulator.Simulate(system, how, cancellation), targets, customers);
    }
}
