using System.Text.Json.Nodes;

namespace Surrogate.Benchmarks;

internal static class ChainSpeed
{
    private static readonly string[] Solve = ["solve", "-", "--means-only", "--json"];

    public static void Run(Bench bench)
    {
        var five = Bench
            .ReadLines(Repository.PathOf("tests/Cases/queue-scale.jsonl"))
            .Select(line => line["system"]!)
            .Single(system => (int)system["servers"]! == 5);
        string tool = bench.Tool;
        string json = five.ToJsonString();
        double ours = Bench.Seconds(() => Bench.Execute(tool, Solve, json), tries: 2);
        Console.WriteLine($"5 servers: {ours:f2} s");
        if (bench.HasBaselines)
        {
            double theirs = Bench.Seconds(() => bench.Python("priority_chain.py", [], json), tries: 2);
            Console.WriteLine($"the same by SciPy: {theirs:f1} s, ratio {theirs / ours:f1}");
        }

        var eight = Bench.Execute(tool, Solve, WithServers(five, 8).ToJsonString());
        Console.WriteLine($"8 servers at the same load: {eight.Seconds:f0} s, {eight.PeakMegabytes:f0} MB");

        double usual = Seconds(2, 20);
        Console.WriteLine($"time at ten times the servers (2 to 20): {Seconds(20, 20) / usual:f0}");
        Console.WriteLine($"time at ten times the buffer (20 to 200): {Seconds(2, 200) / usual:f0}");
    }

    private static double Seconds(int servers, int buffer) =>
        Bench.Seconds(() =>
            QueueSolver.Solve(SimulatorSpeed.Sized(servers, buffer), new() { MeansOnly = true, Method = "chain" })
        );

    private static JsonNode WithServers(JsonNode system, int servers)
    {
        double factor = servers / (double)system["servers"]!;
        JsonNode Scaled(JsonNode? node) =>
            node is JsonArray list ? new JsonArray([.. list.Select(Scaled)]) : factor * (double)node!;

        var larger = system.DeepClone();
        larger["servers"] = servers;
        larger["arrivals"] = new JsonObject
        {
            ["d0"] = Scaled(system["arrivals"]!["d0"]),
            ["d"] = Scaled(system["arrivals"]!["d"]),
        };
        return larger;
    }
}
