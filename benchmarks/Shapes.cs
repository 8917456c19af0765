using System.Text.Json.Nodes;

namespace Surrogate.Benchmarks;

/// <summary>The simulator's speed on real shapes, and how true the percentiles of such systems are.</summary>
internal static class Shapes
{
    private const long Customers = 10_000_000;
    private const int Systems = 60;

    public static void Run(Bench bench)
    {
        Accuracy();
        Speed(bench);
    }

    // One server with Poisson arrivals has exact percentiles for any shape, by inverting a transform.
    private static void Accuracy()
    {
        var random = new ScalarRandom(16);
        MetricKey[] keys =
        [
            MetricKey.ResponsePercentile(99),
            MetricKey.ResponsePercentile(99.9),
            MetricKey.WaitPercentile(99),
        ];
        var answers = Enumerable
            .Range(1, Systems)
            .Select(seed =>
            {
                var service = Dashboard(random);
                QueueSystem With(Distribution time) =>
                    new(1, null, [new(null, (0.1 + 0.6 * seed / Systems) / service.Mean, time)])
                    {
                        Percentiles = [99, 99.9],
                    };
                return (
                    Exact: QueueSolver.Solve(With(service)).Overall,
                    Simulated: QueueSimulator
                        .Simulate(With(service), new() { Seed = (ulong)seed, Precision = 0.02 })
                        .Overall,
                    Moments: QueueSolver.Solve(With(service.MatchMoments())).Overall
                );
            })
            .ToArray();
        foreach (var key in keys)
        {
            double[] simulated = [.. answers.Select(a => Math.Abs(a.Simulated[key]!.Value / a.Exact[key]!.Value - 1))];
            double[] moments = [.. answers.Select(a => Math.Abs(a.Moments[key]!.Value / a.Exact[key]!.Value - 1))];
            int covered = answers.Count(a => a.Simulated.IntervalOf(key)!.Value.Contains(a.Exact[key]!.Value));
            Console.WriteLine(
                $"{key}: real shape {simulated.Average():p2} off, at worst {simulated.Max():p1}, "
                    + $"{covered} of {Systems} covered; "
                    + $"three moments {moments.Average():p1} off, {moments.Count(error => error > 0.1)} over 10%"
            );
        }
    }

    private static Distribution Dashboard(ScalarRandom random)
    {
        double p95 = Math.Exp(random.Uniform(0.4, 2));
        double p99 = p95 * Math.Exp(random.Uniform(0.2, 1.4));
        return Distribution.FromTable(
            new Dictionary<double, double>
            {
                [50] = 1,
                [95] = p95,
                [99] = p99,
            },
            max: 5 * p99
        );
    }

    // The baseline knows only moments, so it runs the same systems with those.
    private static void Speed(Bench bench)
    {
        (string Name, Func<Distribution, Distribution> Reshape)[] shapes =
        [
            ("lognormal", service => Distribution.Lognormal(service.Mean, service.Scv)),
            ("table", AsTable),
        ];
        JsonNode[] cases = [.. bench.Core.Take(12).Select(line => line["system"]!)];
        double[] theirs = [.. cases.Select(json => bench.BaselineSeconds([json, json], Customers).Min())];
        foreach (var (name, reshape) in shapes)
        {
            double[] ratios = [.. cases.Select((json, i) => theirs[i] / Seconds(Bench.Parse(json), reshape))];
            Console.WriteLine(
                $"{name}, over the C++ baseline: {Bench.GeometricMean(ratios):f2}, least {ratios.Min():f2}"
            );
        }
    }

    private static Distribution AsTable(Distribution service)
    {
        double[] percents = [10, 50, 90, 95, 99, 99.9];
        return service.IsConstant
            ? service
            : Distribution
                .FromTable(percents.ToDictionary(p => p, p => service.Quantile(p / 100)))
                .WithMean(service.Mean);
    }

    private static double Seconds(QueueSystem system, Func<Distribution, Distribution> reshape)
    {
        var shaped = system.With(
            classes: [.. system.Classes.Select(c => c.Copy(c.Rate, reshape(c.Service), null, null))]
        );
        return Bench.Seconds(
            () => QueueSimulator.Simulate(shaped, new() { Customers = Customers, Threads = 1 }),
            tries: 3
        );
    }
}
