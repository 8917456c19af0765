namespace Surrogate.Benchmarks;

internal static class SimulatorSpeed
{
    private const long Customers = 10_000_000;

    public static void Run(Bench bench)
    {
        var cases = bench.Core.Take(20).Select(line => line["system"]!).ToArray();
        Array.ForEach(cases, system => Seconds(Bench.Parse(system), Customers / 10, threads: 2));
        List<double> ratios = [];
        List<double> shortRatios = [];
        List<double> rates = [];
        List<double> speedUps = [];
        foreach (var json in cases)
        {
            var system = Bench.Parse(json);
            double ours = Seconds(system, Customers);
            if (bench.HasBaselines)
            {
                ratios.Add(bench.BaselineSeconds([json, json], Customers).Min() / ours);
                shortRatios.Add(
                    bench.BaselineSeconds([json, json], Customers / 10).Min() / Seconds(system, Customers / 10)
                );
            }

            rates.Add(Customers / ours / 1e6);
            speedUps.Add(Seconds(system, 3 * Customers) / Seconds(system, 3 * Customers, threads: 2));
        }

        Console.WriteLine($"million customers a second, one thread: {Bench.GeometricMean(rates):f1}");
        if (bench.HasBaselines)
        {
            Console.WriteLine(
                $"over the C++ baseline at 10 million customers: {Bench.GeometricMean(ratios):f2}, "
                    + $"least {ratios.Min():f2}"
            );
            Console.WriteLine(
                $"over the C++ baseline at 1 million customers: {Bench.GeometricMean(shortRatios):f2}, "
                    + $"least {shortRatios.Min():f2}"
            );
        }

        Console.WriteLine($"two threads over one: {Bench.GeometricMean(speedUps):f2}");

        double usual = Seconds(Sized(20, 100), Customers);
        Console.WriteLine($"time at ten times the customers: {Seconds(Sized(20, 100), 10 * Customers) / usual:f2}");
        Console.WriteLine($"time at ten times the servers: {Seconds(Sized(200, 100), Customers) / usual:f2}");
        Console.WriteLine($"time at ten times the buffer: {Seconds(Sized(20, 1000), Customers) / usual:f2}");
    }

    /// <summary>Two classes at load 0.9, with bursty arrivals.</summary>
    public static QueueSystem Sized(int servers, int buffer) =>
        new(
            servers,
            buffer,
            [
                new(null, 0.6 * servers, Distribution.FromMoments(0.5, scv: 2)),
                new(null, 0.6 * servers, Distribution.Exponential(1)),
            ],
            Arrivals.FromMoments(scv: 2)
        );

    private static double Seconds(QueueSystem system, long customers, int threads = 1) =>
        Bench.Seconds(
            () => QueueSimulator.Simulate(system, new() { Customers = customers, Threads = threads }),
            tries: 2
        );
}
