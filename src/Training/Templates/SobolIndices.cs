using MathNet.Numerics.Statistics;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>Each input's share of a function's variance.</summary>
/// <param name="Alone">The first-order indices: what each input explains by itself.</param>
/// <param name="Total">With all that it explains together with others.</param>
internal sealed record SobolIndices(double[] Alone, double[] Total)
{
    private const int Samples = 4096;

    /// <summary>By Jansen's estimators, on pairs of points that share all inputs but one, or only that one.</summary>
    /// <param name="function">NaN where it has no value. Such points are left out.</param>
    /// <param name="draw">Gives a point of independent inputs.</param>
    /// <param name="seed">Fixes the points.</param>
    public static SobolIndices Of(Func<double[], double> function, Func<ScalarRandom, double[]> draw, ulong seed)
    {
        var random = new ScalarRandom(seed);
        double[][] first = [.. Enumerable.Range(0, Samples).Select(_ => draw(random))];
        double[][] second = [.. Enumerable.Range(0, Samples).Select(_ => draw(random))];
        double[] atFirst = [.. first.Select(function)];
        double[] atSecond = [.. second.Select(function)];
        double variance = atFirst.Concat(atSecond).Where(double.IsFinite).Variance();
        var indices = new SobolIndices(new double[first[0].Length], new double[first[0].Length]);
        for (int input = 0; input < indices.Total.Length && variance > 1e-12; input++)
        {
            double[] mixed =
            [
                .. first.Zip(second, (one, other) => function([.. one[..input], other[input], .. one[(input + 1)..]])),
            ];
            indices.Total[input] = Math.Min(1, HalfSquare(atFirst, mixed) / variance);

            // What changing all the other inputs leaves in common, against what changing every input does.
            double alone = (HalfSquare(atSecond, atFirst) - HalfSquare(atSecond, mixed)) / variance;
            indices.Alone[input] = Math.Clamp(alone, 0, indices.Total[input]);
        }

        return indices;
    }

    private static double HalfSquare(double[] one, double[] other) =>
        one.Zip(other, (a, b) => (a - b) * (a - b) / 2).Where(double.IsFinite).DefaultIfEmpty().Average();
}
