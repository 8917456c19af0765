namespace Surrogate.Planning;

/// <summary>One system whose periods follow a log's rate, and how it compares with the log's replay.</summary>
internal sealed record PeriodFit(QueueSystem System, QueueResult Replay, QueueResult? Fitted)
{
    // A period's own mean service is kept only where it differs by this many standard errors.
    private const double Significant = 3;

    /// <param name="log">The requests.</param>
    /// <param name="first">When the first period starts, in the log's nanoseconds.</param>
    /// <param name="length">Each period's length.</param>
    /// <param name="cycle">Folds the periods into a cycle of so many; null keeps them all.</param>
    /// <param name="label">Names a period by its start.</param>
    /// <param name="queue">With 0 servers for the fewest that keep the replay's wait short.</param>
    /// <param name="simulation">The seed and the threads.</param>
    /// <param name="token">Stops the work.</param>
    public static PeriodFit Of(
        RequestLog log,
        long first,
        long length,
        int? cycle,
        Func<long, string> label,
        ReplayOptions queue,
        SimulationOptions simulation,
        CancellationToken token
    )
    {
        var parts = Cut(log, first, length);
        if (queue.Servers == 0)
        {
            queue = queue with
            {
                Servers = CountSearch
                    .First(
                        Math.Max(1, (int)log.OfferedLoad),
                        Limits.Servers,
                        count => QueueReplay.MeanWait(log, count, token) <= 0.1 * log.MeanService
                    )
                    .Count,
            };
        }

        var shape = new LogFitter(queue, simulation, token).Fit(AtPeakRate(log, parts)).System;
        int[] classes = [.. Enumerable.Range(0, log.Classes.Count).Where(k => log.ClassOf.Contains((byte)k))];
        Period[] periods =
        [
            .. parts
                .Index()
                .GroupBy(part => part.Index % cycle ?? part.Index, part => part.Item)
                .Select(alike =>
                    ToPeriod(
                        log,
                        [.. alike],
                        classes,
                        shape,
                        cycle is null ? alike.First().Seconds : length / RequestLog.PerSecond
                    ) with
                    {
                        Name = label(first + alike.Key * length),
                    }
                ),
        ];
        var system = new QueueSystem(shape.Servers, shape.Buffer, shape.Classes, shape.Arrivals)
        {
            Name = shape.Name,
            WaitLimit = shape.WaitLimit,
            ResponseLimit = shape.ResponseLimit,
            Periods = periods,
            Repeat = cycle is not null,
        };
        var run = simulation with { Customers = 4_000_000, Progress = null };
        return new(
            system,
            QueueReplay.Run(log, queue, token).Result,
            system.IsStable ? QueueSimulator.Simulate(system, run, token) : null
        );
    }

    // A last sliver is too short to have a rate, so the period before takes it.
    private static Part[] Cut(RequestLog log, long first, long length)
    {
        long end = log.Arrivals[^1];
        long count = Math.Max(1, (long)Math.Ceiling((double)(end - first) / length - 0.1));
        if (log.Rate == 0 || count * log.Classes.Count > Limits.Periods)
        {
            throw log.Rate == 0
                ? new InputException("", "every request arrives at the same time, so there is no rate; check --time")
                : new InputException(
                    "--every",
                    $"this makes {count} periods, and periods times classes may be at most "
                        + $"{Limits.Periods}; give a longer time"
                );
        }

        Part Nth(int i)
        {
            long start = Math.Max(first + i * length, log.Arrivals[0]);
            long stop = i == count - 1 ? end + 1 : first + (i + 1) * length;
            return new(start, (stop - start) / RequestLog.PerSecond, log.CountBefore(start), log.CountBefore(stop));
        }

        return [.. Enumerable.Range(0, (int)count).Select(Nth)];
    }

    // With every period played at the rate of a busy one, what is left of the bursts is what the periods do not
    // explain.
    private static RequestLog AtPeakRate(RequestLog log, Part[] parts)
    {
        double peak =
            parts.Sum(part => part.Count * Math.Pow(part.Rate, 3))
            / parts.Sum(part => part.Count * Math.Pow(part.Rate, 2));
        long[] arrivals = new long[log.Count];
        foreach (var part in parts)
        {
            for (int i = part.From; i < part.To; i++)
            {
                arrivals[i] = (long)(
                    (part.From * RequestLog.PerSecond + (log.Arrivals[i] - part.Start) * part.Rate) / peak
                );
            }
        }

        return new(arrivals, log.Services.ToArray(), log.ClassOf.ToArray(), log.Classes) { Abandoned = log.Abandoned };
    }

    private static Period ToPeriod(RequestLog log, Part[] alike, int[] classes, QueueSystem shape, double seconds)
    {
        double[] counts = new double[log.Classes.Count];
        double[] work = new double[counts.Length];
        foreach (int i in alike.SelectMany(part => Enumerable.Range(part.From, part.Count)))
        {
            counts[log.ClassOf[i]]++;
            work[log.ClassOf[i]] += log.Services[i] / RequestLog.PerSecond;
        }

        Distribution Service(int k, Distribution usual) =>
            work[k] > 0
            && Math.Abs(work[k] / counts[k] / usual.Mean - 1)
                > Math.Max(0.02, Significant * Math.Sqrt(usual.Scv / counts[k]))
                ? usual.WithMean(work[k] / counts[k])
                : usual;
        return new(seconds)
        {
            Rates = [.. classes.Select(k => counts[k] / alike.Sum(part => part.Seconds))],
            Services = [.. classes.Zip(shape.Classes, (k, own) => Service(k, own.Service))],
        };
    }

    private readonly record struct Part(long Start, double Seconds, int From, int To)
    {
        public int Count => To - From;

        public double Rate => Count / Seconds;
    }
}
