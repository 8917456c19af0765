using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Integration;

namespace Surrogate.Solvers;

/// <summary>Polynomials of degree 16 on [-1, 1], as sums of Chebyshev's.</summary>
internal static class Chebyshev
{
    public const int Terms = 17;

    /// <summary>A Gauss rule of so many points integrates one polynomial times another's slope exactly.</summary>
    public const int Batch = 16;

    private const int Degree = Terms - 1;

    /// <summary>
    /// Where a piece is sampled, as shares of its length. The ends are included, so that neighbours meet.
    /// </summary>
    public static readonly double[] Points =
    [
        .. Enumerable.Range(0, Terms).Select(i => (1 - double.CosPi((double)i / Degree)) / 2),
    ];

    public static readonly double[] GaussPoints = new GaussLegendreRule(-1, 1, Batch).Abscissas;
    public static readonly double[] GaussWeights = new GaussLegendreRule(-1, 1, Batch).Weights;

    /// <summary>Row k gives coefficient k from the values at <see cref="Points"/>.</summary>
    public static readonly double[][] FromValues =
    [
        .. Enumerable
            .Range(0, Terms)
            .Select(k =>
                Enumerable
                    .Range(0, Terms)
                    .Select(i =>
                        2
                        * double.CosPi((double)k * (Degree - i) / Degree)
                        / Degree
                        / (i % Degree == 0 ? 2 : 1)
                        / (k % Degree == 0 ? 2 : 1)
                    )
                    .ToArray()
            ),
    ];

    [MethodImpl(Kernels.Hot)]
    public static double At(ReadOnlySpan<double> coefficients, double x)
    {
        double next = 0;
        double after = 0;
        for (int k = Degree; k > 0; k--)
        {
            (next, after) = (double.MultiplyAddEstimate(2 * x, next, coefficients[k] - after), next);
        }

        return coefficients[0] + x * next - after;
    }

    /// <summary>The values at a <see cref="Batch"/> of points.</summary>
    [MethodImpl(Kernels.Hot)]
    public static void At(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> points, Span<double> values)
    {
        for (int i = 0; i < Batch; i += 8)
        {
            Vector256<double> x = 2 * Vector256.Create(points[i..]);
            Vector256<double> y = 2 * Vector256.Create(points[(i + 4)..]);
            Vector256<double> nextX = default;
            Vector256<double> afterX = default;
            Vector256<double> nextY = default;
            Vector256<double> afterY = default;
            for (int k = Degree; k > 0; k--)
            {
                var term = Vector256.Create(coefficients[k]);
                (nextX, afterX) = (Vector256.MultiplyAddEstimate(x, nextX, term - afterX), nextX);
                (nextY, afterY) = (Vector256.MultiplyAddEstimate(y, nextY, term - afterY), nextY);
            }

            (Vector256.Create(coefficients[0]) + 0.5 * x * nextX - afterX).CopyTo(values[i..]);
            (Vector256.Create(coefficients[0]) + 0.5 * y * nextY - afterY).CopyTo(values[(i + 4)..]);
        }
    }

    /// <summary>
    /// Adds to each of <paramref name="sums"/> its polynomial's weighted sum over a <see cref="Batch"/> of points.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public static void Project(ReadOnlySpan<double> points, ReadOnlySpan<double> weights, Span<double> sums)
    {
        for (int i = 0; i < Batch; i += 8)
        {
            Vector256<double> x = Vector256.Create(points[i..]);
            Vector256<double> y = Vector256.Create(points[(i + 4)..]);
            Vector256<double> nowX = Vector256.Create(weights[i..]);
            Vector256<double> nowY = Vector256.Create(weights[(i + 4)..]);
            Vector256<double> lastX = x * nowX;
            Vector256<double> lastY = y * nowY;
            x = 2 * x;
            y = 2 * y;
            for (int k = 0; k < Terms; k++)
            {
                sums[k] += Vector256.Sum(nowX + nowY);
                (nowX, lastX) = (x * nowX - lastX, nowX);
                (nowY, lastY) = (y * nowY - lastY, nowY);
            }
        }
    }

    public static double[] Slope(ReadOnlySpan<double> coefficients)
    {
        double[] slope = new double[Terms + 1];
        for (int k = Degree; k > 0; k--)
        {
            slope[k - 1] = slope[k + 1] + 2 * k * coefficients[k];
        }

        slope[0] /= 2;
        return slope;
    }
}
