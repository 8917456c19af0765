using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>The highest rate at which a language model's service meets its targets, and its result there.</summary>
internal sealed class LlmLoadAnswer(
    string? name,
    SizeRequest request,
    ITarget[] targets,
    (double Factor, Interval Bounds) load,
    LlmSystem system,
    LlmAnswer loaded,
    TimeUnit? unit
) : SizeAnswer(name, request)
{
    private readonly double rate = new LlmTraffic(system).Rate;

    public override AnswerRow Row =>
        new(
            Name,
            [
                ("load factor", HeadroomAnswer.Factor(load.Factor) + (IsConfirmed ? "" : "?")),
                ("rate", Figures.Rate(rate, null, unit)),
                .. targets.Select(target =>
                    (target.ToString()!, Cell(target, loaded.Result, unit, withInterval: false))
                ),
                ("method", loaded.Result.Method),
            ],
            loaded.Result.Warnings
        );

    public override string Opening
    {
        get
        {
            string fleet = system.Periods.Count > 0 ? "the replicas" : Replicas(system.Replicas);
            string bounds = $"{Figures.Count(load.Bounds.Low)} to {Figures.Count(load.Bounds.High)}";
            return Begin($"{fleet} can take {Figures.Rate(rate, null, unit)} and meet ")
                + $"{(targets.Length == 1 ? "the target" : "every target")}, which is "
                + $"{HeadroomAnswer.Factor(load.Factor)} times the load."
                + Losses(new() { Replicas = system.Replicas })
                + (IsConfirmed ? "" : $" The simulations place that factor only from {bounds}.");
        }
    }

    public override Assumptions Assumptions => loaded.Assumptions;

    private bool IsConfirmed => load.Bounds.High <= 1.05 * load.Bounds.Low;

    public override string ToText(int width)
    {
        var report = new TextReport(width);
        report.Table([
            ["", "at that load"],
            .. targets.Select(target => (string[])[target.ToString()!, Cell(target, loaded.Result, unit)]),
        ]);
        return $"{report}\n{loaded.ToText(width)}";
    }

    protected override void WriteFields(JsonWriter json)
    {
        json.Figure("loadFactor", load.Factor);
        json.Ends("loadFactorBounds", load.Bounds);
        json.Figure("rate", rate);
        WriteReplicas(json, new() { Replicas = system.Replicas });
        json.Flag("confirmed", IsConfirmed);
        WriteTargets(json, targets, ("value", loaded.Result));
        json.Inline(loaded.WriteJson);
    }
}
