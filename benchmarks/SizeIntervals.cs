using Surrogate.Planning;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Benchmarks;

/// <summary>How often the intervals that <c>size</c> prints for a queue hold the exact solver's value.</summary>
internal static class SizeIntervals
{
    private const int Seeds = 40;
    private const int LoadSeeds = 10;

    // All but the first are too large for the search to choose the exact solver.
    private static readonly (string System, Target Target)[] Cases =
    [
        ("""{"servers": 38, "rate": 400, "service": {"p50": 0.04, "p99": 0.6}}""", Target.AtMost(P99Response, 0.8)),
        ("""{"servers": 1, "rate": 740, "service": {"p50": 0.04, "p99": 0.6}}""", Target.AtMost(P99Response, 0.8)),
        (
            """{"servers": 1, "rate": 58.4, "service": {"mean": 1, "scv": 0.5}, "arrivals": {"scv": 2}}""",
            Target.PercentileAtMost(MetricKey.WaitPercentile(99), 2)
        ),
    ];

    public static void Run(Bench _)
    {
        foreach (var (text, target) in Cases)
        {
            var system = Bench.Parse(text).AskingFor([target]);
            Dictionary<int, QueueResult> exact = [];
            QueueResult Exact(int servers) =>
                exact.TryGetValue(servers, out var known)
                    ? known
                    : exact[servers] = QueueSolver.Solve(system.WithServers(servers));

            List<(string Group, int Side)> sides = [];
            int confirmed = 0;
            int wrong = 0;
            for (ulong seed = 1; seed <= Seeds; seed++)
            {
                var sizing = Planner.FewestServers(system, [target], new() { Seed = seed, Threads = 1 });
                var found = sizing.Found;
                foreach (var (offset, trial) in new[] { (-1, found.OneFewer), (0, found.Chosen), (1, found.OneMore) })
                {
                    if (trial?.Result is not QueueResult result)
                    {
                        continue;
                    }

                    var truth = Exact(found.Count + offset).Overall;
                    foreach (var key in offset == 0 ? result.Overall.Keys : [target.Figure.Key!.Value])
                    {
                        if (result.Overall.IntervalOf(key) is { } interval && interval.High > interval.Low)
                        {
                            string what =
                                offset != 0 ? "the target, beside the count"
                                : key == target.Figure.Key ? "the target, at the count"
                                : "other figures";
                            sides.Add(($"{what}, {result.Method}", Side(interval, truth[key]!.Value)));
                        }
                    }
                }

                bool fewerDo = found.OneFewer?.Result is not null && target.IsMetBy(Exact(found.Count - 1));
                confirmed += found.IsConfirmed ? 1 : 0;
                wrong += found.IsConfirmed && (fewerDo || !target.IsMetBy(Exact(found.Count))) ? 1 : 0;
            }

            Console.WriteLine($"{text} {target}: {confirmed} of {Seeds} confirmed, {wrong} of them wrong");
            foreach (var group in sides.GroupBy(each => each.Group, each => each.Side).OrderBy(group => group.Key))
            {
                Console.WriteLine(
                    $"  {group.Key}: {group.Count()} intervals, {group.Count(side => side < 0)} too low, "
                        + $"{group.Count(side => side > 0)} too high"
                );
            }
        }

        CheckLoadBounds();
    }

    /// <summary>Each interval of the heavy-traffic limit, beside the exact solver or else a long simulation.</summary>
    public static void HeavyTrafficLimit(Bench _)
    {
        Distribution[] services =
        [
            Distribution.Exponential(1),
            Distribution.Constant(1),
            Distribution.FromMoments(1, 0.5),
            Distribution.FromMoments(1, 6),
            Distribution.Lognormal(1, 1),
            Distribution.Lognormal(1, 4),
            Distribution.Weibull(1, 3),
            Distribution.Uniform(0.5, 1.5),
        ];
        int systems = 0;
        int figures = 0;
        int outside = 0;
        double worst = 0;

        foreach (var (index, service) in services.Index())
        {
            foreach (var (servers, scv) in new[] { (400, 1.0), (100, 0.25), (200, 4.0) })
            {
                // The lightest load that it takes, where it is least accurate.
                var system = Enumerable
                    .Range(1, 120)
                    .Reverse()
                    .Select(quarters => new QueueSystem(
                        servers,
                        null,
                        [new(null, servers - quarters / 4.0, service)],
                        Arrivals.FromMoments(scv)
                    ))
                    .FirstOrDefault(each => HeavyTraffic.Estimate(each, 0.1) is not null);
                if (system is null)
                {
                    continue;
                }

                var estimate = HeavyTraffic.Estimate(system, 0.1)!.Overall;
                var reference =
                    QueueSolver.TrySolveWithin(1, system, new(), default)
                    ?? QueueSimulator.Simulate(system, new() { Customers = 20_000_000 });
                if (reference.CustomersSimulated < reference.CustomersNeeded)
                {
                    Console.WriteLine($"  service {index}, arrivals' scv {scv}: too slow to simulate");
                    continue;
                }

                systems++;
                foreach (var key in (QueueField[])[MeanWait, WaitProbability, P50Response, P95Response, P99Response])
                {
                    double truth = reference.Overall[key]!.Value;
                    var interval = estimate.IntervalOf(key)!.Value;
                    figures++;
                    worst = Math.Max(worst, Math.Abs(estimate[key]!.Value / truth - 1));
                    if (!interval.Contains(truth))
                    {
                        outside++;
                        Console.WriteLine(
                            $"  service {index}, arrivals' scv {scv}, {key}: {truth} "
                                + $"({reference.Overall.IntervalOf(key)}) is outside {interval}"
                        );
                    }
                }
            }
        }

        Console.WriteLine($"{systems} systems, {figures} figures: {outside} outside; the largest error {worst:p1}");
    }

    private static void CheckLoadBounds()
    {
        var (text, target) = Cases[0];
        var system = Bench.Parse(text);
        bool Meets(double factor) =>
            system.WithRatesTimes(factor) is { IsStable: true } loaded && target.IsMetBy(QueueSolver.Solve(loaded));
        int held = Enumerable
            .Range(1, LoadSeeds)
            .Select(seed => Planner.MostLoad(system, [target], new() { Seed = (ulong)seed, Threads = 1 }).Bounds)
            .Count(bounds => Meets(bounds.Low) && (double.IsInfinity(bounds.High) || !Meets(bounds.High)));
        Console.WriteLine($"the bounds of the load factor hold for {held} of {LoadSeeds} seeds");
    }

    private static int Side(Interval interval, double truth) =>
        interval.High < truth * (1 - 1e-9) ? -1
        : interval.Low > truth * (1 + 1e-9) ? 1
        : 0;
}
