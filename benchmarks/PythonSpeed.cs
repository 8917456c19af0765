using System.Text.Json.Nodes;
using Surrogate.Inference;

namespace Surrogate.Benchmarks;

/// <summary>A batch through the Python package, beside the same batch through the library.</summary>
internal static class PythonSpeed
{
    private const int Repeats = 10;
    private const int Tries = 5;

    public static void Run(Bench bench)
    {
        string python = bench.Interpreter;
        const string Probe = "from importlib.util import find_spec as f; print(all(map(f, ['surrogate', 'pandas'])))";
        if (Bench.Execute(python, ["-c", Probe]).Output.Trim() != "True")
        {
            Console.WriteLine("Skipped: give --python a Python that has the wheel and pandas.");
            return;
        }

        string[] lines = [.. bench.Core.Select(line => line["system"]!.ToJsonString())];
        lines = [.. Enumerable.Repeat(lines, Repeats).SelectMany(each => each)];
        var systems = Array.ConvertAll(lines, Bench.Parse);
        var options = new PredictOptions { Fallback = false };
        double processor = double.MaxValue;
        double seconds = Bench.Seconds(
            () =>
            {
                var before = Environment.CpuUsage.TotalTime;
                Predictor.Default.PredictAll(systems, options);
                processor = Math.Min(processor, (Environment.CpuUsage.TotalTime - before).TotalSeconds);
            },
            Tries
        );

        void Print(string name, double own, double ownProcessor) =>
            Console.WriteLine(
                $"{name}: {1e6 * own / lines.Length:f0} µs, {seconds / own:f2} of the library's speed; "
                    + $"by processor time {1e6 * ownProcessor / lines.Length:f0} µs, {processor / ownProcessor:f2}"
            );

        Print("PredictAll", seconds, processor);
        var ran = Bench.Execute(python, [Repository.PathOf("benchmarks/python_batch.py")], string.Join('\n', lines));
        foreach (var way in ran.Output.Trim().Split('\n').Select(line => JsonNode.Parse(line)!))
        {
            Print((string)way["name"]!, (double)way["seconds"]!, (double)way["processorSeconds"]!);
        }
    }
}
