using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Surrogate.Planning;

/// <summary>
/// Stands in for other stretches of a log's traffic. The log is cut into blocks of equal time, longer than its bursts,
/// and each resample counts every block some number of times.
/// </summary>
internal sealed class BlockBootstrap
{
    /// <summary>With no more, the blocks are too few to show how much the traffic varies.</summary>
    public const int FewestBlocks = 4;

    private const int MostBlocks = 32;
    private const int ResampleCount = 200;
    private const int FewestRequestsPerBlock = 25;

    // Blocks count as independent where their quarters are correlated by less than this.
    private const int Quarters = 4;
    private const double MostCorrelation = 0.4;

    /// <param name="log">The requests.</param>
    /// <param name="waits">Theirs in a replay, which show how long the bursts' effects last. NaN counts as 0.</param>
    public BlockBootstrap(RequestLog log, double[] waits)
    {
        int blocks = MostBlocks;
        while (blocks > FewestBlocks && !AreIndependent(log, waits, blocks))
        {
            blocks /= 2;
        }

        Edges = EdgesOf(log, blocks);
        var random = new ScalarRandom(1);
        Resamples = new double[ResampleCount][];
        foreach (ref double[] weights in Resamples.AsSpan())
        {
            weights = new double[blocks];
            for (int draw = 0; draw < blocks; draw++)
            {
                weights[(int)(random.Uniform() * blocks)]++;
            }
        }
    }

    /// <summary>The position of each block's first request, and then the number of requests.</summary>
    public int[] Edges { get; }

    public int Blocks => Edges.Length - 1;

    /// <summary>How often each resample holds each block.</summary>
    public double[][] Resamples { get; }

    /// <summary>
    /// How far above the log's own figure another stretch's stays, with this probability. Both stray from the long
    /// run, which doubles the variance; Student's t allows for the few blocks that it is known from.
    /// </summary>
    /// <param name="resampled">The figure in the resamples that have one.</param>
    /// <param name="probability">From 0.5 to below 1.</param>
    public double Reach(IEnumerable<double> resampled, double probability) =>
        resampled.Where(double.IsFinite).StandardDeviation() is > 0 and var deviation
            ? StudentT.InvCDF(0, 1, Blocks - 1, probability) * deviation * Math.Sqrt(2.0 * Blocks / (Blocks - 1))
            : 0;

    /// <summary>In each resample, the ratio of two sums that are known for each block.</summary>
    public double[] Ratios(double[] above, double[] below) =>
        Array.ConvertAll(Resamples, weights => Dot(weights, above) / Dot(weights, below));

    private static double Dot(double[] weights, double[] values)
    {
        double sum = 0;
        for (int block = 0; block < weights.Length; block++)
        {
            sum += weights[block] * values[block];
        }

        return sum;
    }

    private static int[] EdgesOf(RequestLog log, int blocks) =>
        [0, .. ScalarRandom.RunningSums(log.CountsPerWindow(blocks)).Select(sum => (int)sum)];

    // A slow swing hides under quick noise in the quarters, so the blocks themselves are tested too.
    private static bool AreIndependent(RequestLog log, double[] waits, int blocks) =>
        log.Count >= FewestRequestsPerBlock * blocks
        && Correlation(log, waits, Quarters * blocks) < MostCorrelation
        && Correlation(log, waits, blocks) < 1.5 / Math.Sqrt(blocks);

    // Of neighbouring windows, in their requests or in their waiting, whichever is the higher.
    private static double Correlation(RequestLog log, double[] waits, int windows)
    {
        int[] edges = EdgesOf(log, windows);
        double[] waiting = new double[windows];
        for (int window = 0; window < windows; window++)
        {
            foreach (double wait in waits.AsSpan(edges[window]..edges[window + 1]))
            {
                waiting[window] += wait > 0 ? wait : 0;
            }
        }

        return Math.Max(Lag1(log.CountsPerWindow(windows)), Lag1(waiting));
    }

    private static double Lag1(double[] series)
    {
        double mean = series.Average();
        double squares = series.Sum(value => (value - mean) * (value - mean));
        return squares > 0 ? series.Zip(series.Skip(1), (a, b) => (a - mean) * (b - mean)).Sum() / squares : 0;
    }
}
