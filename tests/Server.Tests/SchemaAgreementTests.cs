using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using Surrogate.Application;
using Surrogate.Formats;
using Surrogate.Solvers;

namespace Surrogate.Server.Tests;

/// <summary>
/// Makes every small change to some valid systems. The schema must then allow a system if and only if the API reads it.
/// </summary>
public partial class SchemaAgreementTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromFile(Repository.PathOf("data/system.schema.json"));

    private static readonly JsonArray Values = Parse(
            """[0, -1, 0.5, 3, 2e6, 3e9, "", "soon", "0s", "2 min", "90/30min", true, [], [-1], {}, {"x": 1}]"""
        )
        .AsArray();

    // What may stand beside what.
    private static readonly JsonObject Neighbours = Parse(
            """
            {"mean": 1, "rate": 1, "calls": 1, "service": 1, "join": 1, "scv": 0.25, "cv": 0.5, "skewness": 3, "p99": 9,
             "median": 1, "min": 0, "max": 99, "shape": "gamma", "mix": [{"share": 1, "mean": 1}], "share": 1, "alpha": [1],
             "s": [[-1]], "lag1": 0, "d0": [[-1]], "d": [[[1]]], "buffer": 1, "speed": [1], "servers": 2}
            """
        )
        .AsObject();

    public static TheoryData<string> Systems =>
        [
            """
                {"name": "a", "version": 1, "servers": 2, "buffer": 5, "rate": 1, "service": 1, "join": 1, "patience": 2,
                 "waitLimit": 1, "responseLimit": 1, "percentiles": [90], "arrivals": {"scv": 4, "lag1": 0.1, "decay": 0.9}}
                """,
            """
                {"servers": 2, "buffer": 5, "interval": 60, "classes": [{"name": "a", "calls": 9, "service": 1, "join": [1],
                 "priority": 1, "arrivals": {"shape": "gamma", "cv": 2}}]}
                """,
            """{"servers": 2, "buffer": 5, "rate": 1, "service": 1, "replicas": 2, "balancer": "random", "cores": 2}""",
            """
                {"servers": 2, "buffer": 5, "rate": 1, "service": 1, "timeout": 2, "retries": 1, "backoff": 1, "backoffFactor": 2,
                 "repeat": true, "periods": [{"name": "a", "length": 1, "load": 2, "servers": 3, "replicas": 2}]}
                """,
            """{"servers": 2, "buffer": 5, "service": 1, "arrivals": {"d0": [[-1]], "d": [[[1]]]}}""",
            .. (
                (string[])
                    [
                        """{"mean": 1, "scv": 2, "skewness": 4}""",
                        """{"rate": 1, "cv": 2}""",
                        """{"p50": 1, "p90": 3, "max": 9}""",
                        """{"shape": "lognormal", "mean": 1, "scv": 2}""",
                        """{"shape": "uniform", "min": 1, "max": 2}""",
                        """{"shape": "constant", "mean": 1}""",
                        """{"mean": 1, "shape": {"p50": 1, "p90": 3}}""",
                        """{"mix": [{"share": 1, "mean": 1}]}""",
                        """{"alpha": [1], "s": [[-1]]}""",
                    ]
            ).Select(service => $$"""{"servers": 2, "buffer": 5, "rate": 1, "service": {{service}}}"""),
            """{"kind": "batch-queue", "servers": 2, "buffer": 5, "rate": 1, "batch": {"min": 1, "max": 3}, "service": 1}""",
            """
                {"kind": "open-network", "responseLimit": 1, "nodes": [{"name": "a", "servers": 2, "buffer": 5, "whenFull": "lose"}],
                 "classes": [{"name": "c", "arrivals": {"a": "1/s"}, "service": {"a": 1}, "routing": {"a": {"a": 0.5}}}]}
                """,
            """
                {"kind": "closed-network", "population": 2, "regions": [{"name": "r", "speed": [1]}],
                 "nodes": [{"name": "a", "servers": 2, "region": "r", "discipline": "ps"}],
                 "classes": [{"name": "c", "population": 2, "priority": 1, "service": {"a": 1}, "routing": {"a": {"a": 1}}}]}
                """,
            """
                {"kind": "fork-join", "rate": 1, "responseLimit": 1, "nodes": [{"name": "a", "service": 1, "servers": 9}],
                 "routing": {"source": {"f": 1}}, "forks": [{"name": "f", "branches": {"a": 2}, "weights": {"a": 1}}]}
                """,
            """
                {"kind": "llm", "engine": {"step": 1, "perToken": 1, "overheadSteps": 1}, "maxBatch": 2, "rate": 1,
                 "maxCachedTokens": 9, "promptTokens": 2, "outputTokens": 2, "periods": [{"length": 1e-9}]}
                """,
            """
                {"kind": "llm", "engine": {"step": 1}, "maxStepTokens": 9, "replicas": 2, "classes": [{"rate": 1,
                 "priority": 1, "tokenMix": [{"share": 1, "promptTokens": 2, "outputTokens": 2}]}]}
                """,
        ];

    [Theory]
    [MemberData(nameof(Systems))]
    public void The_schema_allows_what_the_API_reads_and_nothing_else(string text)
    {
        // With a unit of its own, it may have both bare times and others.
        var system = Parse(text);
        system["timeUnit"] = "s";
        Assert.Null(Refusal(system));

        var disagreements = new List<string>();
        foreach (var (change, changed) in Changes(system, system).Prepend(("nothing", system)))
        {
            bool isAllowed = Schema.Evaluate(JsonSerializer.SerializeToElement(changed)).IsValid;
            string? refusal = Refusal(changed);
            if (isAllowed ? refusal is not null && !AmongValues().IsMatch(refusal) : refusal is null)
            {
                disagreements.Add($"{change}: {refusal ?? "only the schema refuses it"}");
            }
        }

        Assert.True(disagreements.Count == 0, string.Join('\n', disagreements));
    }

    private static JsonNode Parse(string json) => JsonNode.Parse(json)!;

    // Only size takes a queue with no servers or no arrivals, but for its sake the schema allows them.
    private static string? Refusal(JsonNode system)
    {
        bool needsServers = system["servers"] is null && $"{system["kind"]}" is "" or "batch-queue";
        bool needsRate = system["kind"] is null && system["rate"]?.ToJsonString() == "0";
        string?[] set = [needsServers ? "servers=2" : null, needsRate ? "rate=1" : null];
        var body = new MemoryStream(Encoding.UTF8.GetBytes(system.ToJsonString()));
        try
        {
            SystemReader
                .Documents(body, "request")
                .Single()
                .Read(root => SystemReader.Read(root, [.. set.OfType<string>().Select(Override.Parse)]));
            return null;
        }
        catch (InputException error)
        {
            return $"{error.Field}: {error.Problem}";
        }
    }

    /// <summary>Copies of the system, each with one value in or below a part replaced, removed or added.</summary>
    private static IEnumerable<(string Change, JsonNode System)> Changes(JsonNode system, JsonNode part)
    {
        (string, JsonNode) Changed(string what, Action<JsonNode> change)
        {
            var copy = system.DeepClone();
            change(Counterpart(part, copy));
            return ($"{part.GetPath()} {what}", copy);
        }

        foreach (var value in part == system ? [] : Values)
        {
            yield return Changed($"= {value!.ToJsonString()}", own => own.ReplaceWith(value.DeepClone()));
        }

        if (part is JsonObject map)
        {
            foreach (var (key, _) in map)
            {
                yield return Changed($"without {key}", own => own.AsObject().Remove(key));
            }

            foreach (var (key, value) in Neighbours.Where(field => !map.ContainsKey(field.Key)))
            {
                yield return Changed($"with {key}", own => own[key] = value!.DeepClone());
            }
        }

        var children = (part as JsonObject)?.Select(field => field.Value) ?? part as JsonArray ?? [];
        foreach (var change in children.SelectMany(child => Changes(system, child!)))
        {
            yield return change;
        }
    }

    private static JsonNode Counterpart(JsonNode part, JsonNode copy) =>
        part.Parent switch
        {
            null => copy,
            JsonArray list => Counterpart(list, copy)[part.GetElementIndex()]!,
            var map => Counterpart(map, copy)[part.GetPropertyName()]!,
        };

    /// <summary>The rules that compare one value with another, which a JSON Schema cannot state.</summary>
    [GeneratedRegex(
        "(is|has) no (node|region|branch)|sums? to|row's sum|the row is missing|a matrix of|a diagonal entry|"
            + "is below|above lag1|is impossible for (a|constant)|lie so far apart|has no unit, but|the load is|"
            + "only size takes 0|they bring"
    )]
    private static partial Regex AmongValues();
}
