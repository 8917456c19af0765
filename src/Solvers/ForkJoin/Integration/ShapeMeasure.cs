using MathNet.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// A real shape in the integration's form: its atoms, its kinks, and a tail that keeps its digits far out.
/// </summary>
internal static class ShapeMeasure
{
    // A gamma or a Weibull can have a density without bound at 0. Below this share of the mean, it is taken as level.
    private const double Instant = 1e-8;

    public static TimeMeasure Of(Shape shape, double reuse, Work work)
    {
        return shape switch
        {
            MixedShape mix => TimeAlgebra.Mix(
                [.. mix.Parts.Select(each => (TimeAlgebra.Of(each.Part, reuse, work), each.Share))],
                reuse,
                work
            )!,
            UniformShape uniform => Fit(time => 1 - uniform.Cdf(time), []),
            GammaShape gamma => FitFromInstant(time =>
                SpecialFunctions.GammaUpperRegularized(gamma.Order, time * gamma.Order / gamma.Mean)
            ),
            WeibullShape weibull => FitFromInstant(time =>
                Math.Exp(-Math.Pow(time / weibull.Scale, 1 / weibull.Power))
            ),
            PiecewiseLognormal { Curve: var curve } => Fit(time => SmoothTail(curve, time), [.. Atoms(curve)]),
            _ => throw new NotSupportedException($"The integration has not been taught {shape.GetType().Name}."),
        };

        TimeMeasure FitFromInstant(Func<double, double> tail)
        {
            double first = Instant * shape.Mean;
            return Fit(
                time => time < first ? double.Lerp(1, tail(first), time / first) : tail(time),
                [new(first, 1 - tail(first), 1)]
            );
        }

        TimeMeasure Fit(Func<double, double> tail, Breakpoint[] own)
        {
            var kinks = shape.Corners.Append(0).Select(time => new Breakpoint(time, 1, 1));
            return TimeAlgebra.Fit(tail, Breakpoints.Merge(own.Concat(kinks)), shape.Mean, reuse, work);
        }
    }

    /// <summary>The times that have a probability of their own.</summary>
    public static IEnumerable<double> AtomTimes(Distribution distribution) =>
        distribution switch
        {
            { IsConstant: true } => [distribution.Mean],
            MixedShape mix => mix.Parts.SelectMany(each => AtomTimes(each.Part)),
            PiecewiseLognormal table => Atoms(table.Curve).Select(atom => atom.Time),
            _ => [],
        };

    private static IEnumerable<Breakpoint> Atoms(ScoreCurve curve) =>
        from piece in Enumerable.Range(0, curve.Pieces)
        where curve.Slope(piece) == 0
        let bounds = curve.Bounds(piece)
        select new Breakpoint(curve.Times[Math.Max(0, piece - 1)], Gaussian.Between(bounds.Low, bounds.High), 0);

    // The probability of a longer time, without the atoms.
    private static double SmoothTail(ScoreCurve curve, double time)
    {
        double score = time > 0 ? curve.ScoreOf(time) : double.NegativeInfinity;
        double sum = 0;
        for (int piece = 0; piece < curve.Pieces; piece++)
        {
            var (low, high) = curve.Bounds(piece);
            sum += high > score && curve.Slope(piece) > 0 ? Gaussian.Between(Math.Max(low, score), high) : 0;
        }

        return sum;
    }
}
