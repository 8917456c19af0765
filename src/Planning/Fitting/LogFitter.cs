using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Planning;

/// <summary>
/// Fits a system to a log. Rates and services are the log's own; the arrivals are those that make it queue as a
/// replay does, since a real stream's raw moments say little of that.
/// </summary>
/// <param name="queue">
/// The buffer, the name and the limits that the system gets. With 0 servers, a count is chosen.
/// </param>
/// <param name="simulation">The seed, the threads and the progress.</param>
/// <param name="token">Stops the fit.</param>
internal sealed class LogFitter(ReplayOptions queue, SimulationOptions simulation, CancellationToken token)
{
    /// <summary>Fewer requests say nothing of bursts or of a distribution's shape.</summary>
    public const int FewestRequests = 30;

    public const int MostIntervals = 10_000;

    private const int Counts = 8;

    // Mean waits, as shares of the mean service.
    private const double ShortWait = 0.1;
    private const double NegligibleWait = 0.02;

    // Multiples of the spare servers at which the wait is negligible.
    private static readonly double[] AmpleFactors = [0.4, 1.2];

    /// <exception cref="InputException">The log has no rate, or no work.</exception>
    public LogFit Fit(RequestLog log) =>
        Fit(log, RequireRate(log), k => MeasuredShape.OfServices(log, k), queue.Name, simulation.Progress);

    /// <summary>The arrivals of <see cref="Fit(RequestLog)"/>, without the checks of the system.</summary>
    public Arrivals FitArrivals(RequestLog log) =>
        Search(log, Classes(log, RequireRate(log), k => MeasuredShape.OfServices(log, k)), null).Arrivals;

    /// <summary>A system for each <paramref name="length"/> of the log, from <paramref name="first"/> on.</summary>
    public IEnumerable<IntervalFit> FitEvery(RequestLog log, long first, long length, Func<long, string> label)
    {
        RequireRate(log);
        long end = log.Arrivals[^1];

        // A last sliver is too short to have a rate, so the interval before takes it.
        long intervals = Math.Max(1, (long)Math.Ceiling((double)(end - first) / length - 0.1));
        if (intervals > MostIntervals)
        {
            throw new InputException(
                "--every",
                $"this makes {intervals} intervals, above the limit of {MostIntervals}; give a longer time"
            );
        }

        var whole = log
            .Classes.Select((_, k) => new Lazy<Distribution>(() => MeasuredShape.OfServices(log, k)))
            .ToArray();
        for (long i = 0, start = first; i < intervals; i++, start += length)
        {
            bool isLast = i == intervals - 1;
            int from = log.CountBefore(start);
            int to = isLast ? log.Count : log.CountBefore(start + length);
            double seconds =
                ((isLast ? end : start + length) - Math.Max(start, log.Arrivals[0])) / RequestLog.PerSecond;
            string name = queue.Name is null ? label(start) : $"{queue.Name} {label(start)}";
            yield return new(
                start,
                to - from,
                to == from ? null : Fit(log.Slice(from..to), (to - from) / seconds, k => whole[k].Value, name, null)
            );
            simulation.Progress?.Report((i + 1.0) / intervals);
        }
    }

    private static double RequireRate(RequestLog log) =>
        log.Rate == 0
            ? throw new InputException("", "every request arrives at the same time, so there is no rate; check --time")
        : log.OfferedLoad > Limits.Servers / 2
            ? throw new InputException(
                "",
                $"the requests would keep {Require.Show(log.OfferedLoad)} servers busy, which is beyond the limit; "
                    + $"check --duration-unit"
            )
        : log.Rate;

    private LogFit Fit(
        RequestLog log,
        double rate,
        Func<int, Distribution> serviceInWholeLog,
        string? name,
        IProgress<double>? progress
    )
    {
        var classes = Classes(log, rate, serviceInWholeLog);
        var (arrivals, servers, counts, load) = Search(log, classes, progress);
        int least = counts[0];
        int most = counts[^1];
        var system = (queue with { Name = name }).Describe(servers, classes, arrivals);
        var check = new FitCheck(log, queue, system, CheckingRun(log, arrivals), token);
        int[] compared = [.. counts.Append(servers).Distinct().Order()];
        var busy = queue with { Servers = Math.Clamp(servers, least, most) };
        var bootstrap = new BlockBootstrap(log, QueueReplay.Waits(log, busy, token));

        // Two counts more, since the far percentiles go on improving after the mean wait is gone.
        int[] ample =
        [
            .. AmpleFactors.Select(factor =>
                (int)Math.Min(Limits.Servers, Math.Ceiling(most + factor * (most - load)))
            ),
        ];
        return new(
            system.With(uncertainty: check.Measure(compared.Union(ample), bootstrap)),
            [.. compared.Select(check.Compare)],
            RatePattern.FindDrift(log)
        );
    }

    // The arrivals, the system's servers, the counts at which it is matched to the replay, and the offered load.
    private (Arrivals Arrivals, int Servers, int[] Counts, double Load) Search(
        RequestLog log,
        QueueClass[] classes,
        IProgress<double>? progress
    )
    {
        var poisson = new QueueSystem(Limits.Servers, null, classes);
        var workload = Workload.Of(log, poisson.MeanService);
        var waits = new Dictionary<int, double>();
        double Wait(int servers)
        {
            token.ThrowIfCancellationRequested();
            return waits.TryGetValue(servers, out double wait)
                ? wait
                : waits[servers] = workload.Responses(servers)[0] - log.MeanService;
        }

        // A log is too short to show the steady state of a queue that is nearly saturated.
        double load = poisson.Load * poisson.Servers;
        int least = (int)Math.Clamp(Math.Ceiling(Math.Min(load / 0.8, load + Math.Sqrt(load) / 2)), 1, Limits.Servers);
        int most = FirstCount(least, count => Wait(count) <= NegligibleWait * workload.MeanService);
        int servers =
            queue.Servers > 0
                ? queue.Servers
                : FirstCount(least, count => Wait(count) <= ShortWait * workload.MeanService);
        int[] counts =
        [
            .. Enumerable
                .Range(0, Counts)
                .Select(i => (int)Math.Round(least * Math.Pow((double)most / least, i / (Counts - 1.0)))),
        ];
        counts = [.. counts.Append(Math.Clamp(servers, least, most)).Distinct().Order()];

        var arrivals = Arrivals.Poisson;
        if (log.Count >= FewestRequests && log.Rate > 0 && log.Work > 0)
        {
            var service = classes is [var only] ? only.Service : MeasuredShape.OfServices(log, null);
            var all = new QueueClass(null, poisson.TotalRate, service.WithMean(poisson.MeanService));
            arrivals = new ArrivalSearch(log, new(workload, counts, all, simulation, token), progress).Run();
        }

        return (arrivals, servers, counts, load);
    }

    // Classes of one rank share a line, as in a replay.
    private static QueueClass[] Classes(RequestLog log, double rate, Func<int, Distribution> serviceInWholeLog)
    {
        var services = Services(log);
        int[] present = [.. Enumerable.Range(0, services.Length).Where(k => log.ClassOf.Contains((byte)k))];
        bool shareLines = present.DistinctBy(k => log.Classes[k].Rank).Count() < present.Length;
        return Array.ConvertAll(
            present,
            k => new QueueClass(
                log.Classes[k].Name,
                Round(rate * log.ClassOf.Count((byte)k) / log.Count),
                services[k].Count < FewestRequests ? serviceInWholeLog(k) : MeasuredShape.OfServices(log, k)
            )
            {
                Priority = shareLines ? log.Classes[k].Rank + 1 : null,
            }
        );
    }

    // With another seed, so that the search's luck does not flatter the comparison, and of whole cycles.
    private SimulationOptions CheckingRun(RequestLog log, Arrivals arrivals)
    {
        double cycles = 2 * (arrivals as PatternedArrivals)?.CycleRequests ?? 1;
        double customers = Math.Clamp(300L * log.Count, 200_000, 3_000_000);
        return simulation with
        {
            Seed = simulation.Seed + 1,
            Customers = (long)(Math.Ceiling(customers / cycles) * cycles),
            Progress = null,
        };
    }

    // First come first served, more servers never make anyone wait longer, so bisection is sound.
    private static int FirstCount(int least, Func<int, bool> isEnough) =>
        CountSearch.First(least, Limits.Servers, isEnough).Count;
}
