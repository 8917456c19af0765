using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>The fewest replicas of a language model's service, and then the whole result with them.</summary>
/// <param name="name">The system's name, which the results leave out.</param>
/// <param name="request">What was asked.</param>
/// <param name="targets">One for each of the request's.</param>
/// <param name="found">The count that must be left after any outage, in every period alike.</param>
/// <param name="chosen">How the answer stands against the targets.</param>
/// <param name="unit">Of the times and rates.</param>
internal sealed class LlmReplicasAnswer(
    string? name,
    SizeRequest request,
    ITarget[] targets,
    CountSizing found,
    Trial chosen,
    TimeUnit? unit
) : SizeAnswer(name, request)
{
    /// <summary>With the replicas that were found.</summary>
    public required LlmSystem System { get; init; }

    public required LlmAnswer Sized { get; init; }

    /// <summary>The result with the replicas that an outage leaves, if one was asked about.</summary>
    public required LlmAnswer? Outage { get; init; }

    /// <summary>The counts that a fitted engine's error leaves open.</summary>
    public required Interval? Range { get; init; }

    public required bool IsByPeriod { get; init; }

    /// <summary>
    /// The limit that binds with one replica fewer, or <c>engine</c>; null where there is one replica.
    /// </summary>
    public required string? Cause { get; init; }

    public override string Opening => Headline();

    public override Assumptions Assumptions => Sized.Assumptions;

    public override AnswerRow Row =>
        new(
            Name,
            [
                (SizeRequest.ReplicasGoal, Whole(System.Replicas) + (Doubts.Count == 0 ? "" : "?")),
                .. targets.Select(target =>
                    (target.ToString()!, Cell(target, chosen.Result, unit, withInterval: false))
                ),
                ("limited by", Cause ?? "-"),
                ("method", chosen.Result!.Method),
            ],
            [.. Doubts, .. Sized.Result.Warnings]
        );

    private IReadOnlyList<string> Doubts =>
        !IsByPeriod ? found.Doubts
        : chosen.Verdict == Verdict.Met ? []
        : ["A target lies within its interval in some period, so one more replica may be needed there."];

    public override string ToText(int width)
    {
        var report = new TextReport(width);
        if (Range is var (low, high))
        {
            string counts =
                double.IsInfinity(high) ? $"{Whole(low)} or more replicas, and no count is sure to do"
                : low == high ? Replicas((int)low)
                : $"{Whole(low)} to {Replicas((int)high)}";
            report.Paragraph($"Given the fit's uncertainty, the traffic may need {counts} (95% range).");
        }

        if (!IsByPeriod)
        {
            Func<int, string> counted = Outage is null ? Replicas : count => $"{Whole(count)} left";
            report.Table(
                Comparison(found, counted, targets, unit, ("Limit that binds", Binding), ("Enough", Standing))
            );
        }

        foreach (string doubt in Doubts)
        {
            report.BlankLine();
            report.Paragraph($"warning: {doubt}");
        }

        return $"{report}\n{Sized.ToText(width)}";
    }

    protected override void WriteFields(JsonWriter json)
    {
        json.Figure(SizeRequest.ReplicasGoal, System.Replicas);
        json.Flag("confirmed", Doubts.Count == 0);
        json.Texts("doubts", Doubts);
        json.Ends("replicasRange", Range);
        json.Text("limitedBy", Cause);
        (string, SystemResult?)[] neighbours =
        [
            ("oneFewer", found.OneFewer?.Result),
            ("oneMore", found.OneMore?.Result),
        ];
        WriteTargets(json, targets, [("value", chosen.Result), .. IsByPeriod ? [] : neighbours]);
        json.Inline(Sized.WriteJson);
        if (Outage is not null)
        {
            json.StartObject("outage");
            json.Figure(SizeRequest.ReplicasGoal, ((LlmResult)Outage.Result).Replicas);
            json.Inline(Outage.WriteJson);
            json.EndObject();
        }
    }

    private static string Binding(Trial trial) =>
        trial.Result is LlmResult result ? result.BindingLimit ?? "none" : "-";

    private string Headline()
    {
        var (about, caveat) = Hedge(Doubts.Count == 0);
        string count = about + Replicas(System.Replicas);
        string loss = Outage is null ? "" : $"with {Request.Outage.Describe()} lost, ";
        if (IsByPeriod)
        {
            return Begin($"you need up to {count}: {loss}the table of periods gives the fewest for each.") + caveat;
        }

        string where =
            System.Periods.Count > 0 ? ", judged by the worst period"
            : chosen.Result!.Method == Methods.Replay ? " for this log"
            : "";
        string fewer = Whole(found.Count - 1) + (Outage is null ? "" : " left");
        return Begin($"you need {count}{where}: {loss}{Sized.Phrases.Say(targets, chosen.Result!)}.")
            + Beside(fewer, found.OneFewer, found, targets, Sized.Phrases)
            + (Cause is null ? "" : $" The limit there is {(Cause == "engine" ? "the engine's speed" : Cause)}.")
            + caveat;
    }
}
