using static Surrogate.Application.ResultText;

namespace Surrogate.Application;

/// <summary>An open network's result, as JSON and in plain words.</summary>
internal sealed class OpenNetworkAnswer(OpenNetwork network, OpenNetworkResult result, TimeUnit? unit) : ResultAnswer
{
    private const int MostRows = 40;

    public override SystemResult Result => result;

    public override Phrases Phrases => new(Nouns.Usual, unit, ResponseLimit: network.ResponseLimit);

    public override string? Opening =>
        Phrases.Sentence(
            result.Overall,
            FieldNames.MeanResponse,
            QueueField.P99Response.Name(),
            FieldNames.LossProbability
        );

    public override Assumptions Assumptions =>
        new("visits that are independent of one another", Assumptions.SteadyLoad);

    public override void WriteJson(JsonWriter json)
    {
        json.StartResult(result, unit);
        json.Text("bottleneck", result.Bottleneck?.Name);
        var fullest = result.Nodes.MaxBy(node => node.Utilization)!;
        json.Figure(FieldNames.Utilization, fullest.Utilization);
        if (fullest.IntervalOf(FieldNames.Utilization) is { } interval)
        {
            json.StartObject("intervals");
            json.Ends(FieldNames.Utilization, interval);
            json.EndObject();
        }

        json.Part("overall", result.Overall);
        json.Parts("classes", result.Classes);
        json.StartList("nodes");
        foreach (var (node, metrics) in network.Nodes.Zip(result.Nodes))
        {
            json.Part(null, metrics, _ => json.Figure(CountGoal.ServersField, node.Servers));
        }

        json.EndList();
        json.EndObject();
    }

    public override string ToText(int width)
    {
        var text = new ResultText(result, unit, width);
        string bottleneck = result.Bottleneck is { } busiest
            ? $" The bottleneck is {Wording.Shorten(busiest.Name!, LongestName)}, "
                + $"busy {Figures.Share(busiest.Utilization!.Value)} of the time."
            : "";
        text.Open(
            $"An open network of {Counted(network.Nodes.Count, "node")}.{bottleneck}",
            result.Overall.Entries.Any(entry => entry.Interval?.High > entry.Interval?.Low)
        );
        List<(string Field, string Label)> fields =
        [
            (FieldNames.MeanResponse, "Average response"),
            .. Labelled(
                network.ResponsePercentiles,
                portion => $"{char.ToUpperInvariant(portion[0])}{portion[1..]} respond within"
            ),
            (FieldNames.OnTimeProbability, $"Respond within {Figures.Time(network.ResponseLimit ?? 0, null, unit)}"),
            (FieldNames.Throughput, "Completed"),
        ];
        fields.AddRange(network.HasBuffers ? [(FieldNames.LossProbability, "Lost")] : []);
        PartMetrics[] parts = result.Classes.Count == 1 ? [result.Overall] : [.. result.Classes, result.Overall];
        string Heading(PartMetrics part, int k) =>
            part == result.Overall ? "overall" : Wording.Shorten(part.Name ?? $"class {k}", LongestName);
        text.Report.Table([
            ["", .. parts.Select(Heading)],
            .. fields
                .Where(row => result.Overall.Has(row.Field))
                .Select(row => (string[])[row.Label, .. parts.Select(part => text.Cell(part, row.Field))]),
        ]);
        AddNodes(text);
        return text.Close(
            "A response lasts from entry to exit, and counts only requests that complete their route. "
                + "A node's share is of the time that all requests spend in the network."
        );
    }

    private void AddNodes(ResultText text)
    {
        double present = result.Nodes.Sum(node => node.MeanInSystem ?? 0);
        string Plain(PartMetrics node, string field) =>
            node[field] is { } value ? ResultText.Field(field, value, null, unit) : "-";
        List<(string Header, Func<OpenNode, OpenNodeMetrics, string> Cell)> columns =
        [
            (
                "node",
                (node, metrics) =>
                    Wording.Shorten(node.Name, LongestName) + (metrics == result.Bottleneck ? " (bottleneck)" : "")
            ),
            (
                "servers",
                (node, _) => node.Servers is { } count ? Whole(count) + (node.Shares ? ", shared" : "") : "infinite"
            ),
            ("busy", (node, metrics) => node.Servers is null ? "-" : Plain(metrics, FieldNames.Utilization)),
            ("arrivals", (_, metrics) => Plain(metrics, FieldNames.ArrivalRate)),
            ("wait", (_, metrics) => text.Cell(metrics, FieldNames.MeanWait)),
            ("one visit", (_, metrics) => Plain(metrics, FieldNames.MeanResponse)),
            ("share", (_, metrics) => present > 0 ? Figures.Share(metrics.MeanInSystem!.Value / present) : "-"),
        ];
        columns.AddRange(
            network.HasBuffers ? [("lost", (_, metrics) => Plain(metrics, FieldNames.LossProbability))] : []
        );
        columns.AddRange(
            network.HasBlocking ? [("blocked", (_, metrics) => Plain(metrics, OpenNodeMetrics.BlockedField))] : []
        );
        var shown = Enumerable
            .Range(0, result.Nodes.Count)
            .OrderByDescending(i => result.Nodes[i].Utilization)
            .Take(MostRows)
            .Order();
        text.Report.Table([
            [.. columns.Select(column => column.Header)],
            .. shown.Select(i => columns.Select(column => column.Cell(network.Nodes[i], result.Nodes[i])).ToArray()),
        ]);
        if (result.Nodes.Count > MostRows)
        {
            text.Report.BlankLine();
            text.Report.Paragraph($"Those are the {MostRows} busiest nodes; --json gives all.");
        }
    }
}
