using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using Surrogate.Inference;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>A fitted process, and how it would have done on each of its rows without that row.</summary>
/// <param name="Process">What is stored.</param>
/// <param name="Kernel">Its settings.</param>
/// <param name="Rows">Those that it was fitted to.</param>
/// <param name="Misses">Each target, less what the other rows predict for it.</param>
/// <param name="Variances">The variance that it expects of each miss, apart from the label's noise.</param>
internal sealed record GaussianFit(
    GaussianProcess Process,
    Kernel Kernel,
    Observation[] Rows,
    double[] Misses,
    double[] Variances
);

/// <summary>
/// Fits Gaussian processes, as in chapters 2 and 5 of Rasmussen and Williams. Each row counts by its own noise.
/// </summary>
/// <param name="layout">Of the rows.</param>
/// <param name="features">How many of the first features count.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class GaussianProcessTrainer(RowLayout layout, int features, CancellationToken cancellation)
{
    /// <summary>The work grows with the cube of the rows, so any beyond these are left out.</summary>
    public const int MostRows = 4000;

    private const int Steps = 30;
    private const double FirstStep = 0.3;
    private const double LongestStep = 1.5;

    // Keeps the covariance far enough from singular, where labels are exact.
    private const double LeastNuggetShare = 1e-10;
    private const double LeastVariance = 1e-14;

    /// <summary>Tunes a kernel on the first rows, and fits with it.</summary>
    public GaussianFit Fit(IEnumerable<Observation> rows, int tuningRows) =>
        Fit(rows, Tune([.. rows.Take(tuningRows)]));

    public GaussianFit Fit(IEnumerable<Observation> all, Kernel kernel)
    {
        Observation[] rows = [.. all.Take(MostRows)];
        double mean = rows.Average(row => row.Target);
        var inverse = kernel.Invert(rows, cancellation);
        double[] weights = inverse.Times([.. rows.Select(row => row.Target - mean)]);
        double[] totals = [.. rows.Select((_, i) => 1 / inverse[i, i])];
        return new(
            new(
                layout,
                mean,
                kernel.InverseLengths,
                [.. rows.SelectMany(row => row.Features.Take(features))],
                [.. weights.Select(weight => weight * kernel.Signal)]
            ),
            kernel,
            rows,
            [.. weights.Zip(totals, (weight, total) => weight * total)],
            [.. totals.Zip(rows, (total, row) => Math.Max(total - kernel.NoiseFactor * row.Noise, kernel.Nugget))]
        );
    }

    // The settings are logarithms: the inverse lengths, the noise's factor, the signal, and the nugget's share of it.
    private static Kernel ToKernel(double[] settings) =>
        new(
            [.. settings[..^3].Select(each => (float)Math.Exp(each))],
            Math.Exp(settings[^2]),
            Math.Exp(settings[^2] + settings[^1]),
            Math.Exp(settings[^3])
        );

    // Climbs the marginal likelihood by resilient propagation, which needs only the gradient's signs.
    private Kernel Tune(Observation[] rows)
    {
        double variance = Math.Log(Math.Max(rows.Select(row => row.Target).PopulationVariance(), LeastVariance));
        Interval[] limits =
        [
            .. Enumerable.Repeat(new Interval(-7, 4.5), features),
            new(-2, 1),
            new(variance - 7, variance + 9),
            new(Math.Log(LeastNuggetShare), 3),
        ];
        double[] settings = [.. new double[features + 1], variance + 1, -7];
        double[] steps = [.. settings.Select(_ => FirstStep)];
        int[] before = new int[settings.Length];
        for (int step = 0; step < Steps; step++)
        {
            double[] gradient = Gradient(rows, ToKernel(settings));
            for (int i = 0; i < settings.Length; i++)
            {
                int sign = double.IsNaN(gradient[i]) ? 0 : Math.Sign(gradient[i]);
                int agreement = sign * before[i];
                steps[i] = Math.Min(
                    LongestStep,
                    steps[i]
                        * (
                            agreement > 0 ? 1.3
                            : agreement < 0 ? 0.5
                            : 1
                        )
                );
                before[i] = agreement < 0 ? 0 : sign;
                settings[i] = Math.Clamp(settings[i] + before[i] * steps[i], limits[i].Low, limits[i].High);
            }
        }

        return ToKernel(settings);
    }

    // Up to a positive factor for each setting: the sum of (weight × weight - inverse) × the covariance's derivative.
    [MethodImpl(Kernels.Hot)]
    private double[] Gradient(Observation[] rows, Kernel kernel)
    {
        double mean = rows.Average(row => row.Target);
        var inverse = kernel.Invert(rows, cancellation);
        double[] weights = inverse.Times([.. rows.Select(row => row.Target - mean)]);
        double[] gradient = new double[features + 3];
        for (int i = 0; i < rows.Length; i++)
        {
            double own = weights[i] * weights[i] - inverse[i, i];
            gradient[^2] += own * (1 + kernel.Nugget / kernel.Signal);
            gradient[^1] += own;
            gradient[^3] += own * rows[i].Noise;
            for (int j = 0; j < i; j++)
            {
                double distance = kernel.Distance(rows[i].Features, rows[j].Features);
                double pair = 2 * (weights[i] * weights[j] - inverse[i, j]) * Math.Exp(-distance);
                gradient[^2] += pair * (1 + distance + distance * distance / 3);
                for (int feature = 0; feature < features; feature++)
                {
                    double gap = rows[i].Features[feature] - rows[j].Features[feature];
                    gradient[feature] -= pair * (1 + distance) * gap * gap;
                }
            }
        }

        return gradient;
    }
}
