using static Surrogate.Application.ResultText;
using static Surrogate.Solvers.FieldNames;

namespace Surrogate.Application;

/// <summary>A fork-join network's result, as JSON and in plain words.</summary>
internal sealed class ForkJoinAnswer(ForkJoinSystem system, ForkJoinResult result, TimeUnit? unit) : ResultAnswer
{
    private const int MostRows = 30;

    /// <summary>Whether the text has the nodes' distributions too. The JSON always has those that are known.</summary>
    public bool ShowsDistributions { get; init; }

    public override SystemResult Result => result;

    public override Phrases Phrases => new(Nouns.Jobs, unit, ResponseLimit: system.ResponseLimit);

    public override string? Opening => Phrases.Sentence(result.Overall, MeanResponse, QueueField.P99Response.Name());

    public override Assumptions Assumptions =>
        new("branches whose service times are independent", Assumptions.SteadyLoad);

    public override void WriteJson(JsonWriter json)
    {
        json.StartResult(result, unit);
        json.Part("overall", result.Overall);
        json.StartList("forks");
        foreach (var (fork, metrics) in system.Forks.Zip(result.Forks))
        {
            json.Part(null, metrics, _ => WriteWeights(json, fork, metrics.Weights));
        }

        json.EndList();
        json.Parts("nodes", result.Nodes);
        json.EndObject();
    }

    public override string ToText(int width)
    {
        var text = new ResultText(result, unit, width);
        text.Open(
            $"{Counted(system.Nodes.Count, "node")} and {Counted(system.Forks.Count, "fork")}, with jobs arriving at "
                + $"{Figures.Rate(system.Rate, null, unit)}.",
            result.Overall.HasIntervals
        );
        string within = $"within {Figures.Time(system.ResponseLimit ?? 0, null, unit)}";
        text.PartsAcross(
            "whole job",
            [result.Overall],
            [
                (MeanResponse, "Average response"),
                .. Labelled(system.ResponsePercentiles, portion => $"  {portion} finish within"),
                (OnTimeProbability, $"Finish {within}"),
            ]
        );
        Table(
            text,
            "fork",
            result.Forks,
            MeanResponse,
            [
                (ArrivalRate, "splits"),
                (MeanResponse, "average"),
                .. Labelled(system.ResponsePercentiles, portion => $"{portion} within"),
                (OnTimeProbability, within),
            ]
        );
        foreach (var (fork, metrics) in system.Forks.Zip(result.Forks).Where(pair => pair.Second.Weights is not null))
        {
            text.Report.Table([
                [$"branch of {Wording.Shorten(fork.Name, LongestName)}", "weight"],
                .. fork.Branches.Zip(
                    metrics.Weights!,
                    (branch, weight) =>
                        (string[])
                            [Wording.Shorten(branch.To, LongestName), weight > 0 ? Figures.Share(weight) : "unused"]
                ),
            ]);
        }

        Table(
            text,
            "node",
            result.Nodes,
            MeanInSystem,
            (ArrivalRate, "visits"),
            (MeanInSystem, "number there"),
            (Utilization, "busy")
        );
        foreach (var node in result.Nodes.Where(node => ShowsDistributions && node.Distribution is not null))
        {
            text.DistributionTable($"Number at {Wording.Shorten(node.Name!, LongestName)}", node.Distribution!);
        }

        return text.Close(
            "A fork's time lasts from the split until its slowest fragment has joined."
                + (system.IsWeighted ? " Visits and numbers count a fragment by its weight." : "")
        );
    }

    private static void WriteWeights(JsonWriter json, Fork fork, IReadOnlyList<double>? weights)
    {
        if (weights is not null)
        {
            json.StartObject("weights");
            foreach (var (branch, weight) in fork.Branches.Zip(weights))
            {
                json.Figure(JsonWriter.Escape(branch.To), weight);
            }

            json.EndObject();
        }
    }

    // Of very many parts, those with the most of one figure.
    private static void Table(
        ResultText text,
        string noun,
        IReadOnlyList<PartMetrics> parts,
        string rank,
        params (string, string)[] fields
    )
    {
        if (parts.Count > 0)
        {
            text.PartsDown(
                noun,
                parts.Count > MostRows ? [.. parts.OrderByDescending(part => part[rank]).Take(MostRows)] : parts,
                fields
            );
        }

        if (parts.Count > MostRows)
        {
            text.Report.Paragraph($"and {Counted(parts.Count - MostRows, $"lesser {noun}")}, which --json lists.");
        }
    }
}
