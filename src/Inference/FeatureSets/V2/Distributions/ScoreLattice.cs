using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>The normal scores at which distributions are tabulated, as the logarithms of their quantiles.</summary>
internal static class ScoreLattice
{
    public const int Count = 56;
    public const float First = -6.25f;
    public const float Step = 0.25f;

    // From this order on, Wilson and Hilferty's cube is within 0.05% of a gamma's quantile up to the 99.99th.
    private const double LeastNormalOrder = 40;

    // Inverting a gamma takes longer than a whole answer, so orders from e^-5.5 on lie between some that are kept.
    private const double FirstLogOrder = -5.5;
    private const double LogOrderStep = 0.125;

    private static readonly float[]?[] Erlangs = new float[]?[(int)LeastNormalOrder];
    private static readonly float[]?[] KeptGammas = new float[]?[80];

    /// <summary>The probability that each score stands for.</summary>
    public static float[] Weights { get; } = Tabulate(score => Step * Density(score));

    public static double ScoreAt(int index) => First + Step * index;

    public static double Density(double score) => Math.Exp(-score * score / 2) / Constants.Sqrt2Pi;

    public static float[] Tabulate(Func<double, double> ofScore)
    {
        float[] values = new float[Count];
        for (int i = 0; i < Count; i++)
        {
            values[i] = (float)ofScore(ScoreAt(i));
        }

        return values;
    }

    /// <summary>The log quantiles of a gamma distribution of mean 1.</summary>
    public static float[] OfGamma(double order) =>
        order >= LeastNormalOrder ? OfNearlyNormalGamma(order)
        : double.IsInteger(order) ? Erlangs[(int)order] ??= InvertGamma(order)
        : InterpolateGamma(order);

    /// <summary>The values at the scores just below some places.</summary>
    public static Vector256<float> LookUp(ReadOnlySpan<float> values, Vector256<float> places)
    {
        var at = Vector256.Clamp(Vector256.ConvertToInt32Native(places), default, Vector256.Create(Count - 1));
        return Vector256.Create(
            values[at[0]],
            values[at[1]],
            values[at[2]],
            values[at[3]],
            values[at[4]],
            values[at[5]],
            values[at[6]],
            values[at[7]]
        );
    }

    /// <summary>The score at which rising log quantiles reach a value, and the score's slope there.</summary>
    public static (double Score, double Slope) Locate(ReadOnlySpan<float> logs, double log)
    {
        var limit = Vector256.Create((float)log);
        Vector256<int> passed = default;
        foreach (var some in MemoryMarshal.Cast<float, Vector256<float>>(logs[..Count]))
        {
            passed -= Vector256.LessThanOrEqual(some, limit).AsInt32();
        }

        int below = Math.Clamp(Vector256.Sum(passed) - 1, 0, Count - 2);
        double rise = Math.Max(logs[below + 1] - logs[below], 1e-9);
        return (ScoreAt(below) + Step * (log - logs[below]) / rise, Step / rise);
    }

    /// <summary>As <see cref="Locate"/>, through a parabola, for quantiles that are known to be smooth.</summary>
    public static (double Score, double Slope) LocateSmooth(ReadOnlySpan<float> logs, double log)
    {
        var (score, slope) = Locate(logs, log);
        double place = (score - First) / Step;
        if (place is > 1 and < Count - 2)
        {
            int below = (int)place;
            double bend = (logs[below + 2] - logs[below + 1] - logs[below] + logs[below - 1]) / 2;
            score += slope * bend * (place - below) * (1 - place + below) / 2;
        }

        return (score, slope);
    }

    private static float[] OfNearlyNormalGamma(double order)
    {
        float[] logs = new float[Count];
        double spread = 1 / (3 * Math.Sqrt(order));
        for (int i = 0; i < Count; i++)
        {
            logs[i] = (float)(3 * Math.Log(1 - spread * spread + spread * ScoreAt(i)));
        }

        return logs;
    }

    // The cubic through the four nearest kept orders.
    private static float[] InterpolateGamma(double order)
    {
        double place = (Math.Log(order) - FirstLogOrder) / LogOrderStep;
        if (place < 1)
        {
            return InvertGamma(order);
        }

        float t = (float)(place - (int)place);
        ReadOnlySpan<float> weights =
        [
            -t * (t - 1) * (t - 2) / 6,
            (t + 1) * (t - 1) * (t - 2) / 2,
            -(t + 1) * t * (t - 2) / 2,
            (t + 1) * t * (t - 1) / 6,
        ];
        float[] logs = new float[Count];
        for (int i = 0, kept = (int)place - 1; i < weights.Length; i++, kept++)
        {
            float[] near = KeptGammas[kept] ??= InvertGamma(Math.Exp(FirstLogOrder + kept * LogOrderStep));
            for (int at = 0; at < Count; at += Vector256<float>.Count)
            {
                (Vector256.Create(logs, at) + Vector256.Create(near, at) * weights[i]).CopyTo(logs, at);
            }
        }

        return logs;
    }

    // Newton's method on the logarithm of the nearer tail, each quantile starting from the one above it.
    private static float[] InvertGamma(double order)
    {
        float[] logs = new float[Count];
        double logGamma = SpecialFunctions.GammaLn(order);
        double log = Math.Log(order + 7 * Math.Sqrt(order) + 20);
        for (int i = Count - 1; i >= 0; i--)
        {
            double score = ScoreAt(i);
            double wanted = Math.Log(Gaussian.Cdf(-Math.Abs(score)));
            double small = (Math.Log(Gaussian.Cdf(score)) + logGamma + Math.Log(order)) / order;
            double step = 1;
            for (int round = 0; round < 60 && Math.Abs(step) > 1e-3 && small > -12; round++)
            {
                double x = Math.Exp(log);
                double tail =
                    score > 0
                        ? SpecialFunctions.GammaUpperRegularized(order, x)
                        : SpecialFunctions.GammaLowerRegularized(order, x);
                step = (wanted - Math.Log(tail)) * tail / Math.Exp(order * log - x - logGamma) * (score > 0 ? -1 : 1);
                log = Math.Max(small, log + Math.Clamp(step, -3, 3));
            }

            log = small > -12 ? log : small;
            logs[i] = (float)(log - Math.Log(order));
        }

        return logs;
    }
}
