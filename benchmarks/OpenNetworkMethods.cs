using System.Text;
using System.Text.Json.Nodes;
using Surrogate.Application;

namespace Surrogate.Benchmarks;

internal static class OpenNetworkMethods
{
    public static void Run(Bench bench)
    {
        (OpenNetwork Network, double MeanResponse)[] cases =
            bench
                .Cases("open-network-accuracy.jsonl")
                ?.Select(one => (Parse(one["system"]!.ToJsonString()), (double)one["expect"]!["overall.meanResponse"]!))
                .ToArray()
            ?? OwnCases.OpenNetworks();
        OpenNetwork[] networks = [.. cases.Select(one => one.Network)];
        double[] truths = [.. cases.Select(one => one.MeanResponse)];
        Console.WriteLine($"The mean response of {cases.Length} networks, on one thread:");
        double[] simulated = Measure(
            "simulation to 1%",
            network => OpenNetworkSimulator.Simulate(network, new() { Threads = 1 }),
            tries: 1
        );
        foreach (string method in OpenNetworkSolver.MethodNames)
        {
            var options = new SolveOptions { Method = method, Threads = 1 };
            bool isDefault = method == Multiscale.Name;

            // Long enough for the runtime to have optimised the code, as it has the simulator's by the end of its first
            // run.
            for (int round = 0; isDefault && round < 60; round++)
            {
                Array.ForEach(networks, network => OpenNetworkSolver.Solve(network, options));
            }

            double[] seconds = Measure(method, network => OpenNetworkSolver.Solve(network, options), isDefault ? 5 : 1);
            if (isDefault)
            {
                double[] ratios = [.. simulated.Zip(seconds, (slow, quick) => slow / quick)];
                Console.WriteLine(
                    $"    {simulated.Sum() / seconds.Sum():f0} times as fast as the simulator in all, "
                        + $"{Bench.GeometricMean(ratios):f0} times in the geometric mean, "
                        + $"{ratios.Min():f0} times at least"
                );
            }
        }

        var ran = Bench.Execute(bench.Tool, ["solve", "-", "--json"], Sparse(1000).ToJsonString(), keepOutput: false);
        Console.WriteLine(
            $"1,000 nodes with three random links each, start-up included: {ran.Seconds:f2} s, "
                + $"{ran.PeakMegabytes:f0} MB"
        );

        double[] Measure(string name, Func<OpenNetwork, OpenNetworkResult> solve, int tries)
        {
            double[] errors = new double[networks.Length];
            double[] seconds =
            [
                .. networks.Select(
                    (network, i) =>
                        Bench.Seconds(
                            () => errors[i] = Math.Abs(solve(network).Overall.MeanResponse!.Value / truths[i] - 1),
                            tries
                        )
                ),
            ];
            Console.WriteLine(
                $"  {name, -20}{errors.Average(), 7:p1} on average, {errors.Max(), 7:p1} at worst, "
                    + $"{1000 * seconds.Average(), 8:f2} ms each"
            );
            return seconds;
        }
    }

    private static OpenNetwork Parse(string json)
    {
        using var text = new MemoryStream(Encoding.UTF8.GetBytes(json));
        return SystemReader
            .Documents(text, "case.json")
            .Single()
            .Read(root => ((LoadedOpenNetwork)SystemReader.Read(root, [])).Network);
    }

    // Three shuffles link the nodes, so that each takes as much as it gives and all have a rate of 1.
    private static JsonObject Sparse(int count)
    {
        var random = new Random(1);
        int[][] shuffles =
        [
            .. Enumerable.Range(0, 3).Select(_ => Enumerable.Range(0, count).OrderBy(_ => random.Next()).ToArray()),
        ];
        var nodes = new JsonArray();
        var arrivals = new JsonObject();
        var service = new JsonObject();
        var routing = new JsonObject();
        for (int i = 0; i < count; i++)
        {
            int servers = random.Next(1, 5);
            nodes.Add(new JsonObject { ["name"] = $"n{i}", ["servers"] = servers });
            arrivals[$"n{i}"] = new JsonObject { ["rate"] = 0.1, ["scv"] = Scv() };
            service[$"n{i}"] = new JsonObject
            {
                ["mean"] = servers * (0.3 + 0.6 * random.NextDouble()),
                ["scv"] = Scv(),
            };
            routing[$"n{i}"] = new JsonObject(
                shuffles
                    .CountBy(to => to[i])
                    .Select(hop => KeyValuePair.Create<string, JsonNode?>($"n{hop.Key}", 0.3 * hop.Value))
            );
        }

        var only = new JsonObject
        {
            ["arrivals"] = arrivals,
            ["service"] = service,
            ["routing"] = routing,
        };
        return new()
        {
            ["kind"] = "open-network",
            ["nodes"] = nodes,
            ["classes"] = new JsonArray(only),
        };

        double Scv() => Math.Pow(5, 2 * random.NextDouble() - 1);
    }
}
