using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Arrival times and services, for a search that passes the same requests through many queues. All are first come,
/// first served, with no limit.
/// </summary>
/// <param name="Arrivals">Rising, from 0 or later.</param>
/// <param name="Services">One for each arrival.</param>
/// <param name="MeanService">Above 0.</param>
internal sealed record Workload(double[] Arrivals, double[] Services, double MeanService)
{
    /// <summary>How many figures <see cref="Responses"/> gives.</summary>
    public const int Figures = 4;

    /// <summary>The first requests, which only fill the queue and are not counted.</summary>
    public int WarmUp { get; init; }

    /// <summary>A log's requests, in seconds from the first.</summary>
    public static Workload Of(RequestLog log, double meanService)
    {
        double[] arrivals = new double[log.Count];
        double[] services = new double[log.Count];
        for (int i = 0; i < log.Count; i++)
        {
            arrivals[i] = (log.Arrivals[i] - log.Arrivals[0]) / RequestLog.PerSecond;
            services[i] = log.Services[i] / RequestLog.PerSecond;
        }

        return new(arrivals, services, meanService);
    }

    /// <summary>The mean, p50, p95 and p99 of the response.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe double[] Responses(int servers)
    {
        // The tree takes only times above 0.
        double origin = MeanService;
        var tree = new ServerTree(Math.Min(servers, Arrivals.Length), () => origin);
        var bins = new TimeBins(MeanService);
        double[] counts = new double[TimeBins.Count];
        double[] arrivals = Arrivals;
        double[] services = Services;
        int warmUp = WarmUp;
        double sum = 0;
        fixed (double* nodes = tree.Nodes)
        {
            double earliest = nodes[1];
            for (int i = 0; i < arrivals.Length; i++)
            {
                double now = origin + arrivals[i];
                double end = double.MaxNative(now, earliest) + services[i];
                earliest = ServerTree.Occupy(nodes, tree.Mask, earliest, end);
                if (i >= warmUp)
                {
                    sum += end - now;
                    counts[bins.IndexOf(end - now)]++;
                }
            }
        }

        int counted = arrivals.Length - warmUp;
        return [sum / counted, .. QueueFields.Percentiles.Select(each => bins.Quantile(counts, counted, each.Level))];
    }
}
