using static Surrogate.Solvers.Require;

namespace Surrogate.Planning;

/// <summary>Finds a count, such as of servers or of customers, for a system of any kind.</summary>
/// <param name="span">What is counted, and where to look.</param>
/// <param name="trials">Judges the counts.</param>
/// <param name="targets">Those that it judges by.</param>
/// <param name="show">How messages show a figure.</param>
internal sealed class CountSizer(CountSpan span, TrialCache trials, IReadOnlyList<ITarget> targets, ShowFigure show)
{
    /// <summary>The reach of an interval at which a figure counts as equal to its limit.</summary>
    public const double Tie = 0.001;

    private const int FurthestSure = 64;

    /// <summary>The error for targets that nothing meets.</summary>
    /// <param name="what">What was varied, such as "load".</param>
    /// <param name="nearest">The value that came nearest.</param>
    /// <param name="trial">How that stands.</param>
    /// <param name="targets">What was asked.</param>
    /// <param name="show">How to show a figure.</param>
    public static InputException Unmet(
        string what,
        string nearest,
        Trial trial,
        IReadOnlyList<ITarget> targets,
        ShowFigure show
    )
    {
        string closest = trial.Result is not { } result
            ? ""
            : $"; the nearest is {nearest}, where "
                + string.Join(" and ", targets.Select(target => target.Describe(result, show)));
        return new("", $"no {what} meets {string.Join(" together with ", targets)}{closest}");
    }

    /// <exception cref="InputException">
    /// No count meets the targets; or the most are wanted, and none misses them.
    /// </exception>
    public CountSizing Run()
    {
        int count = span.WantsMost ? Most(Fewest()) : Fewest();
        var chosen = trials.Settled(count);

        // The neighbour on this side must miss the targets, and the counts on the other side are the safer ones.
        int side = span.WantsMost ? 1 : -1;
        int rival = count + side;
        List<string> doubts = [];
        if (chosen.Verdict != Verdict.Met)
        {
            string safe = !chosen.IsBlind && FindSure(count, -side) is { } sure ? $", and {sure} are sure to do" : "";
            string risk = span.WantsMost ? "That may be too many" : "More may be needed";
            doubts.Add($"{Open(count)} {risk}{safe}. Allow more customers to settle it.");
        }

        if (IsWithin(rival) && trials.Settled(rival).Verdict != Verdict.Missed)
        {
            doubts.Add(
                $"{Open(rival)} So {(span.WantsMost ? "more" : "fewer")} may do. Allow more customers to settle it."
            );
        }

        return new(count, Neighbour(count - 1), chosen, Neighbour(count + 1), doubts);

        Trial? Neighbour(int other) =>
            other < span.Smallest || other > span.Most ? null
            : IsWithin(other) && !chosen.IsBlind ? trials.Settled(other)
            : trials.At(other);
    }

    private bool IsWithin(int count) => count >= span.Least && count <= span.Most;

    private int Fewest()
    {
        var search = new FewestSearch(span, trials, span.IsMonotone ? TargetsThatNeedMore() : targets);
        int? found = search.Run();
        if (found is { } count && trials.Settled(count).Meets)
        {
            return count;
        }

        int nearest = found ?? search.Closest.Count;
        throw Unmet($"number of {span.Noun}s", span.Counted(nearest), trials.At(nearest), targets, show);
    }

    // A larger count first brings these about, and may then break the others.
    private ITarget[] TargetsThatNeedMore()
    {
        var first = trials.Settled(span.Least).Result;
        return [.. targets.Where(target => !target.IsMetBy(first) && !(span.WantsMost && target.Threshold.IsCeiling))];
    }

    private int Most(int fewest)
    {
        int previous = fewest;
        bool IsOnPlateau(int count)
        {
            var before = trials.At(previous).Result;
            var result = trials.At(count).Result;
            bool isDoubled = count >= 1.5 * previous;
            previous = isDoubled ? count : previous;
            return isDoubled
                && count > span.Plateau
                && !targets.Any(target => target.ShortfallIn(result) > 1.02 * target.ShortfallIn(before));
        }

        var (last, misses) = CountSearch.First(fewest, span.Most, count => !trials.Settled(count).Meets, IsOnPlateau);
        return misses
            ? last - 1
            : throw new InputException(
                "",
                $"the targets hold even with {span.Counted(last)}; add one that more {span.Noun}s would miss, "
                    + "such as on the response"
            );
    }

    // A count a little way from an uncertain answer that surely meets the targets.
    private int? FindSure(int count, int direction)
    {
        for (int step = 1; step <= FurthestSure && IsWithin(count + direction * step); step *= 2)
        {
            if (trials.Settled(count + direction * step).Verdict == Verdict.Met)
            {
                return count + direction * step;
            }
        }

        return null;
    }

    private string Open(int count)
    {
        var trial = trials.At(count);
        var target = trial.Doubts.Count > 0 ? trial.Doubts[0] : targets[0];
        return $"Even a solver cannot tell whether {target} holds with {span.Counted(count)}: "
            + target.Describe(trial.Result!, show)
            + (trial.Customers > 0 ? $" after {Show(trial.Customers)} simulated customers." : ".");
    }
}
