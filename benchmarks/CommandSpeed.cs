namespace Surrogate.Benchmarks;

internal static class CommandSpeed
{
    private const int StartUps = 40;

    public static void Run(Bench bench)
    {
        string tool = bench.Tool;
        string file = bench.Scratch.PathOf("systems.jsonl");
        string[] lines = [.. bench.Core.Select(line => line["system"]!.ToJsonString())];
        double baseline = bench.BaselineMillion();
        foreach (int count in new[] { 75_000, 300_000 })
        {
            File.WriteAllLines(file, Enumerable.Range(0, count).Select(i => lines[i % lines.Length]));
            var ran = Bench.Execute(tool, ["predict", file, "--no-fallback", "--json"], keepOutput: false);
            Console.WriteLine(
                $"{count} systems: {1e6 * ran.Seconds / count:f1} µs each, ratio {baseline * count / ran.Seconds:f0}, "
                    + $"{ran.PeakMegabytes:f0} MB"
            );
        }

        string empty = EmptyProgram(bench);
        string json = bench.Scratch.PathOf("one.json");
        File.WriteAllText(json, lines[0]);
        (string Name, string[] Args)[] uses =
        [
            ("JSON to JSON", ["predict", json, "--json"]),
            ("YAML to a table", ["predict", Repository.PathOf("data/examples/shop.yaml")]),
        ];
        foreach (var (name, args) in uses)
        {
            var pairs = Enumerable
                .Range(0, StartUps)
                .Select(_ => (Empty: Bench.Execute(empty, []).Seconds, Ours: Bench.Execute(tool, args).Seconds))
                .ToArray();
            double nothing = pairs.Select(p => p.Empty).Order().ElementAt(StartUps / 2);
            double ours = pairs.Select(p => p.Ours).Order().ElementAt(StartUps / 2);
            Console.WriteLine(
                $"one predict, {name}: {1e3 * ours:f0} ms, an empty program {1e3 * nothing:f0} ms, "
                    + $"ratio {ours / nothing:f2}"
            );
        }
    }

    // The SDK's console template with its one line taken out.
    private static string EmptyProgram(Bench bench)
    {
        string folder = bench.Scratch.PathOf("empty");
        Bench.Execute("dotnet", ["new", "console", "-o", folder]);
        File.WriteAllText(Path.Combine(folder, "Program.cs"), "return;");
        return bench.Publish(folder, "empty");
    }
}
