namespace Surrogate.Planning;

/// <summary>
/// Finds the lowest count that meets the targets. It climbs on quick estimates, looks into every dip on the way, since
/// a figure need not fall as the count grows, and then settles the verdicts on both sides of the answer.
/// </summary>
/// <param name="span">Where to look.</param>
/// <param name="cache">Judges the counts.</param>
/// <param name="targets">All or some of the cache's.</param>
internal sealed class FewestSearch(CountSpan span, TrialCache cache, IReadOnlyList<ITarget> targets)
{
    private const double CalmLoad = 0.9;
    private const double LeastGain = 0.98;

    private readonly SortedList<int, Trial> trials = [];

    /// <summary>The count that came nearest to the targets, and how it stands.</summary>
    public (int Count, Trial Trial) Closest
    {
        get
        {
            var (count, trial) = trials.MinBy(tried => tried.Value.Shortfall);
            return (count, trial);
        }
    }

    /// <summary>Null if no count meets the targets.</summary>
    public int? Run()
    {
        Climb();
        while (NextGap() is { } count)
        {
            At(count);
        }

        int? first = FirstMet();
        int[] doubtful =
        [
            .. Dips().Select(i => trials.Keys[i]).Where(n => !(n >= first) && trials[n].Verdict == Verdict.Unsure),
        ];
        foreach (int count in doubtful)
        {
            if (Holds(count))
            {
                return Descend(count);
            }
        }

        return first is not { } guess ? null
            : Holds(guess) ? Descend(guess)
            : Ascend(guess);
    }

    private Trial At(int count) =>
        trials.TryGetValue(count, out var known) ? known : trials[count] = cache.At(count).Against(targets);

    private Trial Settled(int count) => trials[count] = cache.Settled(count).Against(targets);

    private bool Holds(int count) => Settled(count).Meets;

    // A count is not given up for a smaller one on the strength of a run that saw nothing.
    private bool HoldsToo(int count) => Holds(count) && !trials[count].IsBlind;

    private void Climb()
    {
        double stride = Math.Max(1, Math.Sqrt(span.Offered) / 2);
        int count = (int)Math.Clamp(span.Uneven ? 0 : Math.Ceiling(span.Offered), span.Least, span.Most);
        while (At(count) is { Meets: false } trial && !IsLast(count))
        {
            bool crowded = span.Uneven && count < span.Offered / CalmLoad;
            double step =
                !crowded ? stride
                : trial.Result?.Method == Methods.Surrogate ? 1
                : Math.Clamp(count / 4, 1, Math.Ceiling(span.Offered / CalmLoad) - count);
            stride *= crowded ? 1 : 2;
            count = (int)Math.Min(span.Most, count + step);
        }
    }

    private bool IsLast(int count) => count == span.Most || IsBeyondWaiting(count) || IsOnPlateau(count);

    // A queue's utilization only falls with more servers, and it alone still changes once nobody waits or is lost.
    private bool IsBeyondWaiting(int count) =>
        trials[count].Result is QueueResult result
        && targets.Any(target =>
            !target.IsMetBy(result)
            && (
                target.Field == Figure.UtilizationName
                    ? !target.Threshold.IsCeiling
                    : !span.ShortensServices && result.Overall is { WaitProbability: < 1e-30, LossProbability: < 1e-30 }
            )
        );

    private bool IsOnPlateau(int count)
    {
        if (count <= span.Plateau)
        {
            return false;
        }

        var before = trials.LastOrDefault(tried => tried.Key <= (span.Least + count) / 2).Value;
        return before is not null
            && !targets.Any(target =>
                !target.IsMetBy(before.Result)
                && target.ShortfallIn(trials[count].Result) < LeastGain * target.ShortfallIn(before.Result)
            );
    }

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
        if (met == span.Least)
        {
            return met;
        }

        var (fewer, misses) = CountSearch.First(1, met - span.Least, fewer => !HoldsToo(met - fewer));
        return misses ? met - fewer + 1 : span.Least;
    }

    private int? Ascend(int missed) =>
        !IsLast(missed) && CountSearch.First(missed + 1, span.Most, Holds, IsLast) is (var met, true) ? met : null;
}
