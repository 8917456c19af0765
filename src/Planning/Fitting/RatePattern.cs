using MathNet.Numerics.Statistics;

namespace Surrogate.Planning;

/// <summary>
/// A rate that changes slowly over a log, which no one steady system describes. Rates are per second.
/// </summary>
internal sealed record Drift(double Lowest, double Highest, double Seconds);

/// <summary>What a log's counts over time say of its rate.</summary>
internal static class RatePattern
{
    private const int WindowsPerBlock = 6;
    private const double ShortestFineWindow = 120;

    /// <summary>Null unless the rate changes both by much, and by more than its quick ups and downs explain.</summary>
    public static Drift? FindDrift(RequestLog log)
    {
        // A cycle shorter than a block hides within it, so a long log is looked at more finely too.
        for (
            int windows = 48;
            log.Count >= 2 * windows && (windows == 48 || log.Seconds / windows >= ShortestFineWindow);
            windows *= 8
        )
        {
            double[] counts = log.CountsPerWindow(windows);
            double[] blocks = [.. counts.Chunk(WindowsPerBlock).Select(block => block.Average())];
            double quick = counts.Zip(counts.Skip(1), (a, b) => (a - b) * (a - b) / 2).Average();
            double mean = counts.Average();
            bool isSlow = WindowsPerBlock * blocks.Variance() > 4 * quick;
            if (isSlow && (blocks.Max() > 1.5 * mean || blocks.Max() > 2 * blocks.Min()))
            {
                double seconds = log.Seconds / windows;
                return new(blocks.Min() / seconds, blocks.Max() / seconds, seconds * WindowsPerBlock);
            }
        }

        return null;
    }

    /// <summary>The variance over the mean of the counts in so many windows; 1 for random arrivals.</summary>
    public static double Dispersion(RequestLog log, int windows) =>
        log.CountsPerWindow(windows).Variance() * windows / log.Count;

    /// <summary>
    /// Whether the gaps, and the counts over short and long windows, are within three standard errors of Poisson's.
    /// </summary>
    public static bool LooksRandom(RequestLog log)
    {
        bool CountsAgree(int windows) =>
            windows < 8 || Math.Abs(Dispersion(log, windows) - 1) <= 3 * Math.Sqrt(2.0 / (windows - 1));

        return Math.Abs(SampleMoments.GapScv(log) - 1) <= 3 * 2 / Math.Sqrt(log.Count)
            && CountsAgree(Math.Min(log.Count / 20, 10_000))
            && CountsAgree(Math.Min(log.Count / 20, 24));
    }
}
