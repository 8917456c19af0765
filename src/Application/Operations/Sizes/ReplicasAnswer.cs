using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>The fewest replicas, the outage beside the normal day, and then the normal day's whole result.</summary>
/// <param name="name">The system's name, which the results leave out.</param>
/// <param name="request">What was asked.</param>
/// <param name="targets">One for each of the request's; null where its class has no arrivals.</param>
/// <param name="sizing">What was found.</param>
/// <param name="wrap">Makes the answer for a count and its result.</param>
/// <param name="unit">Of the times and rates.</param>
internal sealed class ReplicasAnswer(
    string? name,
    SizeRequest request,
    IReadOnlyList<Target?> targets,
    FleetSizing sizing,
    Func<int, QueueResult, Answer> wrap,
    TimeUnit? unit
) : SizeAnswer(name, request)
{
    private readonly Answer normalDay = wrap(sizing.Replicas, sizing.Result);
    private readonly Answer? outage =
        sizing.Survivors < sizing.Replicas ? wrap(sizing.Survivors, sizing.OutageResult) : null;

    public required Balancer Balancer { get; init; }

    public override string Opening
    {
        get
        {
            var phrases = PhrasesOf(normalDay, unit);
            var (about, caveat) = Hedge(sizing.IsConfirmed);
            string where = sizing.Result.Method == Methods.Replay ? " for this log" : "";
            string loss = outage is null
                ? ""
                : $"with {Request.Outage.Describe()} lost, which leaves {Whole(sizing.Survivors)}, ";
            string fewer = Whole(sizing.Survivors - 1) + (outage is null ? "" : " left");
            return Begin($"you need {about}{Replicas(sizing.Replicas)}{where}: ")
                + $"{loss}{phrases.Say(Active, sizing.OutageResult)}."
                + Beside(fewer, sizing.Found.OneFewer, sizing.Found, Active, phrases)
                + caveat;
        }
    }

    public override Assumptions? Assumptions =>
        ((outage ?? normalDay).Assumptions as QueueAssumptions)?.Watching(
            Deciding(Active, sizing.Found, sizing.Found.OneFewer)
        );

    private Target[] Active => [.. targets.OfType<Target>()];

    public override AnswerRow Row =>
        new(
            Name,
            [
                (SizeRequest.ReplicasGoal, Whole(sizing.Replicas) + (sizing.IsConfirmed ? "" : "?")),
                .. outage is null ? Array.Empty<(string, string)>() : [("left", Whole(sizing.Survivors))],
                .. targets.Select(
                    (target, i) =>
                        (Request.Targets[i].Text, Cell(target, sizing.OutageResult, unit, withInterval: false))
                ),
                ("busy", Figures.Share(sizing.OutageResult.Utilization)),
                ("shared line", sizing.SharedLineReplicas is { } count ? Whole(count) : "-"),
                ("method", sizing.OutageResult.Method),
            ],
            sizing.Result.Warnings
        );

    public override string ToText(int width)
    {
        var report = new TextReport(width);
        if (sizing.Range is var (low, high))
        {
            string counts = low == high ? Replicas(low) : $"{Whole(low)} to {Replicas(high)}";
            report.Paragraph($"Given the fit's uncertainty, the traffic may need {counts} (95% range).");
        }

        report.Table(Table());
        if (Balancer != Balancer.Shared)
        {
            report.BlankLine();
            report.Paragraph($"One line for all, in place of the balancer, would have {SharedLine()}.");
        }

        return $"{report}\n{normalDay.ToText(width)}";
    }

    protected override void WriteFields(JsonWriter json)
    {
        json.Figure(SizeRequest.ReplicasGoal, sizing.Replicas);
        json.Flag("confirmed", sizing.IsConfirmed);
        json.Ends("replicasRange", sizing.Range is var (low, high) ? new(low, high) : null);
        json.Figure("sharedLineReplicas", sizing.SharedLineReplicas);
        WriteTargets(
            json,
            targets,
            [
                ("value", sizing.OutageResult),
                ("oneFewer", sizing.Found.OneFewer?.Result),
                ("oneMore", sizing.Found.OneMore?.Result),
                .. outage is null ? Array.Empty<(string, SystemResult?)>() : [("normalDay", sizing.Result)],
            ]
        );
        json.Inline(normalDay.WriteJson);
        if (outage is not null)
        {
            json.StartObject("outage");
            json.Figure(SizeRequest.ReplicasGoal, sizing.Survivors);
            json.Inline(outage.WriteJson);
            json.EndObject();
        }
    }

    private List<string[]> Table()
    {
        var rows = Comparison(
            sizing.Found,
            outage is null ? Replicas : count => $"{Whole(count)} left",
            targets,
            unit,
            ("Busy", Busy),
            ("Enough", Standing)
        );
        if (outage is null)
        {
            return rows;
        }

        var normal = new Trial(sizing.Result, [.. targets.OfType<Target>()]);
        string[] column =
        [
            $"normal day: {Whole(sizing.Replicas)}",
            .. targets.Select(target => Cell(target, sizing.Result, unit)),
            Busy(normal),
            Standing(normal),
            sizing.Result.Method,
        ];
        return [.. rows.Zip(column, (row, cell) => (string[])[.. row, cell])];
    }

    private string SharedLine() =>
        sizing.SharedLineReplicas is not { } count
            ? "met the targets with no count"
            : "needed "
                + (sizing.IsSharedLineConfirmed ? "" : "about ")
                + (count == sizing.Replicas ? "the same" : Whole(count));
}
