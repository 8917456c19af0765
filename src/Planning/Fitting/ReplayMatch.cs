namespace Surrogate.Planning;

/// <summary>
/// Measures how far arrivals queue from a log: in the mean, p50, p95 and p99 of the response, at several server counts.
/// Every run has the same draws, so that neighbouring candidates differ by their parameters more than by luck.
/// </summary>
internal sealed class ReplayMatch
{
    private const double LargeError = 0.1;

    private readonly double[] wanted;
    private readonly ulong seed;
    private readonly ParallelOptions parallel;
    private Workload? drawn;

    /// <param name="log">The log's own requests.</param>
    /// <param name="counts">Server counts that are all stable, rising.</param>
    /// <param name="pooled">All requests as one class.</param>
    /// <param name="simulation">The seed and the threads.</param>
    /// <param name="token">Stops the runs.</param>
    public ReplayMatch(
        Workload log,
        int[] counts,
        QueueClass pooled,
        SimulationOptions simulation,
        CancellationToken token
    )
    {
        Log = log;
        Counts = counts;
        Pooled = pooled;
        seed = simulation.Seed;
        parallel = new() { MaxDegreeOfParallelism = simulation.Threads, CancellationToken = token };
        wanted = Figures(log);
    }

    public Workload Log { get; }

    public int[] Counts { get; }

    public QueueClass Pooled { get; }

    /// <summary>The root of the mean squared error.</summary>
    public static double Misfit(IEnumerable<double> errors) => Math.Sqrt(errors.Average(error => error * error));

    /// <summary>
    /// The logarithm of each figure over the log's. Large ones are damped so that their squares grow only linearly,
    /// or a figure that nothing can match would spoil all the others.
    /// </summary>
    public double[] Errors(Workload workload) =>
        [
            .. Figures(workload)
                .Zip(wanted, (found, own) => Math.Log(found / own))
                .Select(error => error / Math.Sqrt(double.Hypot(1, error / LargeError))),
        ];

    /// <summary>As for a workload, from a run of about so many customers; for a pattern, of whole cycles.</summary>
    public double[] Errors(Arrivals arrivals, int customers)
    {
        const int Block = TimeSampler.Block;

        // A queue of many servers takes many requests to fill, and to forget.
        double counted = Math.Max(customers, 20.0 * Counts[^1]);
        double cycle = (arrivals as PatternedArrivals)?.CycleRequests ?? 1;
        counted = Math.Ceiling(counted / cycle) * cycle;
        int length = (int)Math.Ceiling((counted + Math.Max(counted / 10, cycle / 2)) / Block) * Block;
        var workload = Draw(length) with { WarmUp = length - (int)counted };

        var random = new ScalarRandom(ScalarRandom.Substream(seed, customers));
        var sampler = ArrivalSampler.For(arrivals, [Pooled.Rate!.Value], random);
        double[] times = workload.Arrivals;
        int[] classes = new int[Block];
        float[] surprises = new float[Block];
        for (int first = 0; first < length; first += Block)
        {
            sampler.Fill(times.AsSpan(first, Block), classes, surprises);
        }

        // A run's luck lies mostly in its rate, which is known. Within a pattern, the cycle holds it.
        double scale = arrivals is PatternedArrivals ? 1 : length / Pooled.Rate.Value / times.Sum();
        double now = 0;
        foreach (ref double time in times.AsSpan())
        {
            time = now += time * scale;
        }

        return Errors(workload);
    }

    // Services with exactly the known mean, and room for the arrivals.
    private Workload Draw(int length)
    {
        if (drawn?.Services.Length == length)
        {
            return drawn;
        }

        var sampler = TimeSampler.For(Pooled.Service, new(seed));
        double[] services = new double[length];
        for (int first = 0; first < length; first += TimeSampler.Block)
        {
            sampler.Fill(services.AsSpan(first, TimeSampler.Block));
        }

        double scale = Pooled.Service.Mean / services.Average();
        foreach (ref double service in services.AsSpan())
        {
            service *= scale;
        }

        return drawn = new(new double[length], services, Pooled.Service.Mean);
    }

    private double[] Figures(Workload workload)
    {
        double[] figures = new double[Counts.Length * Workload.Figures];
        Parallel.For(
            0,
            Counts.Length,
            parallel,
            i => workload.Responses(Counts[i]).CopyTo(figures, i * Workload.Figures)
        );

        // Times far below the mean service, such as a median of 0, are all alike to a reader.
        return Array.ConvertAll(figures, figure => figure + 1e-3 * Pooled.Service.Mean);
    }
}
