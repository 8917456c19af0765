using System.Globalization;
using System.Text.Json.Nodes;

namespace Surrogate.Solvers.Tests;

/// <summary>A line of tests/Cases, read without the Formats project, which lies above this one.</summary>
internal sealed class ReferenceCase(JsonNode line)
{
    public string Name => (string)line["name"]!;

    public SolveOptions Options =>
        new() { MeansOnly = line["args"]!.AsArray().Any(arg => (string?)arg == "--means-only") };

    public QueueSystem System
    {
        get
        {
            var system = line["system"]!;
            var classes = system["classes"]!
                .AsArray()
                .Select(c => new QueueClass(null, (double?)c!["rate"], Law(c["service"]!))
                {
                    Join = c["join"] is JsonArray list ? Row(list) : [(double?)c["join"] ?? 1],
                });
            return new((int)system["servers"]!, (int?)system["buffer"], [.. classes], Stream(system["arrivals"]));
        }
    }

    public static IEnumerable<ReferenceCase> Solved() =>
        from file in new[] { "queue", "queue-scale" }
        from text in File.ReadLines(Repository.PathOf($"tests/Cases/{file}.jsonl"))
        let line = JsonNode.Parse(text)!
        where (string?)line["command"] == "solve"
        select new ReferenceCase(line);

    public void Check(QueueResult result)
    {
        foreach (var (path, expected) in line["expect"]!.AsObject())
        {
            if (path == "method")
            {
                Assert.Equal((string?)expected, result.Method);
                continue;
            }

            double? actual = path.Split('.') switch
            {
                ["utilization"] => result.Utilization,
                ["overall", var field] => Figure(result.Overall, field),
                ["classes", var k, var field] => Figure(
                    result.Classes[int.Parse(k, CultureInfo.InvariantCulture)],
                    field
                ),
                _ => null,
            };
            Close.Relative((double)expected!, actual, (double)line["rtol"]!, path);
        }
    }

    private static double? Figure(QueueMetrics metrics, string name) =>
        metrics[QueueFields.All.Single(field => field.Name() == name)];

    private static double[] Row(JsonNode? row) => [.. row!.AsArray().Select(cell => (double)cell!)];

    private static double[][] Rows(JsonNode? rows) => [.. rows!.AsArray().Select(Row)];

    private static Distribution Law(JsonNode distribution) =>
        distribution["s"] is { } s
            ? Distribution.FromPhaseType(Row(distribution["alpha"]), Rows(s))
            : Distribution.FromMoments(
                (double)distribution["mean"]!,
                (double?)distribution["scv"] ?? 1,
                (double?)distribution["skewness"]
            );

    private static Arrivals? Stream(JsonNode? stream) =>
        stream is null ? null
        : stream["d0"] is { } d0 ? Arrivals.FromMatrices(Rows(d0), [.. stream["d"]!.AsArray().Select(Rows)])
        : Arrivals.FromMoments(
            (double?)stream["scv"] ?? 1,
            (double?)stream["skewness"],
            (double?)stream["lag1"] ?? 0,
            (double?)stream["decay"]
        );
}
