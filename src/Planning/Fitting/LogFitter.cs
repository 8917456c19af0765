using MathNet.Numerics.Statistics;
using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Planning;

/// <summary>
/// Fits a system to a log. Rates and service laws are the log's own; the arrivals are those that make it queue as a
/// replay does, since a real stream's raw moments say little of that.
/// </summary>
/// <param name="queue">
/// The buffer, the name and the limits that the system gets. With 0 servers, a count is chosen.
/// </param>
/// <param name="simulation">The seed, the threads and the progress.</param>
/// <param name="token">Stops the fit.</param>
internal sealed class LogFitter(ReplayOptions queue, SimulationOptions simulation, CancellationToken token)
{
    /// <summary>Fewer requests say nothing of bursts or of a law's shape.</summary>
    public const int FewestRequests = 30;

    public const int MostIntervals = 10_000;

    private const int Counts = 8;

    // Mean waits, as shares of the mean service.
    private const double ShortWait = 0.1;
    private const double NegligibleWait = 0.02;

    /// <exception cref="InputException">The log has no rate, or no work.</exception>
    public LogFit Fit(RequestLog log) => Fit(log, RequireRate(log), Services(log), queue.Name, simulation.Progress);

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

        var whole = Services(log);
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
                to == from ? null : Fit(log.Slice(from..to), (to - from) / seconds, whole, name, null)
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
        RunningStatistics[] wholeLog,
        string? name,
        IProgress<double>? progress
    )
    {
        var services = Services(log);
        QueueClass[] classes =
        [
            .. Enumerable
                .Range(0, services.Length)
                .Where(k => log.ClassOf.Contains((byte)k))
                .Select(k => new QueueClass(
                    log.Classes[k].Name,
                    Round(rate * log.ClassOf.Count((byte)k) / log.Count),
                    Law(services[k].Count < FewestRequests ? wholeLog[k] : services[k])
                )),
        ];
        var poisson = new QueueSystem(Limits.Servers, null, classes);
        var inOrder = log.Pooled();
        var waits = new Dictionary<int, double>();
        double Wait(int servers) =>
            waits.TryGetValue(servers, out double wait)
                ? wait
                : waits[servers] = QueueReplay.MeanWait(inOrder, servers, token);

        // A log is too short to show the steady state of a queue that is nearly saturated.
        double load = poisson.Load * poisson.Servers;
        int least = (int)Math.Clamp(Math.Ceiling(Math.Min(load / 0.8, load + Math.Sqrt(load) / 2)), 1, Limits.Servers);
        int most = FirstCount(least, count => Wait(count) <= NegligibleWait * log.MeanService);
        int servers =
            queue.Servers > 0 ? queue.Servers : FirstCount(least, count => Wait(count) <= ShortWait * log.MeanService);
        int[] counts =
        [
            .. Enumerable
                .Range(0, Counts)
                .Select(i => (int)Math.Round(least * Math.Pow((double)most / least, i / (Counts - 1.0)))),
        ];
        counts = [.. counts.Append(Math.Clamp(servers, least, most)).Distinct().Order()];

        var arrivals = Arrivals.Poisson;
        var run = simulation with { Customers = Math.Clamp(50L * log.Count, 50_000, 500_000), Progress = null };
        if (log.Count >= FewestRequests)
        {
            var all = new QueueClass(null, poisson.TotalRate, Law(Services(inOrder)[0], poisson.MeanService));
            double[] wanted = Array.ConvertAll(counts, count => Wait(count) + all.Service.Mean);
            arrivals = new ArrivalSearch(counts, wanted, all, run, token).Run(log, progress);
        }

        // With another seed, so that the search's luck does not flatter the comparison.
        var check = run with
        {
            Seed = run.Seed + 1,
            Customers = 10 * run.Customers,
        };
        var ranked = log.Ranked();
        FitComparison Compare(int count)
        {
            var erlang = new QueueSystem(
                count,
                null,
                [new(null, poisson.TotalRate, Distribution.Exponential(poisson.MeanService))]
            );
            var fitted = queue.Describe(count, classes, arrivals);
            return new(
                count,
                classes.Length == 1 && queue is { Buffer: null, Behaviours: [] }
                    ? Wait(count) + log.MeanService
                    : QueueReplay
                        .Run(ranked, queue with { Servers = count }, token)
                        .Result.Overall.MeanResponse.GetValueOrDefault(),
                fitted.IsStable ? QueueSimulator.Simulate(fitted, check, token).Overall.MeanResponse : null,
                erlang.IsStable
                    ? QueueSolver.Solve(erlang, new() { MeansOnly = true }, token).Overall.MeanResponse
                    : null
            );
        }

        return new(
            (queue with { Name = name }).Describe(servers, classes, arrivals),
            [.. counts.Append(servers).Distinct().Order().Select(Compare)],
            RatePattern.FindDrift(log)
        );
    }

    // First come first served, more servers never make anyone wait longer, so bisection is sound.
    private static int FirstCount(int least, Func<int, bool> isEnough) =>
        CountSearch.First(least, Limits.Servers, isEnough).Count;
}
