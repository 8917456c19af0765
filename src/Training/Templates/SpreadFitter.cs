using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>
/// Learns how large a figure's error is likely to be at each point. A Gaussian process expects one smoothness
/// everywhere, so its own variance is rescaled by how its misses nearby compare with what it expected of them.
/// </summary>
internal static class SpreadFitter
{
    private const int Rows = 600;
    private const int Neighbours = 40;

    // The process's own variance counts for as much as this many misses that have no noise.
    private const double PriorWeight = 3;
    private const double LeastRatio = 0.1;

    /// <summary>Gives the logarithm of the error's standard deviation.</summary>
    public static GaussianProcess Fit(GaussianFit fit, GaussianProcessTrainer processes)
    {
        int stride = (fit.Rows.Length + Rows - 1) / Rows;
        Observation[] spreads =
        [
            .. Enumerable
                .Range(0, fit.Rows.Length)
                .Where(i => i % stride == 0)
                .Select(i => new Observation(
                    fit.Rows[i].Features,
                    Math.Log(fit.Variances[i] * RatioAt(fit, i)) / 2,
                    0
                )),
        ];
        return processes.Fit(spreads, TemplateRows.RoughRows).Process;
    }

    // Each squared miss, less its label's noise, estimates the ratio. One that is mostly noise says little.
    private static double RatioAt(GaussianFit fit, int row)
    {
        double[] distances = [.. fit.Rows.Select(other => fit.Kernel.Distance(fit.Rows[row].Features, other.Features))];
        int[] nearest = [.. Enumerable.Range(0, distances.Length)];
        Array.Sort(distances, nearest);
        double sum = PriorWeight;
        double weights = PriorWeight;
        foreach (int i in nearest.Take(Neighbours))
        {
            double noise = fit.Kernel.NoiseFactor * fit.Rows[i].Noise;
            double weight = Math.Pow(fit.Variances[i] / (fit.Variances[i] + noise), 2);
            sum += weight * (fit.Misses[i] * fit.Misses[i] - noise) / fit.Variances[i];
            weights += weight;
        }

        return Math.Max(LeastRatio, sum / weights);
    }
}
