using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>
/// What <see cref="CountSizer"/> found, beside one fewer and one more, and then the whole result at that count.
/// </summary>
/// <param name="name">The system's name, which <paramref name="sized"/> leaves out.</param>
/// <param name="request">What was asked.</param>
/// <param name="goal">What was counted.</param>
/// <param name="count">What was found.</param>
/// <param name="targets">One for each of the request's.</param>
/// <param name="around">One fewer, the count, and one more; null where there is no such count.</param>
/// <param name="sized">The result at that count.</param>
/// <param name="doubts">Why the count is not confirmed; empty if it is.</param>
/// <param name="unit">Of the times and rates.</param>
internal sealed class CountAnswer(
    string? name,
    SizeRequest request,
    CountGoal goal,
    int count,
    PathTarget[] targets,
    Candidate?[] around,
    Answer sized,
    IReadOnlyList<string> doubts,
    TimeUnit? unit
) : SizeAnswer(name, request)
{
    public override AnswerRow Row =>
        new(
            Name,
            [
                (goal.Path, Whole(count) + (doubts.Count > 0 ? "?" : "")),
                .. Request.Staff(count) is { } staff ? [("staff", Whole(staff))] : Array.Empty<(string, string)>(),
                .. targets.Select(target => (target.Text, target.Cell(Chosen.Result, unit, withInterval: false))),
                ("method", Chosen.Method),
            ],
            [.. doubts, .. Chosen.Result!["warnings"]?.Children.Select(warning => warning.Text) ?? []]
        );

    private Candidate Chosen => around[1]!;

    public override string ToText(int width)
    {
        var report = new TextReport(width);
        string found = goal.Counted(count) + (goal.Path == goal.Field ? "" : $" ({goal.Path})");
        string what = targets.Length == 1 ? "the target" : "every target";
        string extreme = goal.WantsMost ? "most" : "fewest";
        report.Paragraph(
            Lead
                + (
                    doubts.Count > 0 ? $"{found} is the best estimate, and is not confirmed."
                    : count == 1 ? $"{found} is the {extreme} that meets {what}."
                    : $"{found} are the {extreme} that meet {what}."
                )
                + Staffing(count)
        );
        (int Index, Candidate Item)[] columns = [.. around.Index().Where(each => each.Item is not null)!];
        string[] Line(string label, Func<Candidate, string> cell) =>
            [label, .. columns.Select(column => cell(column.Item))];
        report.Table([
            ["", .. columns.Select(column => goal.Counted(count - 1 + column.Index))],
            .. targets.Select(target => Line(target.Text, candidate => target.Cell(candidate.Result, unit))),
            Line("Met", Standing),
            Line("Method", candidate => candidate.Method),
        ]);
        foreach (string doubt in doubts)
        {
            report.BlankLine();
            report.Paragraph($"warning: {doubt}");
        }

        return $"{report}\n{sized.ToText(width)}";
    }

    protected override void WriteFields(JsonWriter json)
    {
        json.Figure(goal.Field, count);
        if (Request.Staff(count) is { } staff)
        {
            json.Figure("staff", staff);
        }

        json.Flag("confirmed", doubts.Count == 0);
        json.Texts("doubts", doubts);
        WriteTargets(
            json,
            ("value", ValuesIn(Chosen)),
            ("oneFewer", ValuesIn(around[0])),
            ("oneMore", ValuesIn(around[2]))
        );
        json.Inline(sized.WriteJson);
    }

    private Func<int, double?> ValuesIn(Candidate? candidate) => i => targets[i].Figure.In(candidate?.Result)?.Value;

    private string Standing(Candidate candidate) =>
        targets.Min(target => target.Judge(candidate.Result)) switch
        {
            Verdict.Met => "yes",
            Verdict.Unsure => "too close to tell",
            _ => candidate.Answer is null ? "no: unstable" : "no",
        };
}
