using System.Text.Json.Nodes;
using Surrogate.Planning;

namespace Surrogate.Benchmarks;

/// <summary>
/// The simulator's speed on fleets, and how long it takes to size one. All times are the processor's.
/// </summary>
internal static class FleetSpeed
{
    private const long Customers = 4_000_000;
    private const int Threads = 8;
    private const double Load = 0.8;

    public static void Run(Bench bench)
    {
        Simulation(bench);
        Sizing();
    }

    private static void Simulation(Bench bench)
    {
        double? theirs = bench.HasBaselines ? BaselineSeconds(bench) : null;
        foreach (double? cores in (double?[])[null, 2])
        {
            foreach (var balancer in Enum.GetValues<Balancer>())
            {
                double ten = Seconds(Fleet(10, balancer, cores));
                string line = $"{balancer}, {(cores is null ? "no sharing" : "shared cores")}: ";
                line += $"{Customers / ten / 1e6:f1} million requests a second on 10 replicas";
                line += theirs is null ? "" : $", {theirs / ten:f2} of the C++ baseline's";
                if (balancer == Balancer.LeastConnections)
                {
                    line += $"; 1,000 replicas run at {ten / Seconds(Fleet(1000, balancer, cores)):f2} of that";
                }

                Console.WriteLine(line);
            }
        }
    }

    // The baseline has no fleets, so it runs the same requests on as many servers behind one line. A short run's time
    // is taken off, which leaves out its start-up.
    private static double BaselineSeconds(Bench bench)
    {
        const int Runs = 4;
        var service = new JsonObject { ["mean"] = 1, ["scv"] = 2 };
        var plain = new JsonObject
        {
            ["servers"] = 10 * Threads,
            ["classes"] = new JsonArray(new JsonObject { ["rate"] = 10 * Threads * Load, ["service"] = service }),
        };
        double Spent(long customers)
        {
            double before = ChildSeconds();
            bench.BaselineSeconds(Enumerable.Repeat(plain, Runs), customers);
            return ChildSeconds() - before;
        }

        // The first run also compiles it.
        Spent(1000);
        return (Spent(Customers) - Spent(1000)) / Runs;
    }

    // Linux counts the user and system time of the programs that have ended, in hundredths of a second.
    private static double ChildSeconds() =>
        File.ReadAllText("/proc/self/stat").Split(')')[^1].Split(' ')[14..16].Sum(double.Parse) / 100;

    private static void Sizing()
    {
        Target[] targets = [Target.AtMost(QueueField.P95Response, 5)];
        foreach (int replicas in (int[])[8, 70])
        {
            foreach (var balancer in Enum.GetValues<Balancer>())
            {
                var system = Fleet(replicas, balancer, cores: 2);
                FleetSizing? found = null;
                double seconds = ProcessorSeconds(() =>
                    found = Planner.FewestReplicas(system, targets, new() { Zones = 3 })
                );
                Console.WriteLine(
                    $"size, {balancer}: {found!.Replicas} replicas{(found.IsConfirmed ? "" : ", not confirmed,")} "
                        + $"in {seconds:f2} s"
                );
            }
        }
    }

    private static QueueSystem Fleet(int replicas, Balancer balancer, double? cores) =>
        new(Threads, null, [new(null, Load * replicas * (cores ?? Threads), Distribution.FromMoments(1, scv: 2))])
        {
            Fleet = new()
            {
                Replicas = replicas,
                Balancer = balancer,
                Speed = cores is { } count ? SharedSpeed.FromCores(count) : null,
            },
        };

    private static double Seconds(QueueSystem system) =>
        Enumerable
            .Range(0, 2)
            .Min(_ =>
                ProcessorSeconds(() => QueueSimulator.Simulate(system, new() { Customers = Customers, Threads = 1 }))
            );

    private static double ProcessorSeconds(Action action)
    {
        var start = Environment.CpuUsage.TotalTime;
        action();
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }
}
