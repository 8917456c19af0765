using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>One period's part of a <see cref="PeriodsAnswer"/>, for the row of a table that it came from.</summary>
internal sealed class PeriodCountAnswer(
    SizeRequest request,
    Target[] targets,
    string counted,
    int count,
    int? steady,
    bool isConfirmed,
    QueueAnswer period,
    TimeUnit? unit
) : SizeAnswer(period.Result.Name, request)
{
    public override Assumptions Assumptions => new([.. period.Assumptions.Statements]);

    public override AnswerRow Row =>
        new(
            Name,
            [
                (counted, Whole(count) + (isConfirmed ? "" : "?")),
                .. Request.Staff(count) is { } staff ? [("staff", Whole(staff))] : Array.Empty<(string, string)>(),
                .. targets.Select(target =>
                    (target.ToString(), Cell(target, period.Result, unit, withInterval: false))
                ),
                ("if steady", steady is { } alone ? Whole(alone) : "-"),
                ("method", period.Result.Method),
            ],
            [
                .. period.Result.Warnings,
                .. isConfirmed ? [] : (string[])["A target lies within its interval, so one more may be needed."],
            ]
        );

    public override string ToText(int width) => AnswerRow.ToText([Row], width);

    protected override void WriteFields(JsonWriter json)
    {
        json.Figure(counted, count);
        if (Request.Staff(count) is { } staff)
        {
            json.Figure("staff", staff);
        }

        json.Flag("confirmed", isConfirmed);
        json.Figure("steadyServers", steady);
        WriteTargets(json, targets, ("value", period.Result));
        json.Inline(period.Nameless().WriteJson);
    }
}
