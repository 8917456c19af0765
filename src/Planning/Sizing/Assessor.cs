namespace Surrogate.Planning;

/// <summary>
/// Judges one search's candidates by the cheapest method that can. Its seconds are the solvers' own estimates, never a
/// clock's, so an answer is the same on every machine.
/// </summary>
/// <param name="targets">At least one.</param>
/// <param name="options">The seed and the threads.</param>
/// <param name="longest">The most customers to simulate for one candidate.</param>
/// <param name="tie">
/// The reach of an interval at which a figure counts as equal to its limit, and no more is spent on it.
/// </param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Assessor(
    IReadOnlyList<ITarget> targets,
    SizeOptions options,
    long longest,
    double tie,
    CancellationToken cancellation
)
{
    /// <summary>The shortest simulation whose result is shown.</summary>
    public const long FirstRun = 1 << 19;

    /// <summary>What an exact solver may always take to settle a close call.</summary>
    public const double AffordableSeconds = 0.25;

    private const double CheapSeconds = 0.05;

    // Once it is spent, the few candidates that remain get an eighth of the longest run.
    private long customersLeft = 4 * longest;

    public Trial Glance(Candidate candidate)
    {
        cancellation.ThrowIfCancellationRequested();
        return new(candidate.Estimate(cancellation), targets);
    }

    public Trial Settle(Candidate candidate, Trial trial)
    {
        if (trial.IsExact)
        {
            return trial;
        }

        double exactSeconds = candidate.ExactSeconds;
        while (true)
        {
            bool unsure = trial.Verdict == Verdict.Unsure;
            double wanted = Math.Max(1.3 * trial.Customers * trial.Lengthening, trial.Result!.CustomersNeeded);
            double step =
                trial.Customers == 0
                    ? Math.Ceiling(FirstRun / candidate.CustomerCost)
                    : Math.Clamp(wanted, 3.0 * trial.Customers, 16.0 * trial.Customers);
            long next = (long)Math.Min(step, Math.Clamp(customersLeft, longest / 8, longest));
            bool spent =
                next <= 1.5 * trial.Customers || (trial.Customers > 0 && trial.Reach <= tie && !trial.IsTooShort);
            double allowed = !unsure
                ? CheapSeconds
                : Math.Max(
                    AffordableSeconds,
                    candidate.SimulationSeconds(spent ? 4 * longest : Math.Clamp(wanted, next, longest))
                );
            if (exactSeconds <= allowed)
            {
                if (candidate.SolveWithin(allowed, cancellation) is { } solved)
                {
                    return new(solved, targets);
                }

                exactSeconds = double.NaN;
            }

            var run = options.ForSimulation(Math.Max(next, 1)) with
            {
                Progress = next > FirstRun ? options.Progress : null,
            };
            if (!unsure || spent || candidate.Simulate(run, cancellation) is not { } simulated)
            {
                return trial;
            }

            customersLeft -= next;
            trial = new(simulated, targets);
        }
    }
}
