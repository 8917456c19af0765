using static Surrogate.Application.ResultText;

namespace Surrogate.Application;

/// <summary>The result of a language model's service, as JSON and in plain words.</summary>
internal sealed class LlmAnswer(LlmSystem system, LlmResult result, TimeUnit? unit) : ResultAnswer
{
    private static readonly string[] TimeLabels = ["First token", "Time per token", "Whole answer"];

    public override SystemResult Result => result;

    public override Phrases Phrases => new(Nouns.Usual, unit);

    public override string? Opening =>
        Phrases.Sentence(result.Overall, "p95FirstToken", "p95TokenGap", FieldNames.LossProbability);

    public override Assumptions Assumptions =>
        new([
            "an engine whose steps take the times that its coefficients give",
            "no cached prefixes",
            .. result.Method == Methods.Replay ? ["traffic like this log's"] : TrafficAssumptions(),
        ]);

    /// <summary>Says which limit holds requests up, if any does.</summary>
    public static string Binding(LlmSystem system, LlmResult result)
    {
        if (result.BindingLimit is not { } limit)
        {
            return (system.MaxBatch ?? system.MaxCachedTokens) is null
                ? "The batch and the cache are taken to have no limit; maxBatch and maxCachedTokens give them."
                : "No limit binds, so the engine's speed alone sets the times.";
        }

        double? share = result.Overall[Array.Find(LlmMetrics.LimitShares, each => each.Limit == limit).Field];
        return $"The limit that binds is {limit}, which holds up {Figures.Share(share!.Value)} of the requests.";
    }

    public override void WriteJson(JsonWriter json)
    {
        json.StartResult(result, unit);
        json.Figure(LlmResult.MaxRateField, result.MaxRate);
        WriteFigures(json, result);
        if (result.Periods.Count > 0)
        {
            json.StartList("periods");
            foreach (var period in result.Periods)
            {
                json.StartObject();
                json.Text("name", period.Name);
                json.Figure(SizeRequest.ReplicasGoal, period.Replicas);
                WriteFigures(json, period);
                json.EndObject();
            }

            json.EndList();
        }

        json.EndObject();
    }

    public override string ToText(int width)
    {
        var text = new ResultText(result, unit, width);
        string most = result.MaxRate is { } rate ? $", which is {Figures.Rate(rate, null, unit)}" : "";
        string fleet = result.Periods.Count > 0 ? "The replicas are" : $"{Counted(result.Replicas, "replica")},";
        text.Open(
            $"{fleet} at {Figures.Share(result.Utilization)} of the highest rate that can be sustained{most}. "
                + Binding(system, result),
            result.Overall.HasIntervals
        );
        LlmMetrics[] parts = result.Classes.Count == 1 ? [result.Overall] : [.. result.Classes, result.Overall];
        var rows = Rows().Where(row => parts.Any(part => part[row.Field] > 0));
        string Heading(LlmMetrics part, int k) =>
            part == result.Overall ? "overall" : Wording.Shorten(part.Name ?? $"class {k}", LongestName);
        text.Report.Table([
            ["", .. parts.Select(Heading)],
            .. rows.Select(row => (string[])[row.Label, .. parts.Select(part => text.Cell(part, row.Field))]),
        ]);
        if (result.Periods.Count > 0)
        {
            text.Report.Table(PeriodRows(text));
        }

        return text.Close("The time per token is a request's own average, from its first token to its last.");
    }

    private static void WriteFigures(JsonWriter json, LlmResult part)
    {
        json.Figure(FieldNames.Utilization, part.Utilization);
        json.Text("bindingLimit", part.BindingLimit ?? "none");
        json.Parts("classes", part.Classes);
        json.Part(ResultPart.Overall, part.Overall);
    }

    private IEnumerable<string> TrafficAssumptions()
    {
        if (system.Classes.All(own => (own.Arrivals ?? system.Arrivals).IsPoisson))
        {
            yield return "arrivals at random";
        }

        if (system.Classes.Any(own => own.Lengths is [{ Prompt.IsConstant: false, Output.IsConstant: false }]))
        {
            yield return "prompt and output lengths that are independent";
        }

        yield return Assumptions.SteadyLoad + (result.Periods.Count > 0 ? " within each period" : "");
    }

    private IEnumerable<(string Field, string Label)> Rows()
    {
        foreach (var (ending, label) in LlmMetrics.Times.Zip(TimeLabels))
        {
            yield return ("mean" + ending, $"{label}, average");
            foreach (double percent in system.Percents)
            {
                string portion = Portion(MetricKey.ResponsePercentile(percent));
                yield return (Percentile.Prefix(percent) + ending, $"  {portion} within");
            }
        }

        yield return (FieldNames.MeanWait, "Average wait to join a batch");
        yield return (FieldNames.LossProbability, "Lost");
        yield return (FieldNames.Throughput, "Requests served");
        yield return (LlmMetrics.TokenThroughputField, "Output tokens");
        yield return (LlmMetrics.MeanBatchField, "Requests in a replica's batch");
    }

    private List<string[]> PeriodRows(ResultText text) =>
        [
            ["", "replicas", "load", "95% first token", "95% per token", "average answer", "limit"],
            .. result.Periods.Select(
                (period, p) =>
                    new[]
                    {
                        Wording.Shorten(period.Name ?? $"period {p}", LongestName),
                        Whole(period.Replicas),
                        Figures.Share(period.Load),
                        text.Cell(period.Overall, "p95FirstToken"),
                        text.Cell(period.Overall, "p95TokenGap"),
                        text.Cell(period.Overall, FieldNames.MeanResponse),
                        period.BindingLimit ?? "-",
                    }
            ),
        ];
}
