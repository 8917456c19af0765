using static Surrogate.Application.ResultText;
using static Surrogate.Solvers.FieldNames;

namespace Surrogate.Application;

/// <summary>A closed network's result, as JSON and in plain words.</summary>
internal sealed class ClosedNetworkAnswer(
    ClosedNetwork network,
    ClosedNetworkResult result,
    TimeUnit? unit,
    bool showsDistributions
) : ResultAnswer
{
    private static readonly (string Field, string Label)[] VisitFields =
    [
        (MeanInSystem, "number there"),
        (Throughput, "served"),
        (MeanResponse, "one visit"),
    ];

    public override SystemResult Result => result;

    public override Phrases Phrases => new(Nouns.Usual, unit);

    public override string? Opening => Phrases.Sentence(result.Overall, MeanResponse, Throughput);

    public override Assumptions Assumptions =>
        new("a fixed number of customers", "visits that are independent of one another");

    public override void WriteJson(JsonWriter json)
    {
        void WriteBounds(ClosedChainMetrics chain)
        {
            if (chain.Bounds is { } bounds)
            {
                json.StartObject("bounds");
                json.Ends(Throughput, bounds.Throughput);
                json.Ends(MeanResponse, bounds.Response);
                json.EndObject();
            }
        }

        json.StartResult(result, unit);
        json.Text("algorithm", result.Algorithm);
        json.Text("bottleneck", result.Bottleneck?.Name);
        json.Part("overall", result.Overall, WriteBounds);
        json.Parts("chains", result.Chains, WriteBounds);
        json.Parts("nodes", result.Nodes, node => json.Parts("classes", node.Classes));
        json.Parts("regions", result.Regions);
        json.EndObject();
    }

    public override string ToText(int width)
    {
        var text = new ResultText(result, unit, width);
        string busiest = result.Bottleneck is { Utilization: { } share } top
            ? $" The busiest is {top.Name}, at {Figures.Share(share)}."
            : "";
        text.Open(
            $"{Counted(result.Overall.Population, "customer")} among {Counted(result.Nodes.Count, "node")}.{busiest}",
            result.Method == Methods.Simulation
        );
        text.PartsAcross(
            "overall",
            result.Chains.Count > 1 ? [.. result.Chains, result.Overall] : result.Chains,
            (ClosedChainMetrics.PopulationField, "Customers"),
            (Throughput, "Throughput"),
            (MeanResponse, "Average response"),
            (ClosedChainMetrics.CycleField, "Whole cycle")
        );
        text.PartsDown("node", result.Nodes, [(Utilization, "servers busy"), .. VisitFields]);
        if (ClassRows(text) is { Count: > 1 } rows)
        {
            text.Report.Table(rows);
        }

        if (result.Regions.Count > 0)
        {
            text.PartsDown("region", result.Regions, VisitFields);
        }

        foreach (
            var part in result
                .Nodes.Concat(result.Regions)
                .Where(part => showsDistributions && part.Distribution is not null)
        )
        {
            text.DistributionTable($"Number at {Short(part.Name)}", part.Distribution!);
        }

        return text.Close(Legend());
    }

    private static string Short(string? name) => Wording.Shorten(name!, LongestName);

    // Only where classes meet does a class's row say more than its node's.
    private List<string[]> ClassRows(ResultText text) =>
        [
            ["class at node", .. VisitFields.Select(each => each.Label)],
            .. network
                .Routes.Stops.Where(stop => network.Routes.StopsAt[stop.Node].Length > 1)
                .OrderBy(stop => stop.Node)
                .ThenBy(stop => stop.Class)
                .Select(stop => (Node: result.Nodes[stop.Node], Class: result.Nodes[stop.Node].Classes[stop.Class]))
                .Select(at =>
                    (string[])
                        [
                            $"{Short(at.Class.Name)} at {Short(at.Node.Name)}",
                            .. VisitFields.Select(each => text.Cell(at.Class, each.Field)),
                        ]
                ),
        ];

    private string Legend()
    {
        var model = network.Model;
        (string Name, bool Thinks)[] homes =
        [
            .. model.Chains.Select((chain, r) => (network.Nodes[chain.Home].Name, model.ThinksAtHome(r))).Distinct(),
        ];
        return homes is [var (home, thinks)]
            ? $"A cycle runs from one service at {home} to the next, and a response is "
                + (thinks ? "the time away from there." : "all of it.")
            : "A cycle runs from one service at the first node that a chain visits to the next. "
                + "A response is all of it, "
                + "less the time at that node if it has infinite servers.";
    }
}
