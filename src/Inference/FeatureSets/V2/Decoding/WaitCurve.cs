using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// The distribution of a delayed request's wait: its log quantiles on the <see cref="ScoreLattice"/>. The learner gives
/// how far they rise between knots, so they are always in order, and the mean sets their level.
/// </summary>
internal static class WaitCurve
{
    /// <summary>At every second score of the lattice, from -2 to 4.</summary>
    public const int Knots = 13;

    public const int FirstKnot = 17;

    public const float SteepestRise = 2.5f;

    /// <summary>The share of waits within each knot.</summary>
    public static double[] Levels { get; } = AtKnots(Gaussian.Cdf);

    public static double[] ExponentialRises { get; } =
        AtKnots(score =>
            Math.Log(Math.Log(Gaussian.Cdf(-score - 2 * ScoreLattice.Step)) / Math.Log(Gaussian.Cdf(-score)))
        );

    public static double ScoreOfKnot(int knot) => ScoreLattice.ScoreAt(FirstKnot + 2 * knot);

    /// <summary>Fills in the log quantiles of a wait whose mean is 1.</summary>
    public static void Build(in ClassApproximation approximation, ReadOnlySpan<float> outputs, Span<float> logs)
    {
        Span<float> rises = stackalloc float[16];
        for (int i = 0; i < rises.Length; i += Vector256<float>.Count)
        {
            FusedMath
                .Exp(Vector256.Max(Vector256.Create(outputs[(Outputs.Rise + i)..]), Vector256.Create(-12f)))
                .CopyTo(rises[i..]);
        }

        Join(approximation, rises[..(Knots - 1)], logs);
    }

    /// <summary>The wait's logarithm at any score.</summary>
    public static double LogAt(ReadOnlySpan<float> logs, double score)
    {
        double place = Math.Clamp((score - ScoreLattice.First) / ScoreLattice.Step, 0, ScoreLattice.Count - 1.001);
        return double.Lerp(logs[(int)place], logs[(int)place + 1], place - (int)place);
    }

    private static void Join(in ClassApproximation approximation, Span<float> rises, Span<float> logs)
    {
        for (int i = 0; i < rises.Length; i++)
        {
            rises[i] = Math.Min(rises[i] * approximation.Rises[i], SteepestRise);
        }

        for (int i = 0; i <= FirstKnot; i++)
        {
            logs[i] = (i - FirstKnot) * rises[0] / 2;
        }

        // Halfway between two knots, the curve bends as a cubic through four would.
        for (int i = 0, at = FirstKnot; i < rises.Length; i++, at += 2)
        {
            float bend = (rises[Math.Max(0, i - 1)] - rises[Math.Min(rises.Length - 1, i + 1)]) / 16;
            logs[at + 1] = logs[at] + rises[i] / 2 + Math.Clamp(bend, -rises[i] / 4, rises[i] / 4);
            logs[at + 2] = logs[at] + rises[i];
        }

        for (int i = FirstKnot + 2 * Knots - 1; i < logs.Length; i++)
        {
            logs[i] = logs[i - 1] + rises[^1] / 2;
        }

        var vectors = MemoryMarshal.Cast<float, Vector256<float>>(logs);
        var weights = MemoryMarshal.Cast<float, Vector256<float>>(ScoreLattice.Weights.AsSpan());
        Vector256<float> mean = default;
        for (int i = 0; i < vectors.Length; i++)
        {
            mean += weights[i] * FusedMath.Exp(vectors[i]);
        }

        var shift = Vector256.Create(MathF.Log(Vector256.Sum(mean)));
        foreach (ref var vector in vectors)
        {
            vector -= shift;
        }
    }

    private static double[] AtKnots(Func<double, double> ofScore)
    {
        double[] values = new double[Knots];
        for (int knot = 0; knot < Knots; knot++)
        {
            values[knot] = ofScore(ScoreOfKnot(knot));
        }

        return values;
    }
}
