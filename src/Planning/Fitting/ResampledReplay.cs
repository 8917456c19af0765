using static Surrogate.Solvers.QueueField;

namespace Surrogate.Planning;

/// <summary>
/// One replay's figures in every resample of its log. A request keeps the wait that it had in the replay.
/// </summary>
/// <param name="log">The requests.</param>
/// <param name="queue">What they are passed through; it has no shared speed.</param>
/// <param name="blocks">The log's blocks; with null, they are chosen by this replay.</param>
/// <param name="token">Stops the replay.</param>
internal sealed class ResampledReplay(
    RequestLog log,
    ReplayOptions queue,
    BlockBootstrap? blocks,
    CancellationToken token
)
{
    private readonly double[] waits = QueueReplay.Waits(log, queue, token);

    public BlockBootstrap Bootstrap => field ??= blocks ?? new(log, waits);

    /// <summary>Whether every request started at once.</summary>
    public bool HasNoWaits => Array.TrueForAll(waits, wait => wait == 0);

    /// <summary>A figure that is no percentile, of class <paramref name="k"/> or with null of all.</summary>
    public double[] Means(QueueField field, int? k)
    {
        double waitLimit = queue.WaitLimit.GetValueOrDefault();
        double responseLimit = queue.ResponseLimit.GetValueOrDefault();
        double[] above = field switch
        {
            MeanWait or MeanInQueue => Sums(k, (wait, _) => wait),
            MeanResponse or MeanInSystem => Sums(k, (_, response) => response),
            MeanBusy => Sums(k, (wait, response) => response - wait),
            WaitProbability => Sums(k, (wait, _) => wait > 0 ? 1 : 0),
            ServiceLevel => Sums(k, (wait, _) => wait <= waitLimit ? 1 : 0),
            OnTimeProbability => Sums(k, (_, response) => response <= responseLimit ? 1 : 0),
            LossProbability or AbandonProbability => Sums(k, (_, _) => 0, unserved: 1),
            Throughput => Sums(k, (_, _) => 1),
            _ => throw new ArgumentOutOfRangeException(nameof(field)),
        };
        double[] below = field switch
        {
            MeanInQueue or MeanInSystem or MeanBusy or Throughput =>
            [
                .. Enumerable.Repeat(log.Seconds / Bootstrap.Blocks, Bootstrap.Blocks),
            ],
            LossProbability or AbandonProbability or ServiceLevel => Sums(k, (_, _) => 1, unserved: 1),
            _ => Sums(k, (_, _) => 1),
        };
        return Bootstrap.Ratios(above, below);
    }

    /// <summary>The share of served requests whose wait, or else response, passes a test.</summary>
    public double[] Shares(bool ofWait, Func<double, bool> test, int? k) =>
        Bootstrap.Ratios(Sums(k, (wait, response) => test(ofWait ? wait : response) ? 1 : 0), Sums(k, (_, _) => 1));

    /// <summary>The response's usual percentiles.</summary>
    public Dictionary<QueueField, double[]> Percentiles(int? k)
    {
        var bins = new TimeBins(Math.Max(log.MeanService, 1 / RequestLog.PerSecond));
        Dictionary<int, int>[] histograms = [.. Enumerable.Range(0, Bootstrap.Blocks).Select(Histogram)];
        var figures = QueueFields.Percentiles.ToDictionary(
            each => each.Field,
            _ => new double[Bootstrap.Resamples.Length]
        );
        double[] counts = new double[TimeBins.Count];
        foreach (var (resample, weights) in Bootstrap.Resamples.Index())
        {
            Array.Clear(counts);
            foreach (var (weight, block) in weights.Zip(histograms).Where(each => each.First > 0))
            {
                foreach (var (bin, count) in block)
                {
                    counts[bin] += weight * count;
                }
            }

            double total = counts.Sum();
            foreach (var (field, level) in QueueFields.Percentiles)
            {
                figures[field][resample] = total > 0 ? bins.Quantile(counts, total, level) : double.NaN;
            }
        }

        return figures;

        Dictionary<int, int> Histogram(int block) =>
            Enumerable
                .Range(Bootstrap.Edges[block], Bootstrap.Edges[block + 1] - Bootstrap.Edges[block])
                .Where(i => (k is null || log.ClassOf[i] == k) && !double.IsNaN(waits[i]))
                .CountBy(i => bins.IndexOf(Response(i)))
                .ToDictionary();
    }

    private double Response(int i) => waits[i] + log.Services[i] / RequestLog.PerSecond;

    // For each block, the sum over served requests of a function of the wait and the response.
    private double[] Sums(int? k, Func<double, double, double> served, double unserved = 0)
    {
        var classOf = log.ClassOf;
        int[] edges = Bootstrap.Edges;
        double[] sums = new double[Bootstrap.Blocks];
        for (int block = 0; block < sums.Length; block++)
        {
            for (int i = edges[block]; i < edges[block + 1]; i++)
            {
                if (k is null || classOf[i] == k)
                {
                    sums[block] += double.IsNaN(waits[i]) ? unserved : served(waits[i], Response(i));
                }
            }
        }

        return sums;
    }
}
