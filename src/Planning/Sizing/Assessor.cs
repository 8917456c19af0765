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
    /// <summary>The first simulation of a close call.</summary>
    public const long FirstRun = 1 << 19;

    /// <summary>What an exact solver may always take to settle a close call.</summary>
    public const double AffordableSeconds = 0.25;

    // What it may take to sharpen a count that is decided already. A search that the model decides stays instant, even
    // with the answer and both its neighbours solved.
    private const double CheapSeconds = 0.05;
    private const double InstantSeconds = 0.005;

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

        var first = trial;
        double exactSeconds = candidate.ExactSeconds;
        while (true)
        {
            bool unsure = trial.Verdict == Verdict.Unsure;
            double wanted = Math.Max(1.3 * trial.Customers * trial.Lengthening, trial.Result!.CustomersNeeded);
            long next = NextLength(candidate, trial, wanted);
            bool spent =
                next <= 1.5 * trial.Customers || (trial.Customers > 0 && trial.Reach <= tie && !trial.IsTooShort);

            // No simulation within the budget would say as much as the heavy-traffic limit has.
            spent |= first.Result!.Method == Methods.HeavyTraffic && trial.Result.CustomersNeeded > longest;
            double toSharpen = trial.Result.Method == Methods.Surrogate ? InstantSeconds : CheapSeconds;
            double allowed = !unsure
                ? toSharpen
                : Math.Max(
                    AffordableSeconds,
                    candidate.SimulationSeconds(spent ? 4 * longest : Math.Min(Math.Max(wanted, next), longest))
                );
            if (exactSeconds <= allowed)
            {
                if (candidate.SolveWithin(allowed, cancellation) is { } solved)
                {
                    return new(solved, targets);
                }

                exactSeconds = double.NaN;
            }

            // A glance that happened to clear the limit would be shown with its luck, so it is run again for longer.
            bool isGlance =
                trial.Customers > 0 && trial.Customers < candidate.ShortestShown && next > 1.5 * trial.Customers;
            var run = options.ForSimulation(next) with { Progress = next > FirstRun ? options.Progress : null };
            if (!(isGlance || (unsure && !spent)) || candidate.Simulate(run, cancellation) is not { } simulated)
            {
                bool isNoBetter = unsure && (trial.IsTooShort || trial.Reach > first.Reach);
                return isNoBetter && first.Result.Method == Methods.HeavyTraffic ? first : trial;
            }

            customersLeft -= next;
            trial = new(simulated, targets);
        }
    }

    private long NextLength(Candidate candidate, Trial trial, double wanted)
    {
        double most = Math.Clamp(customersLeft, Math.Max(1, longest / 8), longest);
        double step =
            trial.Customers == 0 ? Math.Ceiling(FirstRun / candidate.CustomerCost)
            : trial.Verdict != Verdict.Unsure ? candidate.ShortestShown
            : Math.Clamp(wanted, 3.0 * trial.Customers, 16.0 * trial.Customers);

        // A step that ends just short of the longest run would leave no room for another.
        return (long)(step < wanted && 2 * step > most ? most : Math.Clamp(step, 1, most));
    }
}
