using System.Runtime.Intrinsics;
using Surrogate.Solvers;
using static Surrogate.Inference.FusedMath;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// A part of a distribution that is no mix itself: one Erlang branch, say. Times are in the unit that it was made with.
/// </summary>
internal readonly struct SimplePart
{
    // Up to this order, an Erlang's own series is quicker than its table.
    private const int LongestSeries = 24;

    // A time that was rounded to a float still reaches a constant or a cap that it was equal to.
    private const float Rounding = 1 + 2e-7f;

    private readonly Distribution source;
    private readonly double unit;

    // The log quantiles over the mean; null for a constant.
    private readonly float[]? logs;
    private readonly double logMean;

    private SimplePart(double share, Distribution source, double mean, double unit, double order)
    {
        Share = share;
        this.source = source;
        this.unit = unit;
        Mean = mean / unit;
        logMean = Math.Log(Mean);
        Order = order;
        logs =
            source.IsConstant ? null
            : order > 0 ? ScoreLattice.OfGamma(order)
            : Tabulate(source);
    }

    public double Share { get; }

    public double Mean { get; }

    /// <summary>A gamma's order; infinite for a constant, and 0 for any other shape.</summary>
    public double Order { get; }

    /// <summary>Whether its density jumps somewhere.</summary>
    public bool HasCorners => logs is null || HasKnots || source is UniformShape;

    /// <summary>Whether it is a table whose quantiles bend at its rows, and not a plain lognormal.</summary>
    public bool HasKnots =>
        source is PiecewiseLognormal { Curve: var curve } && (curve.Pieces > 2 || curve.LowSlope != curve.HighSlope);

    /// <summary>No time is longer.</summary>
    public double Longest =>
        source switch
        {
            { IsConstant: true } => Mean,
            UniformShape uniform => uniform.Most / unit,
            PiecewiseLognormal { Curve: { HighSlope: 0 } curve } => curve.Times[^1] / unit,
            _ => double.PositiveInfinity,
        };

    public static SimplePart[] Of(Distribution distribution, double unit, double share = 1) =>
        distribution switch
        {
            MixedShape mix => OfMix(mix, unit, share),
            { IsConstant: true } => [new(share, distribution, distribution.Mean, unit, double.PositiveInfinity)],
            ErlangMixture { LongShare: > 0 } two =>
            [
                new(share * (1 - two.LongShare), two, two.ShortMean, unit, two.Order),
                new(share * two.LongShare, two, two.LongMean, unit, two.Order),
            ],
            ErlangMixture erlang => [new(share, erlang, erlang.Mean, unit, erlang.Order)],
            _ => [new(share, distribution, distribution.Mean, unit, (distribution as GammaShape)?.Order ?? 0)],
        };

    /// <summary>The share of times beyond one.</summary>
    public static double Survival(SimplePart[] parts, double time)
    {
        double sum = 0;
        foreach (ref readonly var part in parts.AsSpan())
        {
            sum += part.Share * part.Beyond(time);
        }

        // Rounded shares can add up to a hair over 1.
        return Math.Min(sum, 1);
    }

    /// <summary>Fills in the quantile at each score of the lattice.</summary>
    public void WriteQuantiles(Span<float> times)
    {
        if (logs is null)
        {
            times.Fill((float)Mean);
            return;
        }

        for (int i = 0; i < ScoreLattice.Count; i += Vector256<float>.Count)
        {
            Exp(Vector256.Create(logs, i) + Vector256.Create((float)logMean)).CopyTo(times[i..]);
        }
    }

    /// <summary>The share of times beyond each of some, and how fast that falls with the time's logarithm.</summary>
    public (Vector256<float> Beyond, Vector256<float> Density) Tails(in TimeLanes at)
    {
        if (logs is null)
        {
            return (Vector256.LessThan(at.Times * Rounding, All((float)Mean)) & All(1), default);
        }

        int order = (int)Math.Min(Order, LongestSeries);
        if (order != Order || order == 0)
        {
            return TailsFromScores(at);
        }

        var x = Vector256.MinNative(at.Times * (float)(Order / Mean), All(75));
        var term = ExpWithin(-x);
        var sum = term;
        for (int i = 1; i < order; i++)
        {
            term *= x * (1f / i);
            sum += term;
        }

        return (sum, term * x);
    }

    /// <summary>
    /// What the lattice misses of the share beyond each time, where it rounds off a table's knot. The times include
    /// <paramref name="delays"/>, which vary by about as much, and so blur the knot anyway.
    /// </summary>
    public Vector256<float> MissedCorners(in TimeLanes at, Vector256<float> delays)
    {
        var served = Vector256.MaxNative(at.Times - delays, All(1e-25f));
        var (rounded, exact, slopes) = Scores(new(served, Log(served), at.Wanted));
        var blur = delays / served * slopes * (2 / ScoreLattice.Step);
        return (NormalTail(exact).Beyond - NormalTail(rounded).Beyond) / Fma(blur, blur, All(1));
    }

    private (Vector256<float> Beyond, Vector256<float> Density) TailsFromScores(in TimeLanes at)
    {
        var (rounded, exact, slopes) = Scores(at);
        var (beyond, height) = NormalTail(exact);
        return (beyond, height * slopes & Vector256.LessThan(Vector256.Abs(rounded), All(8)));
    }

    // The normal score of each time, by the lattice and by the distribution itself, and its slope.
    private (Vector256<float> Rounded, Vector256<float> Exact, Vector256<float> Slopes) Scores(in TimeLanes at)
    {
        Span<float> rounded = stackalloc float[TimeLanes.Count];
        Span<float> exact = stackalloc float[TimeLanes.Count];
        Span<float> slopes = stackalloc float[TimeLanes.Count];
        for (uint left = at.Wanted; left != 0; left &= left - 1)
        {
            int lane = (int)uint.TrailingZeroCount(left);
            double log = at.Logs[lane] - logMean;
            double time = at.Times[lane] * unit * Rounding;
            var (score, slope) = Order > 0 ? ScoreLattice.LocateSmooth(logs, log) : ScoreLattice.Locate(logs, log);
            rounded[lane] = (float)score;
            slopes[lane] = (float)slope;
            exact[lane] = (float)(
                Order > 0 ? score
                : source is PiecewiseLognormal { Curve: var curve } ? curve.ScoreOf(time)
                : Gaussian.Score(source.Cdf(time))
            );
        }

        return (Vector256.Create<float>(rounded), Vector256.Create<float>(exact), Vector256.Create<float>(slopes));
    }

    private double Beyond(double time) =>
        logs is null ? (time < Mean * (1 - 1e-12) ? 1 : 0)
        : Order == 1 ? Math.Exp(-time / Mean)
        : Order > 0 ? Gaussian.Cdf(-ScoreLattice.LocateSmooth(logs, Math.Log(Math.Max(time, 1e-300)) - logMean).Score)
        : 1 - source.Cdf(time * unit);

    private static SimplePart[] OfMix(MixedShape mix, double unit, double share) =>
        [.. mix.Parts.SelectMany(p => Of(p.Part, unit, share * p.Share))];

    private static float[] Tabulate(Distribution shape)
    {
        switch (shape)
        {
            case WeibullShape weibull:
                double shift = Math.Log(weibull.Scale / weibull.Mean);
                return Array.ConvertAll(ScoreLattice.OfGamma(1), log => (float)(shift + weibull.Power * log));
            case PiecewiseLognormal { Curve: var curve }:
                return Tabulate(curve, shape.Mean);
            default:
                return ScoreLattice.Tabulate(score => Math.Log(shape.Quantile(Gaussian.Cdf(score)) / shape.Mean));
        }
    }

    private static float[] Tabulate(ScoreCurve curve, double mean)
    {
        float[] logs = new float[ScoreLattice.Count];
        for (int piece = 0, i = 0; piece < curve.Pieces; piece++)
        {
            int knot = Math.Max(0, piece - 1);
            double start = Math.Log(curve.Times[knot] / mean);
            double slope = curve.Slope(piece);
            for (double end = curve.Bounds(piece).High; i < logs.Length && ScoreLattice.ScoreAt(i) < end; i++)
            {
                logs[i] = (float)(start + slope * (ScoreLattice.ScoreAt(i) - curve.Scores[knot]));
            }
        }

        return logs;
    }
}
