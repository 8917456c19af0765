namespace Surrogate.Planning;

/// <summary>
/// Finds how far all rates can be multiplied before a target is missed. It is the first such point on the way up that
/// counts: a target that holds again in overload, where the excess is lost, gives no headroom.
/// </summary>
internal sealed class LoadSearch(
    double ownLoad,
    bool hasClosedForm,
    Func<double, Candidate> candidate,
    Assessor assessor
)
{
    public const double LeastLoad = 1e-9;
    public const double MostLoad = 1000;

    // How closely the factor is pinned down: by a formula, by a quick exact solver, and otherwise.
    private const double FormulaTolerance = 1e-10;
    private const double ExactTolerance = 1e-4;
    private const double Tolerance = 0.004;
    private const double QuickSeconds = 0.03;

    private static readonly double[] Rising =
    [
        0.3,
        0.4,
        0.5,
        0.6,
        0.7,
        0.8,
        0.9,
        0.97,
        1.1,
        1.25,
        1.5,
        2,
        4,
        16,
        100,
        MostLoad,
    ];
    private static readonly double[] Falling = [0.2, 0.1, 0.03, 1e-2, 1e-3, 1e-4, 1e-6, LeastLoad];

    private readonly SortedList<double, Trial> trials = [];
    private readonly HashSet<double> settled = [];

    /// <summary>The factor that came nearest to the targets, and how it stands.</summary>
    public (double Factor, Trial Trial) Closest
    {
        get
        {
            var (factor, trial) = trials.MinBy(tried => tried.Value.Shortfall);
            return (factor, trial);
        }
    }

    /// <summary>
    /// The factor, and two around it that surely meet and surely miss the targets; 0 or infinity where none was found.
    /// </summary>
    /// <returns>Null if no load meets the targets. The factor is infinite if none misses them.</returns>
    public (double Factor, Interval Bounds)? Run()
    {
        if (Start() is not { } met)
        {
            return null;
        }

        double missed = Rising.Select(Factor).FirstOrDefault(factor => factor > met && !At(factor).Meets);
        if (missed == 0)
        {
            return (double.PositiveInfinity, default);
        }

        missed = trials.First(tried => tried.Key > met && !tried.Value.Meets).Key;
        met = trials.Keys[trials.IndexOfKey(missed) - 1];
        while (missed / met > 1 + (hasClosedForm ? FormulaTolerance : Tolerance / 1.01))
        {
            double middle = Math.Sqrt(met * missed);
            (met, missed) = At(middle).Meets ? (middle, missed) : (met, middle);
        }

        var bounds = Narrow(Reach(met, Verdict.Met), Reach(missed, Verdict.Missed));
        double best = settled
            .Where(f => bounds.Contains(f) && trials[f].Meets && (!trials[f].IsBlind || (bounds.Low == 0 && f <= met)))
            .DefaultIfEmpty()
            .Max();
        return best > 0 ? (best, bounds) : null;
    }

    public Trial At(double factor) =>
        trials.TryGetValue(factor, out var known) ? known : trials[factor] = assessor.Glance(candidate(factor));

    private double Factor(double load) => load / ownLoad;

    private Verdict Settle(double factor) =>
        (
            settled.Add(factor) ? trials[factor] = assessor.Settle(candidate(factor), At(factor)) : trials[factor]
        ).Verdict;

    // A factor that meets the targets. A floor, such as on the throughput, may leave only a narrow window.
    private double? Start()
    {
        foreach (double load in (double[])[Rising[0], .. Falling, .. Rising[1..]])
        {
            if (At(Factor(load)).Meets)
            {
                return Factor(load);
            }
        }

        for (int round = 0; round < 12; round++)
        {
            int i = trials.IndexOfKey(Closest.Factor);
            var below = trials.Keys[Math.Max(0, i - 1)];
            var here = trials.Keys[i];
            var above = trials.Keys[Math.Min(trials.Count - 1, i + 1)];
            foreach (double other in (double[])[below, above])
            {
                if (other != here && Math.Sqrt(other * here) is var middle && At(middle).Meets)
                {
                    return middle;
                }
            }
        }

        return null;
    }

    // Walks down to a sure success, or up to a sure miss, in growing steps.
    private double Reach(double factor, Verdict wanted)
    {
        for (double step = Tolerance / 1.01; Settle(factor) != wanted; step *= 2)
        {
            factor = wanted == Verdict.Met ? factor / (1 + step) : factor * (1 + step);
            if (factor < Factor(LeastLoad) || factor > Factor(MostLoad))
            {
                return wanted == Verdict.Met ? 0 : double.PositiveInfinity;
            }
        }

        return factor;
    }

    // Halves the stretches at both ends, up to the factors between them that nothing could decide.
    private Interval Narrow(double low, double high)
    {
        while (low > 0 && double.IsFinite(high))
        {
            high = settled.Where(f => f > low && f <= high && trials[f].Verdict == Verdict.Missed).Min();
            low = settled.Where(f => f >= low && f < high && trials[f].Verdict == Verdict.Met).Max();
            double[] open = [.. settled.Where(f => f > low && f < high).Order()];
            double tolerance = Math.Max(1 + ToleranceAt(low), open.Length > 0 ? open[^1] / open[0] : 1);
            var (from, to) =
                open.Length == 0 ? (low, high)
                : open[0] / low > high / open[^1] ? (low, open[0])
                : (open[^1], high);
            if (to / from <= tolerance)
            {
                break;
            }

            Settle(Math.Sqrt(from * to));
        }

        return new(low, high);
    }

    private double ToleranceAt(double factor) =>
        trials[factor].IsExact && candidate(factor).ExactSeconds <= QuickSeconds ? ExactTolerance : Tolerance;
}
