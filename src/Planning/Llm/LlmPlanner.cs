using static Surrogate.Solvers.Require;

namespace Surrogate.Planning;

/// <summary>Finds the replicas, or the load, at which a language model's service meets its targets.</summary>
/// <param name="system">Its replicas count only where the load is found.</param>
/// <param name="log">If there is one, it is replayed in place of the system's traffic.</param>
/// <param name="targets">At least one. With periods, each must hold in every period.</param>
/// <param name="options">How far to go to be sure.</param>
/// <param name="token">Stops the search.</param>
internal sealed class LlmPlanner(
    LlmSystem system,
    TokenLog? log,
    IReadOnlyList<ITarget> targets,
    SizeOptions options,
    CancellationToken token
)
{
    // The figures hardly change once the replicas are this many times what can just keep up.
    private const double Ample = 16;

    public ITarget[] Targets { get; } = [.. targets.Select(target => new EveryPeriod(target))];

    /// <summary>The service with so many replicas in every period.</summary>
    public LlmCandidate At(int replicas) => At([.. system.Periods.Select(_ => replicas)], replicas);

    /// <summary>The service with a count for each period.</summary>
    public LlmCandidate At(int[] counts, int replicas) =>
        new(
            system with
            {
                Replicas = replicas,
                Periods = [.. system.Periods.Zip(counts, (period, count) => period with { Replicas = count })],
            },
            1,
            log,
            options
        );

    /// <summary>The fewest replicas that can keep up with every period, whatever the times.</summary>
    public int Saturated() =>
        (int)
            Math.Min(
                Limits.Replicas,
                Math.Floor(LlmCapacity.Of(At(Limits.Replicas).System).Loads.Max() * Limits.Replicas) + 1
            );

    /// <exception cref="InputException">No count meets the targets.</exception>
    public CountSizing FewestReplicas()
    {
        int saturated = Saturated();
        var span = new CountSpan(1, saturated, Uneven: false)
        {
            Noun = "replica",
            Most = Limits.Replicas,
            ShortensServices = true,
            Plateau = Ample * saturated,
        };
        return new CountSizer(
            span,
            TrialCache.Of(At, NewAssessor(1 << 22, CountSizer.Tie)),
            Targets,
            options.Show
        ).Run();
    }

    /// <summary>A count for each period, where <paramref name="constant"/> replicas do for all of them.</summary>
    /// <returns>The counts, and how they stand.</returns>
    public (int[] Counts, Trial Trial) FewestByPeriod(Trial met, int constant)
    {
        // Each count is bisected, every other period at a time, so that a miss has one cause: a period's own count,
        // or what the one before has left it.
        int[] counts = [.. system.Periods.Select(_ => constant)];
        int[] missed = new int[counts.Length];
        var assessor = NewAssessor(1 << 21, CountSizer.Tie);
        for (int round = 0; counts.Zip(missed).Any(pair => pair.First - pair.Second > 1); round++)
        {
            int[] tried =
            [
                .. Enumerable.Range(0, counts.Length).Where(p => p % 2 == round % 2 && counts[p] - missed[p] > 1),
            ];
            while (tried.Length > 0)
            {
                int[] next = [.. counts.Select((count, p) => tried.Contains(p) ? (count + missed[p]) / 2 : count)];
                var trial = assessor.Glance(At(next, constant));
                if (trial.Meets)
                {
                    (counts, met) = (next, trial);
                    break;
                }

                int[] blamed = Blame(tried, trial, At(next, constant).System);
                Array.ForEach(blamed, p => missed[p] = next[p]);
                tried = [.. tried.Except(blamed)];
            }
        }

        return (counts, assessor.Settle(At(counts, constant), met));
    }

    /// <summary>
    /// The factor on every rate, two around it that surely meet and miss the targets, and its result.
    /// </summary>
    /// <exception cref="InputException">No load meets the targets, or none misses them.</exception>
    public (double Factor, Interval Bounds, LlmCandidate Loaded, SystemResult Result) MostLoad()
    {
        LlmCandidate Times(double factor) => new(system, factor, log, options);
        double load = Math.Max(LlmCapacity.Of(system).Loads.Max(), LoadSearch.LeastLoad);
        var search = new LoadSearch(load, hasClosedForm: false, Times, NewAssessor(1 << 20, tie: 0.01));
        if (search.Run() is not var (factor, bounds))
        {
            var (nearest, trial) = search.Closest;
            throw CountSizer.Unmet("load", $"{Show(nearest)} times the rates", trial, Targets, options.Show);
        }

        return double.IsFinite(factor)
            ? (factor, bounds, Times(factor), search.At(factor).Result!)
            : throw new InputException(
                "",
                "the targets hold at any load; add one that more load would miss, such as lossProbability<0.01"
            );
    }

    /// <summary>
    /// The counts that meet the targets at the best and at the worst end of a fitted engine's intervals. The second is
    /// infinite where none does. Null where the engine is not fitted.
    /// </summary>
    public Interval? Range(int found)
    {
        if (system.Uncertainty is null)
        {
            return null;
        }

        bool Meets(int count, bool atWorst)
        {
            var candidate = At(count);
            var own = candidate.Estimate(token);

            // The formula's own intervals would pass for the fit's.
            own =
                own?.Method == LlmFormula.Name
                    ? candidate.Simulate(options.ForSimulation(candidate.ShortestShown), token)
                    : own;
            var result = own is null ? null : candidate.WithFitErrors(own, token);
            return result is not null
                && Targets.All(target =>
                    target.ReadIn(result) is var (value, interval)
                    && target.Threshold.Allows(
                        (atWorst == target.Threshold.IsCeiling ? interval?.High : interval?.Low) ?? value
                    )
                );
        }

        var (most, isMet) = CountSearch.First(
            found,
            (int)Math.Min(Limits.Replicas, Ample * found),
            count => Meets(count, true)
        );
        return new(CountSearch.Bisect(0, found, count => Meets(count, false)), isMet ? most : double.PositiveInfinity);
    }

    private Assessor NewAssessor(long longest, double tie) =>
        new(Targets, options, options.Customers ?? longest, tie, token);

    // For each period that misses, the last lowered one up to it. With no steady state, the most overloaded.
    private int[] Blame(int[] lowered, Trial trial, LlmSystem tried)
    {
        if (trial.Result is not LlmResult result)
        {
            double[] loads = LlmCapacity.Of(tried).Loads;
            return [lowered.MaxBy(p => loads[p])];
        }

        bool Misses(LlmResult period) =>
            targets.Any(target => target.ReadIn(period) is not null && !target.IsMetBy(period));
        int[] blamed =
        [
            .. result
                .Periods.Index()
                .Where(each => Misses(each.Item))
                .Select(each => lowered.LastOrDefault(p => p <= each.Index, lowered[^1]))
                .Distinct(),
        ];
        return blamed.Length > 0 ? blamed : lowered;
    }
}
