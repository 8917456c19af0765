namespace Surrogate.Planning;

/// <summary>What is known of the server counts before any is tried.</summary>
/// <param name="Least">No smaller count can meet the targets.</param>
/// <param name="Offered">The servers that all arrivals would keep busy.</param>
/// <param name="Uneven">
/// Whether overload can favour a class, as it can where classes share a queue that loses requests. The counts below the
/// offered load are then all looked through.
/// </param>
internal sealed record SearchSpan(int Least, double Offered, bool Uneven);

/// <summary>
/// Finds the fewest servers that meet the targets. It climbs on quick estimates, looks into every dip on the way, since
/// a figure need not fall with each server, and then settles the verdicts on both sides of the answer.
/// </summary>
/// <param name="span">Where to look.</param>
/// <param name="targets">At least one.</param>
/// <param name="glance">The quickest estimate for a count.</param>
/// <param name="settle">Improves a count's estimate until its verdict is sure, or as far as it can.</param>
internal sealed class ServerSearch(
    SearchSpan span,
    IReadOnlyList<Target> targets,
    Func<int, Trial> glance,
    Func<int, Trial, Trial> settle
)
{
    private const double CalmLoad = 0.9;

    private readonly SortedList<int, Trial> trials = [];
    private readonly HashSet<int> settled = [];

    /// <summary>The count that came nearest to the targets, and how it stands.</summary>
    public (int Servers, Trial Trial) Closest
    {
        get
        {
            var (servers, trial) = trials.MinBy(tried => tried.Value.Shortfall);
            return (servers, trial);
        }
    }

    /// <summary>
    /// A search on results that cannot be improved, such as a replay's. Null stands for an unstable system.
    /// </summary>
    public static ServerSearch Over(Func<int, QueueResult?> evaluate, IReadOnlyList<Target> targets, SearchSpan span) =>
        new(span, targets, servers => new(evaluate(servers), targets), (_, trial) => trial);

    /// <summary>Null if no count meets the targets.</summary>
    public int? Run()
    {
        Climb();
        while (NextGap() is { } servers)
        {
            At(servers);
        }

        int? first = FirstMet();
        int[] doubtful =
        [
            .. Dips().Select(i => trials.Keys[i]).Where(n => !(n >= first) && trials[n].Verdict == Verdict.Unsure),
        ];
        foreach (int servers in doubtful)
        {
            if (Holds(servers))
            {
                return Descend(servers);
            }
        }

        return first is not { } guess ? null
            : Holds(guess) ? Descend(guess)
            : Ascend(guess);
    }

    /// <summary>The best that is known of a count, which is estimated if it is new.</summary>
    public Trial At(int servers) =>
        trials.TryGetValue(servers, out var known) ? known : trials[servers] = glance(servers);

    public Trial Settled(int servers) =>
        settled.Add(servers) ? trials[servers] = settle(servers, At(servers)) : trials[servers];

    /// <summary>
    /// A count a little above an uncertain answer that surely meets the targets; null if none is found.
    /// </summary>
    public int? SureAbove(int servers)
    {
        for (int step = 1; step <= 64 && servers + step <= Limits.Servers; step *= 2)
        {
            if (Settled(servers + step).Verdict == Verdict.Met)
            {
                return servers + step;
            }
        }

        return null;
    }

    private bool Holds(int servers) => Settled(servers).Meets;

    // A count is not given up for a smaller one on the strength of a run that saw nothing.
    private bool HoldsToo(int servers) => Holds(servers) && !trials[servers].IsBlind;

    private void Climb()
    {
        double stride = Math.Max(1, Math.Sqrt(span.Offered) / 2);
        int servers = (int)Math.Clamp(span.Uneven ? 0 : Math.Ceiling(span.Offered), span.Least, Limits.Servers);
        while (At(servers) is { Meets: false } trial && !IsLast(servers))
        {
            bool crowded = span.Uneven && servers < span.Offered / CalmLoad;
            double step =
                !crowded ? stride
                : trial.Result?.Method == Methods.Surrogate ? 1
                : Math.Clamp(servers / 4, 1, Math.Ceiling(span.Offered / CalmLoad) - servers);
            stride *= crowded ? 1 : 2;
            servers = (int)Math.Min(Limits.Servers, servers + step);
        }
    }

    // Utilization only falls with more servers, and it alone still changes once nobody waits.
    private bool IsLast(int servers) =>
        servers == Limits.Servers
        || (
            trials[servers] is { Result: { } result } trial
            && targets.Any(target =>
                !target.IsMetBy(result) && (target.Figure == Figure.Utilization ? !target.IsCeiling : trial.IsIdle)
            )
        );

    private int? FirstMet() =>
        trials.FirstOrDefault(tried => tried.Value.Meets) is { Value: not null } first ? first.Key : null;

    private int Below(int index) => index > 0 ? trials.Keys[index - 1] : span.Least - 1;

    // The middle of an untried stretch that may hold the answer: below the first success, or beside a dip.
    private int? NextGap()
    {
        int end = FirstMet() is { } first ? trials.IndexOfKey(first) : trials.Count;
        if (end < trials.Count && Middle(end) is { } below)
        {
            return below;
        }

        foreach (int i in Dips().TakeWhile(i => i < end))
        {
            double here = Shortfall(i);
            double rise = Math.Max(Shortfall(i - 1), Shortfall(i + 1)) - here;
            bool mayReach = here - 1 < 2 * rise || trials.Count == 1;
            if (mayReach && (Middle(i) ?? (i + 1 < trials.Count ? Middle(i + 1) : null)) is { } beside)
            {
                return beside;
            }
        }

        return null;

        double Shortfall(int index) => trials.Values[Math.Clamp(index, 0, trials.Count - 1)].Shortfall;

        int? Middle(int index) =>
            trials.Keys[index] - Below(index) > 1 ? (trials.Keys[index] + Below(index)) / 2 : null;
    }

    // The trials that come nearer to the targets than those on both sides.
    private IEnumerable<int> Dips() =>
        Enumerable
            .Range(0, trials.Count)
            .Where(i =>
                trials.Values[i].Shortfall < (i > 0 ? trials.Values[i - 1].Shortfall : double.PositiveInfinity)
                && (i + 1 == trials.Count || trials.Values[i].Shortfall <= trials.Values[i + 1].Shortfall)
            );

    private int Descend(int met)
    {
        for (int step = 1; met > span.Least; step *= 2)
        {
            int lower = Math.Max(span.Least, met - step);
            if (!HoldsToo(lower))
            {
                return Bisect(lower, met);
            }

            met = lower;
        }

        return met;
    }

    private int? Ascend(int missed)
    {
        for (int step = 1; !IsLast(missed); step *= 2)
        {
            int higher = Math.Min(Limits.Servers, missed + step);
            if (Holds(higher))
            {
                return Bisect(missed, higher);
            }

            missed = higher;
        }

        return null;
    }

    private int Bisect(int missed, int met)
    {
        while (met - missed > 1)
        {
            int middle = (missed + met) / 2;
            (missed, met) = HoldsToo(middle) ? (missed, middle) : (middle, met);
        }

        return met;
    }
}
