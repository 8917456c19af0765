using System.Runtime.Intrinsics;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// A part of a distribution that is no mix itself: one Erlang branch, say. Times are in the unit that it was made with.
/// </summary>
internal readonly struct SimplePart
{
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

        return sum;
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
            VectorMath.Exp(Vector256.Create(logs, i) + Vector256.Create((float)logMean)).CopyTo(times[i..]);
        }
    }

    /// <summary>The share of times beyond one, and how fast that falls with the time's logarithm.</summary>
    public (double Beyond, double Density) Tail(double time, double log)
    {
        if (logs is null)
        {
            return (time < Mean * (1 - 1e-12) ? 1 : 0, 0);
        }

        if (Order == 1)
        {
            double beyond = Math.Exp(-time / Mean);
            return (beyond, beyond * time / Mean);
        }

        var (score, slope) =
            Order > 0 ? ScoreLattice.LocateSmooth(logs, log - logMean) : ScoreLattice.Locate(logs, log - logMean);
        var (tails, densities) = ScoreLattice.Tail(Vector256.Create((float)score));
        return (Order > 0 ? tails[0] : 1 - source.Cdf(time * unit), Math.Abs(score) < 8 ? densities[0] * slope : 0);
    }

    /// <summary>
    /// What the lattice misses of the share beyond a time, where it rounds off a table's corner. A delay that varies
    /// by about <paramref name="delay"/> blurs the corner anyway.
    /// </summary>
    public double MissedCorner(double time, double delay)
    {
        if (source is not PiecewiseLognormal || !(time > 0))
        {
            return 0;
        }

        var (score, slope) = ScoreLattice.Locate(logs, Math.Log(time) - logMean);
        double blur = 2 * delay / time * slope / ScoreLattice.Step;
        return (Gaussian.Cdf(score) - source.Cdf(time * unit)) / (1 + blur * blur);
    }

    private double Beyond(double time) =>
        logs is null ? (time < Mean * (1 - 1e-12) ? 1 : 0)
        : Order == 1 ? Math.Exp(-time / Mean)
        : Order > 0 ? Tail(time, Math.Log(Math.Max(time, 1e-300))).Beyond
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
