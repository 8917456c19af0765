using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Surrogate.Application;

namespace Surrogate.Benchmarks;

/// <summary>What a finished program gave, and took.</summary>
internal sealed record Ran(string Output, double Seconds, double PeakMegabytes);

/// <summary>The baselines, the cases and the published command, each made ready when first asked for.</summary>
internal sealed class Bench(string? baselines, string? cases, string? tool, string python) : IDisposable
{
    /// <summary>A folder of models that are trained already; null trains them.</summary>
    public string? Models { get; init; }

    public ScratchFolder Scratch { get; } = new();

    public JsonNode[] Core => field ??= Cases("surrogate-core.jsonl") ?? OwnCases.Core();

    public JsonNode[] Wide => field ??= Cases("surrogate-wide.jsonl") ?? OwnCases.Wide();

    public bool HasBaselines => baselines is not null;

    public string Interpreter => python;

    public string Tool => field ??= tool ?? Publish(Repository.PathOf("src/Cli"), "surrogate");

    private string Simulator => field ??= Compile();

    public static QueueSystem Parse(JsonNode system) => Parse(system.ToJsonString());

    public static QueueSystem Parse(string json)
    {
        using var text = new MemoryStream(Encoding.UTF8.GetBytes(json));
        return SystemReader
            .Documents(text, "case.json")
            .Select(document => document.Read(root => ((LoadedQueue)SystemReader.Read(root, [])).System))
            .Single();
    }

    /// <summary>The least time of a few tries, which is the one that other programs disturbed least.</summary>
    public static double Seconds(Action action, int tries = 3) =>
        Enumerable
            .Range(0, tries)
            .Min(_ =>
            {
                long start = Stopwatch.GetTimestamp();
                action();
                return Stopwatch.GetElapsedTime(start).TotalSeconds;
            });

    public static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));

    /// <summary>
    /// Runs a program to its end. With no <paramref name="keepOutput"/>, what it prints is read and dropped.
    /// </summary>
    public static Ran Execute(string program, string[] args, string input = "", bool keepOutput = true)
    {
        var start = new ProcessStartInfo(program, args) { RedirectStandardInput = true, RedirectStandardOutput = true };
        start.Environment["PYTHONDONTWRITEBYTECODE"] = "1";
        long started = Stopwatch.GetTimestamp();
        long peak = 0;
        using var process = Process.Start(start)!;
        using var output = new MemoryStream();
        var reader = new Thread(() => process.StandardOutput.BaseStream.CopyTo(keepOutput ? output : Stream.Null));
        reader.Start();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        while (!process.WaitForExit(20))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended just now.
            }
        }

        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        reader.Join();
        string text = Encoding.UTF8.GetString(output.ToArray());
        return process.ExitCode == 0
            ? new(text, seconds, peak / 1e6)
            : throw new InvalidOperationException($"{program} failed: {text}");
    }

    /// <summary>A file of the reference cases; null if none were given.</summary>
    public JsonNode[]? Cases(string file) => cases is null ? null : ReadLines(Path.Combine(cases, file));

    public static JsonNode[] ReadLines(string path) => [.. File.ReadLines(path).Select(line => JsonNode.Parse(line)!)];

    /// <summary>The C++ simulator's own timing of each system, without its start-up.</summary>
    public double[] BaselineSeconds(IEnumerable<JsonNode> systems, long customers) =>
        [
            .. Python(
                "priority_sim.py",
                [Simulator, $"{customers}"],
                string.Join('\n', systems.Select(system => system.ToJsonString()))
            )
                .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => (double)JsonNode.Parse(line)!["seconds"]!),
        ];

    /// <summary>
    /// The mean time to simulate a million customers of a core system, in C++ or else by our own simulator. It prints
    /// which.
    /// </summary>
    public double BaselineMillion()
    {
        const int Customers = 1_000_000;
        var systems = Core.Select(line => line["system"]!);
        var options = new SimulationOptions { Customers = Customers, Threads = 1 };
        double seconds = HasBaselines
            ? BaselineSeconds(systems, Customers).Average()
            : systems.Select(Parse).Average(system => Seconds(() => QueueSimulator.Simulate(system, options), 1));
        string name = HasBaselines ? "the C++ baseline" : "our own simulator, as no baselines were given";
        Console.WriteLine($"Ratios are to {name}: {1e3 * seconds:f1} ms for a million customers.");
        return seconds;
    }

    public Ran Python(string script, string[] args, string input) =>
        Execute(python, [Path.Combine(baselines!, script), .. args], input);

    /// <summary>Runs one of the benchmarks' own scripts.</summary>
    public Ran OwnPython(string script, string input) =>
        Execute(python, [Repository.PathOf($"benchmarks/{script}")], input);

    public string Publish(string project, string name)
    {
        Execute("dotnet", ["publish", project, "-c", "Release", "-o", Scratch.PathOf($"{name}-published")]);
        return Scratch.PathOf($"{name}-published/{name}");
    }

    public void Dispose() => Scratch.Dispose();

    private string Compile()
    {
        string binary = Scratch.PathOf("priority_sim");
        Execute("g++", ["-O3", "-march=native", Path.Combine(baselines!, "priority_sim.cpp"), "-o", binary]);
        return binary;
    }
}
