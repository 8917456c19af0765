using System.Text.Json.Nodes;
using Surrogate.DataGen;
using Surrogate.DataGen.OpenNetworks;

namespace Surrogate.Benchmarks;

/// <summary>
/// Systems and labels of the benchmarks' own making, for when no reference cases are given. A line has the reference
/// files' form. The same lines come every time, and no model was trained on them.
/// </summary>
internal static class OwnCases
{
    private const ulong Seed = 0xBE7C4;
    private const long Customers = 8_000_000;

    private static readonly SystemRanges Ordinary = new()
    {
        ArrivalScv = new(0.1, 16),
        ArrivalSkewnessFactor = new(0.75, 2),
        ServiceScv = new(0.1, 16),
        ServiceSkewnessFactor = new(0.75, 2),
    };

    /// <summary>400 queues with ordinary distributions, without labels.</summary>
    public static JsonNode[] Core() => Draw(Ordinary, first: 0, count: 400);

    /// <summary>250 queues from the whole of the shipped model's ranges, without labels.</summary>
    public static JsonNode[] Wide() => Draw(new(), first: 1000, count: 250);

    /// <summary>Simulates the lines that have no labels yet, and adds them.</summary>
    public static JsonNode[] Labelled(JsonNode[] lines)
    {
        Parallel.For(0, lines.Length, i => lines[i]["classes"] ??= Label(lines[i]["system"]!, seed: (ulong)i + 1));
        return lines;
    }

    /// <summary>
    /// Held-out open networks and their simulated mean responses. They have no buffer limits, and a simulation reaches
    /// 1% on them within its budget.
    /// </summary>
    public static (OpenNetwork Network, double MeanResponse)[] OpenNetworks() =>
        [
            .. NetworkLabel
                .SimulateSet(heldOut: true, count: 40, default)
                .Where(label => !label.Network.HasBuffers && label.Classes.All(each => each.Reach <= 0.01))
                .Select(label => (label.Network, label.Classes[^1].Moments[0])),
        ];

    private static JsonNode[] Draw(SystemRanges ranges, int first, int count) =>
        [
            .. Enumerable
                .Range(first, count)
                .Select(i => SystemSampler.Draw(ranges, ScalarRandom.Substream(Seed, i)))
                .Select(system => new JsonObject { ["system"] = ToJson(system) }),
        ];

    private static JsonArray Label(JsonNode system, ulong seed)
    {
        var options = new SimulationOptions
        {
            Customers = Customers,
            Seed = seed,
            Threads = 1,
        };
        return [.. QueueSimulator.Simulate(Bench.Parse(system), options).Classes.Select(ToJson)];
    }

    private static JsonObject ToJson(QueueMetrics metrics)
    {
        var label = DataGen.Label.From(metrics, served: 0);
        double error = label.ErrorOf(QueueField.MeanResponse) / label[QueueField.MeanResponse];
        var json = new JsonObject { ["error"] = double.IsFinite(error) ? error : 1 };
        Array.ForEach(DataGen.Label.Fields, field => json[field.Name()] = metrics[field] ?? 0);
        return json;
    }

    private static JsonObject ToJson(QueueSystem system)
    {
        var stream = (MomentArrivals)system.Arrivals;
        var arrivals = ShapeOf(stream.Gap);
        if (stream.Lag1 > 0)
        {
            arrivals["lag1"] = stream.Lag1;
            arrivals["decay"] = stream.Decay;
        }

        var json = new JsonObject
        {
            ["servers"] = system.Servers,
            ["arrivals"] = arrivals,
            ["classes"] = new JsonArray([.. system.Classes.Select(ToJson)]),
        };
        if (system.Buffer is { } buffer)
        {
            json["buffer"] = buffer;
        }

        return json;
    }

    private static JsonObject ToJson(QueueClass own, int index)
    {
        var service = ShapeOf(own.Service);
        service["mean"] = own.Service.Mean;
        var json = new JsonObject
        {
            ["name"] = $"c{index + 1}",
            ["rate"] = own.Rate,
            ["service"] = service,
        };
        if (!own.AlwaysJoins)
        {
            json["join"] = own.JoinProbability(0);
        }

        return json;
    }

    private static JsonObject ShapeOf(Distribution distribution) =>
        distribution.IsConstant
            ? new() { ["scv"] = 0 }
            : new() { ["scv"] = distribution.Scv, ["skewness"] = distribution.Skewness };
}
