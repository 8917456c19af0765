using System.Globalization;
using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// Makes a distribution of any percentiles. The time's logarithm is linear in the normal score between neighbours, and
/// goes on beyond both ends with the slope from the first to the last. Times are then clipped to the bounds. A mean is
/// met by bending everything between and beyond the percentiles, which themselves stay.
/// </summary>
internal sealed class PercentileRule
{
    // A bend of 1 makes a step, which only the limit of the possible means would need.
    private const double SharpestBend = 1 - 1e-6;

    private readonly Figure[] figures;
    private readonly double? min;
    private readonly double? max;

    private PercentileRule(Figure[] figures, double? min, double? max)
    {
        this.figures = figures;
        this.min = min;
        this.max = max;
    }

    /// <summary>What files call a percentile: p05, p50 or p99.9.</summary>
    public static string Name(double percent) => "p" + percent.ToString("00.##########", CultureInfo.InvariantCulture);

    public static Distribution Apply(IEnumerable<Figure> percentiles, double? mean, double? min, double? max)
    {
        var rule = new PercentileRule([.. percentiles.OrderBy(figure => figure.Percent)], min, max);
        rule.Check(mean);
        double slope = rule.figures.Length > 1 ? rule.SlopeFromFirstToLast() : rule.SlopeForMean(mean!.Value);
        var plain = rule.Curve(slope, 0);
        return mean is not { } wanted || Math.Abs(plain.Moment(1) / wanted - 1) < 1e-12
            ? PiecewiseLognormal.FromCurve(plain, mean)
            : PiecewiseLognormal.FromCurve(rule.BendTo(wanted, slope), wanted);
    }

    /// <summary>The mean of two or more percentiles that are in order, however far apart they lie.</summary>
    public static double MeanOf(IEnumerable<Figure> percentiles)
    {
        var rule = new PercentileRule([.. percentiles], null, null);
        return rule.Curve(rule.SlopeFromFirstToLast(), 0).Moment(1);
    }

    // The point between two others at which a test starts to pass.
    private static double Edge(double fails, double passes, Func<double, bool> test)
    {
        for (int step = 0; step < 60; step++)
        {
            double middle = (fails + passes) / 2;
            (fails, passes) = test(middle) ? (fails, middle) : (middle, passes);
        }

        return passes;
    }

    private void Check(double? mean)
    {
        if (figures.Length == 0 || (figures.Length == 1 && mean is null))
        {
            throw new InputException(
                "",
                "too few figures to tell the shape; give two percentiles, or one and the mean, as in "
                    + "{p50: 40ms, p99: 600ms}, or name a shape, as in {shape: uniform, min: 1s, max: 3s}"
            );
        }

        if (figures.Length > Limits.TablePercentiles)
        {
            throw new InputException(
                "",
                $"there are {figures.Length} percentiles; give at most {Limits.TablePercentiles}"
            );
        }

        Positive("mean", mean ?? 1);
        var before = new Figure("min", 0, Between("min", min ?? 0, 0, Limits.Magnitude));
        foreach (var figure in max is { } most ? figures.Append(new("max", 100, most)) : figures)
        {
            if (figure.Name != "max" && figure.Percent is not (>= 1e-6 and <= 100 - 1e-6))
            {
                throw new InputException(figure.Name, "there is no such percentile; it must lie between 0 and 100");
            }

            if (figure.Percent == before.Percent)
            {
                throw new InputException(figure.Name, $"it says the same as {before.Name}; keep one of them");
            }

            if (Positive(figure.Name, figure.Time) < before.Time)
            {
                throw new InputException(
                    figure.Name,
                    $"{Show(figure.Time)} is below {before.Name}, which is {Show(before.Time)}; "
                        + "it must be at least that"
                );
            }

            before = figure;
        }
    }

    private double SlopeFromFirstToLast() =>
        Math.Log(figures[^1].Time / figures[0].Time) / (figures[^1].Score - figures[0].Score);

    // The narrowest lognormal through the one percentile that has the mean. If none has, the nearest is bent later.
    private double SlopeForMean(double mean)
    {
        const double Step = 0.02;
        double Miss(double slope) => Math.Log(Curve(slope, 0).Moment(1) / mean);

        double[] slopes = [.. Enumerable.Range(0, 250).Select(i => i * Step)];
        double start = Miss(0);
        int crossed = Array.FindIndex(slopes, slope => Miss(slope) * start <= 0);
        return crossed switch
        {
            0 => 0,
            > 0 => Edge(slopes[crossed - 1], slopes[crossed], slope => Miss(slope) * start <= 0),
            _ => slopes.MinBy(slope => Math.Abs(Miss(slope))),
        };
    }

    private ScoreCurve BendTo(double mean, double slope)
    {
        double lowest = Curve(slope, -SharpestBend).Moment(1);
        double highest = max is null ? double.PositiveInfinity : Curve(slope, SharpestBend).Moment(1);
        if (mean < lowest || mean > highest)
        {
            string possible = max is null ? $"above {Show(lowest)}" : $"from {Show(lowest)} to {Show(highest)}";
            throw new InputException(
                "mean",
                $"{Show(mean)} is impossible beside these percentiles; it must be {possible}. "
                    + "Check that all the figures are of the same requests, or leave the mean out"
            );
        }

        return Curve(slope, Edge(-SharpestBend, SharpestBend, bend => !(Curve(slope, bend).Moment(1) < mean)));
    }

    // A bend above 0 makes each piece rise sooner and the upper tail steeper, by one ratio, and flattens the lower
    // tail.
    private ScoreCurve Curve(double slope, double bend)
    {
        List<double> scores = [figures[0].Score];
        List<double> times = [figures[0].Time];
        foreach (var (from, to) in figures.Zip(figures.Skip(1)))
        {
            if (bend != 0)
            {
                scores.Add(double.Lerp(from.Score, to.Score, (1 - bend) / 2));
                times.Add(Math.Min(to.Time, from.Time * Math.Pow(to.Time / from.Time, (1 + bend) / 2)));
            }

            scores.Add(to.Score);
            times.Add(to.Time);
        }

        double ratio = (1 + bend) / (1 - bend);
        double Tail(double factor) => slope > 0 ? slope * factor : Math.Max(0, factor - 1);
        return new ScoreCurve([.. scores], [.. times], Tail(1 / ratio), Tail(ratio)).Clip(min, max);
    }

    /// <param name="Name">Its field, for messages.</param>
    /// <param name="Percent">The share of times within it, from 0 to 100.</param>
    /// <param name="Time">Its value.</param>
    internal sealed record Figure(string Name, double Percent, double Time)
    {
        public double Score { get; } = Gaussian.Score(Percent / 100);
    }
}
