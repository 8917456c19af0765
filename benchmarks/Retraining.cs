using System.Text.Json.Nodes;

namespace Surrogate.Benchmarks;

/// <summary>How long new ranges take, and how much data the shipped network saves there.</summary>
internal static class Retraining
{
    public static void Run(Bench bench)
    {
        string ranges = Repository.PathOf("data/ranges/many-classes.yaml");
        string tool = bench.Tool;
        string model = bench.Scratch.PathOf("model");
        string data = bench.Scratch.PathOf("data");
        string test = bench.Scratch.PathOf("fleet/data");
        var whole = Bench.Execute(
            tool,
            ["retrain", ranges, "--systems", "2000", "--out", bench.Scratch.PathOf("fleet"), "--json"]
        );
        Console.WriteLine($"retrain on 2,000 systems: {whole.Seconds:f0} s, {Errors(whole)}");
        foreach (int systems in new[] { 100, 500, 2000 })
        {
            Bench.Execute(tool, ["generate", ranges, "--systems", $"{systems}", "--seed", "2", "--out", data]);
            Console.WriteLine(
                $"{systems} systems, from nothing: {Train(["--from", "none"])}; from the shipped network: "
                    + $"{Train(["--from", "shipped"])}"
            );
        }

        string Train(string[] start)
        {
            Bench.Execute(tool, ["train", data, "--learners", "network", "--out", model, .. start]);
            return Errors(Bench.Execute(tool, ["evaluate", test, "--model", model, "--out", model, "--json"]));
        }
    }

    private static string Errors(Ran ran)
    {
        var figures = JsonNode.Parse(ran.Output)!["figures"]!;
        return $"error {(double?)figures["meanResponseError"]:p2}, "
            + $"congested {(double?)figures["congestedResponseError"]:p2}";
    }
}
