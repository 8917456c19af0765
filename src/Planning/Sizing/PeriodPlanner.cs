namespace Surrogate.Planning;

/// <summary>A count for each period, and how the queue then fares.</summary>
/// <param name="Counts">The servers, or the replicas.</param>
/// <param name="System">The queue with those counts.</param>
/// <param name="Result">Its result.</param>
/// <param name="Unsure">The periods in which an interval leaves a target in doubt.</param>
internal sealed record PeriodSizing(int[] Counts, QueueSystem System, QueueResult Result, int[] Unsure);

/// <summary>
/// Gives each period the fewest servers or replicas that meet the targets in the real queue, which carries over from
/// one period to the next. It starts from the load that endless servers would carry and corrects by solving, after
/// Feldman, Mandelbaum, Massey and Whitt (2008). Simulations share their draws, so two tries differ only by their
/// counts.
/// </summary>
internal sealed class PeriodPlanner(
    QueueSystem system,
    IReadOnlyList<Target> targets,
    bool findsReplicas,
    SizeOptions options,
    CancellationToken token
)
{
    private const int MostTries = 80;
    private const double LongestExactSeconds = 2;
    private const long SearchCustomers = 1_500_000;

    private readonly Stage[] stages = system.Timeline.Stages;
    private readonly int most = findsReplicas ? Limits.Replicas : Limits.Servers;
    private readonly Dictionary<string, QueueResult?> tried = [];

    /// <summary>
    /// Limits on the time that a backlog takes to drain. They are met by the least count that the periods before the
    /// limit must all have.
    /// </summary>
    public IReadOnlyList<ITarget> DrainTargets { get; init; } = [];

    /// <summary>
    /// The servers that a period would need in a steady state of its own; null where that is not known.
    /// </summary>
    public int? SteadyCount(int p)
    {
        if (stages[p].Rate == 0)
        {
            return 0;
        }

        try
        {
            return findsReplicas || system.Has(Traits.Retries) || stages[p].Rates.Contains(0)
                ? null
                : Planner
                    .FewestServers(
                        system.During(stages[p] with { Servers = Limits.Servers }),
                        targets,
                        options with
                        {
                            Customers = 100_000,
                            Progress = null,
                        },
                        token
                    )
                    .Servers;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>One count for all periods.</summary>
    /// <exception cref="InputException">No count meets the targets.</exception>
    public PeriodSizing Constant()
    {
        int[] All(int count) => [.. stages.Select(_ => count)];
        int high = targets.Count == 0 ? 1 : FirstCounts().Max();
        while (Misses(All(high)).Contains(true))
        {
            high = Raise(All(high), Array.IndexOf(Misses(All(high)), true), high / 4 + 1);
        }

        int fewest = CountSearch.Bisect(0, high, count => !Misses(All(count)).Contains(true));
        return Conclude(Draining(fewest, All), All);
    }

    /// <exception cref="InputException">No counts meet the targets.</exception>
    public PeriodSizing ByPeriod()
    {
        int[] counts = FirstCounts();

        // All periods are searched at once. Each has a count that missed and one that met, as far as is known.
        int[] missed = new int[counts.Length];
        int?[] met = new int?[counts.Length];
        int[] steps = [.. counts.Select(count => 1 + (int)(Math.Sqrt(count) / 3))];
        for (int tries = 0; tries < MostTries; tries++)
        {
            bool[] misses = Misses(counts);
            int[] next = [.. counts];
            for (int p = 0; p < counts.Length; p++)
            {
                if (misses[p])
                {
                    missed[p] = counts[p];
                    steps[p] = met[p] <= counts[p] ? 1 : steps[p];
                    met[p] = met[p] > counts[p] ? met[p] : null;
                }
                else
                {
                    met[p] = counts[p];
                }

                next[p] =
                    met[p] is not { } enough ? Raise(counts, p, steps[p])
                    : missed[p] == 0 ? Math.Max(1, enough - steps[p])
                    : (missed[p] + enough + 1) / 2;
                steps[p] = (int)Math.Min(most, 2L * steps[p]);
            }

            if (next.SequenceEqual(counts))
            {
                int[] trimmed = Trim(counts, _ => false);
                int[] AtLeast(int least) =>
                    [.. trimmed.Select((count, p) => Drains(p) ? Math.Max(count, least) : count)];

                // A backlog that drains sooner leaves less for the periods after it.
                return Conclude(DrainTargets.Count == 0 ? trimmed : Trim(Draining(1, AtLeast), Drains), null);
            }

            counts = next;
        }

        throw new ConvergenceException(
            "The search for each period's count did not settle. Try --constant, or longer periods."
        );
    }

    // A count may have missed only while its neighbours had too few, so each is tried one lower again. A period's
    // neighbours keep theirs meanwhile.
    private int[] Trim(int[] counts, Func<int, bool> isFixed)
    {
        const int Apart = 2;
        bool[] isLeast = [.. counts.Select((count, p) => count == 1 || isFixed(p))];
        for (int round = 0; isLeast.Contains(false) && round < MostTries; round++)
        {
            int[] chosen =
            [
                .. Enumerable.Range(0, counts.Length).Where(p => p % Apart == round % Apart && !isLeast[p]),
            ];
            while (chosen.Length > 0)
            {
                int[] lower = [.. counts.Select((count, p) => chosen.Contains(p) ? count - 1 : count)];
                bool[] misses = Misses(lower);
                if (!misses.Contains(true))
                {
                    counts = lower;
                    Array.ForEach(chosen, p => isLeast[p] = counts[p] == 1);
                    break;
                }

                int[] blamed =
                [
                    .. Enumerable
                        .Range(0, counts.Length)
                        .Where(p => misses[p])
                        .Select(p => chosen.MinBy(other => Math.Abs(other - p + 0.25))),
                ];
                Array.ForEach(blamed, p => isLeast[p] = true);
                chosen = [.. chosen.Except(blamed)];
            }
        }

        return counts;
    }

    private int[] Draining(int least, Func<int, int[]> countsWith)
    {
        bool Meets(int count) => DrainTargets.All(target => target.IsMetBy(Solve(countsWith(count))));
        bool LacksFigure(int count) => DrainTargets.Any(target => target.ReadIn(Solve(countsWith(count))!) is null);

        var (last, isMet) = CountSearch.First(least, most, Meets, LacksFigure);
        return isMet
            ? countsWith(last)
            : throw CountSizer.Unmet(
                "count",
                $"{last}",
                new(Solve(countsWith(last)), DrainTargets),
                DrainTargets,
                options.Show
            );
    }

    // Whether a period begins soon enough to help the backlog drain in time.
    private bool Drains(int p) => DrainTargets.Any(target => p == 0 || stages[p].Start < target.Threshold.Limit);

    // The mean number in service with endless servers, taking each service as exponential, and a margin of its root.
    private int[] FirstCounts()
    {
        double busy = system.Timeline.Repeats ? stages[^1].Work(_ => 1) : 0;
        int[] counts = new int[stages.Length];
        foreach (var (p, stage) in stages.Index())
        {
            double work = stage.Work(_ => 1);
            double lags = stage.Length / (work > 0 ? work / stage.Rate : stage.Services[0].Mean);
            double mean = work + (busy - work) * (1 - Math.Exp(-lags)) / lags;
            busy = work + (busy - work) * Math.Exp(-lags);
            double each = findsReplicas ? (stage with { Replicas = 1 }).PeakSpeed(system.Fleet.Speed) : stage.Replicas;
            counts[p] = (int)Math.Clamp(Math.Ceiling((mean + 0.7 * Math.Sqrt(mean)) / each), 1, most);
        }

        return counts;
    }

    private int Raise(int[] counts, int p, int step)
    {
        var period = Solve(counts)?.Periods[p].Figures;
        bool isCalm =
            period?.Overall is { WaitProbability: < 1e-9, LossProbability: < 1e-9 }
            && (!system.Has(Traits.Speed) || period.Utilization < 0.01);
        return
            counts[p] == most
            || (isCalm && targets.Any(target => target.Figure.Key is not null && !target.IsMetBy(period)))
            ? throw CountSizer.Unmet(
                $"count in period {stages[p].Name ?? $"{p}"}",
                $"{counts[p]}",
                new(period, targets),
                targets,
                options.Show
            )
            : Math.Min(most, counts[p] + step);
    }

    private QueueSystem With(int[] counts) =>
        system.With(
            periods:
            [
                .. system.Periods.Zip(
                    counts,
                    (period, count) =>
                        findsReplicas ? period with { Replicas = count } : period with { Servers = count }
                ),
            ]
        );

    // A period, or a class in it, that has no requests meets every target.
    private IEnumerable<Target> Applicable(int p) =>
        targets.Where(target =>
            (target.Figure.ClassIn(system) is { } k ? stages[p].Rates[k] : stages[p].Rate) > 0
            || (p == 0 && system.Has(Traits.Backlog))
        );

    private bool[] Misses(int[] counts) => Misses(Solve(counts));

    private bool[] Misses(QueueResult? result) =>
        [
            .. stages.Select(
                (_, p) => result is null || Applicable(p).Any(target => !target.IsMetBy(result.Periods[p].Figures))
            ),
        ];

    // Null where the cycle is unstable.
    private QueueResult? Solve(int[] counts)
    {
        string key = string.Join(',', counts);
        if (!tried.TryGetValue(key, out var result))
        {
            var candidate = With(counts);
            try
            {
                result =
                    !candidate.IsStable ? null
                    : IsExact(candidate)
                        ? QueueSolver.Solve(candidate, new() { MeansOnly = true, LossLimit = options.LossLimit }, token)
                    : TimelineSimulator.Figures(
                        candidate,
                        options.ForSimulation(options.Customers ?? SearchCustomers),
                        token
                    );
            }
            catch (InputException error) when (error.IsInstability)
            {
                result = null;
            }

            tried[key] = result;
        }

        return result;
    }

    private bool IsExact(QueueSystem candidate) =>
        DrainTargets.Count == 0
        && targets.All(target => target.Figure.IsMean || target.Figure.Field == QueueField.ServiceLevel)
        && TransientSolver.Obstacle(candidate) is null
        && TransientSolver.Seconds(candidate) < LongestExactSeconds;

    // A search fits its counts to its own draws, so a longer run with others checks them, and raises any that fall
    // short.
    private PeriodSizing Conclude(int[] counts, Func<int, int[]>? constant)
    {
        var result = Solve(counts)!;
        var check = options.ForSimulation(options.Customers ?? 4 * SearchCustomers) with { Seed = options.Seed + 1 };
        for (int tries = 0; result.Method != Methods.Exact; tries++)
        {
            result = QueueSimulator.Simulate(With(counts), check, token);
            bool isSlow = !DrainTargets.All(target => target.IsMetBy(result));
            bool[] misses = [.. Misses(result).Select((miss, p) => miss || (isSlow && Drains(p)))];
            if (!misses.Contains(true) || tries == 3)
            {
                break;
            }

            counts =
                constant?.Invoke(Math.Min(most, counts[0] + 1))
                ?? [.. counts.Zip(misses, (count, miss) => miss ? Math.Min(most, count + 1) : count)];
        }

        bool mayBeSlow = new Trial(result, DrainTargets).Verdict != Verdict.Met;
        int[] unsure =
        [
            .. Enumerable
                .Range(0, stages.Length)
                .Where(p =>
                    (mayBeSlow && Drains(p))
                    || new Trial(result.Periods[p].Figures, [.. Applicable(p)]).Verdict != Verdict.Met
                ),
        ];
        return new(counts, With(counts), result, unsure);
    }
}
