namespace Surrogate.Solvers;

/// <summary>What a pilot run shows of a system.</summary>
/// <param name="WarmUp">The customers that it takes to forget its start.</param>
/// <param name="Memory">For how many customers its congestion stays correlated.</param>
/// <param name="Congestion">The mean congestion.</param>
/// <param name="Variability">That mean's standard error, times the root of the customers behind it.</param>
internal readonly record struct Settling(long WarmUp, double Memory, double Congestion, double Variability)
{
    private const int Points = 128;
    private const int ShortestChunk = 128;
    private const int ShortestWarmUp = 2048;
    private const double LongestMemoryInChunks = 3;

    /// <summary>
    /// Watches a run's congestion, and doubles the run until it is long beside its own correlation time.
    /// </summary>
    /// <param name="advance">Runs that many more customers, and gives their summed congestion.</param>
    /// <param name="knownMemory">A lower bound from the system's parameters.</param>
    /// <param name="longest">The pilot's budget.</param>
    public static Settling Measure(Func<long, double> advance, double knownMemory, long longest)
    {
        double[] series = new double[Points];
        for (long chunk = ShortestChunk, filled = 0; ; chunk *= 2, filled = Points / 2)
        {
            for (long i = filled; i < Points; i++)
            {
                series[i] = advance(chunk);
            }

            int transient = Transient(series);
            var (mean, variance, correlation) = Describe(series.AsSpan(transient));
            long length = chunk * Points;
            bool settled = transient < Points / 4 && correlation <= LongestMemoryInChunks && length >= 3 * knownMemory;
            if (settled || 2 * length > longest)
            {
                // A series that is short beside its correlation time understates it.
                double memory = Math.Max(
                    knownMemory,
                    correlation * chunk * (correlation > LongestMemoryInChunks ? 2 : 1)
                );

                // Beyond a few memories, the rule for the transient only chases noise.
                double warmUp = Math.Min(length, Math.Clamp(2.0 * transient * chunk, 5 * memory, 20 * memory));
                long rounded = Math.Max(ShortestWarmUp, (long)Math.Ceiling(warmUp / ShortestChunk) * ShortestChunk);
                return new(rounded, memory, mean / chunk, Math.Sqrt(2 * correlation * variance / chunk));
            }

            for (int i = 0; i < Points / 2; i++)
            {
                series[i] = series[2 * i] + series[2 * i + 1];
            }
        }
    }

    // White's marginal standard error rule: cut where the mean of the rest is the most precise.
    private static int Transient(double[] series)
    {
        double sum = 0;
        double squares = 0;
        double least = double.MaxValue;
        int best = 0;
        for (int cut = Points - 1; cut >= 0; cut--)
        {
            double value = series[cut] - series[^1];
            double kept = Points - cut;
            sum += value;
            squares += value * value;
            double error = (squares - sum * sum / kept) / (kept * kept);
            if (cut <= Points / 2 && error <= least)
            {
                least = error;
                best = cut;
            }
        }

        return best;
    }

    // The correlation time is a half plus the autocorrelations up to the first that is not positive.
    private static (double Mean, double Variance, double CorrelationTime) Describe(ReadOnlySpan<double> series)
    {
        double mean = 0;
        double variance = 0;
        double time = 0.5;
        foreach (double value in series)
        {
            mean += value / series.Length;
        }

        for (int lag = 0; lag < series.Length; lag++)
        {
            double covariance = 0;
            for (int i = lag; i < series.Length; i++)
            {
                covariance += (series[i] - mean) * (series[i - lag] - mean);
            }

            if (covariance <= 1e-18 * mean * mean)
            {
                break;
            }

            (variance, time) = lag == 0 ? (covariance, time) : (variance, time + covariance / variance);
        }

        return (mean, variance / series.Length, time);
    }
}
