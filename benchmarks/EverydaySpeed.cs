using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Planning;

namespace Surrogate.Benchmarks;

/// <summary>How long <c>predict</c> and <c>size</c> take in the library, on systems with shapes and patience.</summary>
internal static class EverydaySpeed
{
    private const int Repeats = 40;
    private const int OwnSystems = 240;

    // A sizing that takes this long is being simulated.
    private static readonly TimeSpan GiveUp = TimeSpan.FromSeconds(0.3);

    public static void Run(Bench bench)
    {
        var recipe = new DatasetRecipe(SystemRanges.Shipped, Seed: 1702);
        QueueSystem[] systems =
        [
            .. (
                bench.Cases("surrogate-everyday.jsonl")?.Select(line => Bench.Parse(line["system"]!))
                ?? Enumerable.Range(0, OwnSystems).Select(number => recipe.Draw(number))
            ).Where(system => Predictor.Default.Model.FindMiss(system) is null),
        ];
        QueueSystem[] many = [.. Enumerable.Repeat(systems, Repeats).SelectMany(each => each)];
        var learned = new PredictOptions { Fallback = false };
        double each =
            Bench.Seconds(() => Array.ForEach(many, system => Predictor.Default.Predict(system, learned)))
            / many.Length;
        double simulated = systems
            .Where((_, i) => i % 4 == 0)
            .Average(system =>
                Bench.Seconds(() => QueueSimulator.Simulate(system, new() { Customers = 1_000_000, Threads = 1 }), 1)
            );
        Console.WriteLine(
            $"one thread: {1e6 * each:f1} µs; our simulator takes {1e3 * simulated:f0} ms for a million customers, "
                + $"ratio {simulated / each:f0}"
        );
        foreach (var method in systems.Where((_, i) => i % 3 == 0).Select(Size).GroupBy(sizing => sizing.Method))
        {
            double[] seconds = [.. method.Select(sizing => sizing.Seconds).Order()];
            Console.WriteLine(
                $"size, ending with {method.Key}: {seconds.Length} systems, "
                    + $"median {1e3 * seconds[seconds.Length / 2]:f1} ms, "
                    + $"slowest {1e3 * seconds[^1]:f0} ms, {seconds.Count(time => time > 0.05)} over 50 ms"
            );
        }
    }

    private static (string Method, double Seconds) Size(QueueSystem system)
    {
        Target[] targets = [Target.AtMost(QueueField.MeanWait, 0.1 * system.MeanService)];
        string method = "";
        double seconds = Bench.Seconds(
            () =>
            {
                using var limit = new CancellationTokenSource(GiveUp);
                try
                {
                    var sizing = Planner.FewestServers(system, targets, new() { Threads = 1 }, limit.Token);
                    string?[] methods =
                    [
                        sizing.Result.Method,
                        sizing.Found.OneFewer?.Result?.Method,
                        sizing.Found.OneMore?.Result?.Method,
                    ];
                    method = Array.Find([Methods.Simulation, Methods.Exact], methods.Contains) ?? sizing.Result.Method;
                }
                catch (OperationCanceledException)
                {
                    method = Methods.Simulation;
                }
            },
            tries: 2
        );
        return (method, seconds);
    }
}
