using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>
/// The most load that a queue can take, and then the whole result at that load. Compare <see cref="ServersAnswer"/>.
/// </summary>
internal sealed class HeadroomAnswer(
    string? name,
    SizeRequest request,
    IReadOnlyList<Target?> targets,
    QueueSystem system,
    Headroom headroom,
    Answer loaded,
    TimeUnit? unit
) : SizeAnswer(name, request)
{
    /// <summary>Erlang C's factor; null where it has none.</summary>
    public required double? ErlangC { get; init; }

    public override Assumptions? Assumptions =>
        (loaded.Assumptions as QueueAssumptions)?.Watching(
            targets.OfType<Target>().MaxBy(target => target.ShortfallIn(headroom.Result))!
        );

    public override AnswerRow Row =>
        ToRow(
            system.Servers,
            Factor(headroom.LoadFactor) + (headroom.IsConfirmed ? "" : "?"),
            i => Cell(targets[i], headroom.Result, unit, withInterval: false),
            headroom.Result,
            ErlangC is { } factor ? Factor(factor) : "-"
        );

    private string Capacity =>
        system.Fleet.Replicas > 1 || Request.HasOutage || !system.HasThreadLimit
            ? Replicas(system.Fleet.Replicas)
            : ResultText.Counted(system.Servers, PhrasesOf(loaded, unit).Nouns.Server);

    public override string Opening
    {
        get
        {
            double factor = headroom.LoadFactor;
            string rates =
                $"from {Figures.Rate(system.TotalRate, null, unit)} to "
                + $"{Figures.Rate(system.TotalRate * factor, null, unit)} in all";
            string goal = targets.Count == 1 ? "the target" : "every target";
            return Begin(
                    factor >= 1
                        ? $"{Capacity} can take {Factor(factor)} times the load, {rates}, and still meet {goal}."
                        : $"there is no headroom: for {Capacity} to meet {goal}, "
                            + $"the load must fall to {Factor(factor)} times what it is, {rates}."
                )
                + Losses(system.Fleet)
                + (headroom.IsConfirmed ? "" : " That is not confirmed: see the warning below.")
                + Staffing(system.Servers);
        }
    }

    public override string ToText(int width)
    {
        var report = new TextReport(width);
        report.Table([
            ["", "at that load"],
            .. targets.Select((target, i) => (string[])[Request.Targets[i].Text, Cell(target, headroom.Result, unit)]),
        ]);
        if (!system.Fleet.HasReplicasOrSpeed())
        {
            report.BlankLine();
            report.Paragraph(
                $"{ErlangAssumes} would have "
                    + $"{(ErlangC is { } other ? $"said {Factor(other)} times" : "found no such load")}."
            );
        }

        return $"{report}\n{loaded.ToText(width)}";
    }

    protected override void WriteFields(JsonWriter json)
    {
        json.Figure("loadFactor", headroom.LoadFactor);
        json.StartList("loadFactorBounds");
        json.Figure(null, headroom.Bounds.Low);
        json.Figure(null, headroom.Bounds.High);
        json.EndList();
        if (system.HasThreadLimit)
        {
            WriteServers(json, system.Servers);
        }

        WriteReplicas(json, system.Fleet);
        json.Flag("confirmed", headroom.IsConfirmed);
        json.Figure("erlangCLoadFactor", ErlangC);
        WriteTargets(json, targets, ("value", headroom.Result));
        json.Inline(loaded.WriteJson);
    }

    /// <summary>Rounded down, so that the figure that people copy still meets the targets.</summary>
    public static string Factor(double factor)
    {
        double step = Math.Pow(10, Math.Floor(Math.Log10(factor)) - 3);
        return Require.Show(Math.Floor(factor / step * (1 + 1e-8)) * step);
    }
}
