using MathNet.Numerics.RootFinding;
using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// Finds the moments whose distribution has two or three given figures. The distribution jumps wherever its order
/// changes, and a ratio of figures can rise and fall with the scv, so every search walks a grid before it narrows in.
/// Skewness is a factor of the gamma's.
/// </summary>
internal sealed class PercentileFit
{
    /// <summary>Just under 2% either way, in logarithms.</summary>
    private const double Tolerance = 0.0198;

    /// <summary>A dip on a grid that misses by more than this is not worth narrowing in on.</summary>
    private const double Promising = 0.5;

    /// <summary>
    /// A fit whose mean is further than this from that of <see cref="PercentileRule"/> is not believed.
    /// </summary>
    private const double MeanTolerance = 0.25;

    private const double Exact = 1e-9;
    private const double LeastScv = 2e-8;
    private const double HighestOrder = 1e4;

    private readonly Figure[] figures;
    private readonly double scvStep;

    // The mean, if given, comes first; percentiles follow in rising order.
    private PercentileFit(Figure[] figures, double scvStep)
    {
        this.figures = figures;
        this.scvStep = scvStep;
    }

    private bool HasMean => figures[0].Level is null;

    private double Spread => figures.Max(figure => figure.Time) / figures.Min(figure => figure.Time);

    public static Distribution Fit(double? mean, double? p50, double? p90, double? p95, double? p99)
    {
        (string Name, double? Level, double? Time)[] all =
        [
            ("mean", null, mean),
            ("p50", 0.5, p50),
            ("p90", 0.9, p90),
            ("p95", 0.95, p95),
            ("p99", 0.99, p99),
        ];
        Figure[] given =
        [
            .. all.Where(f => f.Time is not null)
                .Select(f => new Figure(f.Name, f.Level, Positive(f.Name, f.Time!.Value))),
        ];
        if (given.Length is not (2 or 3))
        {
            throw new InputException("", $"give two or three of mean, p50, p90, p95 and p99, not {given.Length}");
        }

        foreach (var (lower, higher) in given.Zip(given.Skip(1)))
        {
            if (lower.Level is not null && higher.Time < lower.Time)
            {
                throw new InputException(
                    higher.Name,
                    $"{Show(higher.Time)} is below {lower.Name}, which is {Show(lower.Time)}; it must be at least that"
                );
            }
        }

        var fitted = FitMoments(given, mean);
        if (fitted is not null && mean is not null)
        {
            return fitted;
        }

        var percentiles = given
            .Where(figure => figure.Level is not null)
            .Select(figure => new PercentileRule.Figure(figure.Name, 100 * figure.Level!.Value, figure.Time));
        return fitted is not null && Math.Abs(fitted.Mean / PercentileRule.MeanOf(percentiles) - 1) <= MeanTolerance
            ? fitted
            : PercentileRule.Apply(percentiles, mean, null, null);
    }

    private static ErlangMixture? FitMoments(Figure[] given, double? mean)
    {
        var fit = new PercentileFit(given, scvStep: 1.25);
        var found =
            (given.Length == 2 ? fit.ExactAtDefault() : null)
            ?? fit.Nearest()
            ?? new PercentileFit(given, scvStep: 1.07).NearestBelow();
        if (found is not { } shape)
        {
            return null;
        }

        double[] misses = fit.Misses(shape);
        return shape.ToDistribution(mean ?? Math.Exp(-(misses.Max() + misses.Min()) / 2));
    }

    // Cantelli's inequality keeps every figure from one standard deviation below the mean to ten above.
    private static IEnumerable<double> Scvs(double spread, double step)
    {
        for (double scv = Math.Max(LeastScv, Math.Pow((spread - 1) / (spread + 10), 2)); scv < Limits.Scv; scv *= step)
        {
            yield return scv;
        }
    }

    private static IEnumerable<double> Growing(double first, double last, double step) =>
        Enumerable.Range(0, 1 + (int)Math.Log(last / first, step)).Select(n => first * Math.Pow(step, n));

    // The last point on the way from one that passes to one that fails.
    private static double Edge(double passes, double fails, int steps, Func<double, bool> test)
    {
        for (int step = 0; step < steps; step++)
        {
            double middle = (passes + fails) / 2;
            (passes, fails) = test(middle) ? (middle, fails) : (passes, middle);
        }

        return passes;
    }

    // Narrows in on a dip by halving the longer side, which tolerates jumps.
    private static Trial Deepen(double low, Trial best, double high, int steps, Func<double, double> miss)
    {
        for (int step = 0; step < steps; step++)
        {
            bool goesLow = best.At - low > high - best.At;
            double at = (best.At + (goesLow ? low : high)) / 2;
            var trial = new Trial(at, miss(at));
            var worse = trial.Miss < best.Miss ? best : trial;
            best = trial.Miss < best.Miss ? trial : best;
            (low, high) = worse.At < best.At ? (worse.At, high) : (low, worse.At);
        }

        return best;
    }

    // The trials along a rising grid, each dip replaced by its bottom.
    private static IEnumerable<(Trial Trial, bool IsDip)> Walk(
        IEnumerable<double> grid,
        int steps,
        Func<double, double> miss
    )
    {
        Trial? before = null;
        Trial? middle = null;
        foreach (double at in grid)
        {
            var next = new Trial(at, miss(at));
            if (middle is { } trial)
            {
                bool isDip = trial.Miss < Promising && trial.Miss <= next.Miss && !(before?.Miss <= trial.Miss);
                yield return (isDip ? Deepen((before ?? trial).At, trial, at, steps, miss) : trial, isDip);
            }

            before = middle;
            middle = next;
        }
    }

    private static double LogQuantile(ErlangMixture distribution, double level) =>
        distribution.IsConstant ? 0
        : Brent.TryFindRoot(
            log => distribution.Cdf(Math.Exp(log)) - level,
            Math.Log(0.6 * distribution.ShortMean),
            Math.Log(5 * distribution.LongMean),
            1e-11,
            200,
            out double root
        )
            ? root
        : Math.Log(distribution.Quantile(level));

    private Moments? ExactAtDefault()
    {
        double Gap(double scv) => Misses(new(scv, 1)).Aggregate((one, other) => other - one);

        // The distribution jumps as the scv reaches the inverse of a whole number, so the grid has a point on each
        // side.
        var jumps = Enumerable.Range(1, 100).SelectMany(order => (double[])[(1 - 1e-7) / order, 1.0 / order]);
        double previous = 0;
        double gapBefore = Gap(0);
        if (Math.Abs(gapBefore) < Exact)
        {
            return new(0, 1);
        }

        foreach (double scv in Scvs(Spread, 1.05).Concat(jumps).Order())
        {
            double gap = Gap(scv);
            double root = gap * gapBefore < 0 && previous > 0 ? Edge(scv, previous, 40, at => Gap(at) * gap > 0) : scv;
            if (Math.Abs(root == scv ? gap : Gap(root)) < Exact)
            {
                return new(root, 1);
            }

            previous = scv;
            gapBefore = gap;
        }

        return null;
    }

    private Moments? Nearest()
    {
        if (Miss(new(0, 1)) <= Tolerance)
        {
            return new(0, 1);
        }

        if (BestScv(1) is { Miss: <= Tolerance } usual)
        {
            return new(usual.At, 1);
        }

        // At a high scv the least possible factor is just under a half, and the distribution changes quickly near it.
        double[] lower =
        [
            .. Growing(0.02, 0.4, 1.3),
            .. Growing(1e-4, 0.12, 1.5).Select(gap => 0.5 - gap),
            .. Growing(0.5, 100, 1.15),
        ];
        double? down = LeastChange(-1, lower.Order());
        double? up = LeastChange(1, Growing(0.02, 2 * down ?? 1e4, 1.25));
        return (up < down || down is null ? 1 + up : 1 - down) is { } factor ? new(BestScv(factor).At, factor) : null;
    }

    // Below the default the order changes often, and a distribution that fits may lie between the points of the usual
    // grids.
    private Moments? NearestBelow() =>
        1 - LeastChange(-1, Enumerable.Range(1, 125).Select(n => 0.004 * n)) is { } factor
            ? new(BestScv(factor).At, factor)
            : null;

    // How far the factor must move from 1 in one direction.
    private double? LeastChange(int direction, IEnumerable<double> changes)
    {
        double MissAt(double change) => BestScv(1 + direction * change).Miss;

        double failed = 0;
        foreach (var (trial, _) in Walk(changes.Prepend(0), 8, MissAt))
        {
            if (trial.Miss <= Tolerance)
            {
                return Edge(trial.At, failed, 10, change => MissAt(change) <= Tolerance);
            }

            failed = trial.At;
        }

        return null;
    }

    // The bottom of the first dip that is within the tolerance, or else the least miss.
    private Trial BestScv(double factor)
    {
        var best = new Trial(0, double.PositiveInfinity);
        foreach (
            var (trial, isDip) in Walk(Scvs(Math.Max(1.01, Spread / 1.041), scvStep), 20, scv => Miss(new(scv, factor)))
        )
        {
            best = trial.Miss < best.Miss ? trial : best;
            if (isDip && best.Miss <= Tolerance)
            {
                break;
            }
        }

        return best;
    }

    // A given mean is kept exactly, since the load depends on it. Otherwise the scale splits the worst misses evenly.
    private double Miss(Moments shape) =>
        shape.Scv > 0 && !shape.IsWithinReach ? double.PositiveInfinity
        : Misses(shape) is var misses && HasMean ? misses.Max(miss => Math.Abs(miss - misses[0]))
        : (misses.Max() - misses.Min()) / 2;

    // The logarithm of each figure of the distribution with mean 1, over the given one.
    private double[] Misses(Moments shape)
    {
        var distribution = shape.ToDistribution(1);
        return Array.ConvertAll(
            figures,
            figure => (figure.Level is { } level ? LogQuantile(distribution, level) : 0) - Math.Log(figure.Time)
        );
    }

    /// <param name="Name">Its field.</param>
    /// <param name="Level">The share of times within it; null for the mean.</param>
    /// <param name="Time">Its value.</param>
    private sealed record Figure(string Name, double? Level, double Time);

    private readonly record struct Trial(double At, double Miss);

    private readonly record struct Moments(double Scv, double Factor)
    {
        public bool IsWithinReach =>
            Skewness <= Limits.Skewness && ErlangMixture.OrderBound(Scv, Skewness) <= HighestOrder;

        private double Skewness => Factor * 2 * Math.Sqrt(Scv);

        public ErlangMixture ToDistribution(double mean) => ErlangMixture.Fit(mean, Scv, Skewness);
    }
}
