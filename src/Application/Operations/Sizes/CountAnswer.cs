using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A count that was found, beside one fewer and one more, and then the whole result at that count.</summary>
/// <param name="name">The system's name, which <paramref name="sized"/> leaves out.</param>
/// <param name="request">What was asked.</param>
/// <param name="goal">What was counted.</param>
/// <param name="found">What was found.</param>
/// <param name="targets">One for each of the request's.</param>
/// <param name="sized">The result at that count.</param>
/// <param name="unit">Of the times and rates.</param>
internal sealed class CountAnswer(
    string? name,
    SizeRequest request,
    CountGoal goal,
    CountSizing found,
    PathTarget[] targets,
    ResultAnswer sized,
    TimeUnit? unit
) : SizeAnswer(name, request)
{
    private const string Unproven = "Another way to share servers among the nodes may do with fewer.";

    private readonly bool? isProven = goal.ProvesFewest?.Invoke(found.Count);

    public override string Opening => Conclusion() + Staffing(found.Count);

    public override Assumptions? Assumptions => sized.Assumptions;

    public override AnswerRow Row =>
        new(
            Name,
            [
                (goal.Path, Whole(found.Count) + (found.IsConfirmed ? "" : "?")),
                .. Request.Staff(found.Count) is { } staff
                    ? [("staff", Whole(staff))]
                    : Array.Empty<(string, string)>(),
                .. targets.Select(target => (target.ToString(), Cell(target, sized.Result, unit, withInterval: false))),
                ("method", sized.Result.Method),
            ],
            [.. found.Doubts, .. isProven == false ? [Unproven] : Array.Empty<string>(), .. sized.Result.Warnings]
        );

    public override string ToText(int width)
    {
        var report = new TextReport(width);
        report.Table(Comparison(found, goal.Span.Counted, targets, unit, ("Met", Standing)));
        foreach (string doubt in found.Doubts)
        {
            report.BlankLine();
            report.Paragraph($"warning: {doubt}");
        }

        return $"{report}\n{sized.ToText(width)}";
    }

    protected override void WriteFields(JsonWriter json)
    {
        json.Figure(goal.Field, found.Count);
        if (Request.Staff(found.Count) is { } staff)
        {
            json.Figure("staff", staff);
        }

        json.Flag("confirmed", found.IsConfirmed);
        if (isProven is { } proven)
        {
            json.Flag("provenFewest", proven && found.IsConfirmed);
        }

        json.Texts("doubts", found.Doubts);
        WriteTargets(
            json,
            targets,
            ("value", found.Chosen.Result),
            ("oneFewer", found.OneFewer?.Result),
            ("oneMore", found.OneMore?.Result)
        );
        json.Inline(sized.WriteJson);
    }

    private string Conclusion()
    {
        var phrases = PhrasesOf(sized, unit);
        var (about, caveat) = Hedge(found.IsConfirmed);
        string count = about + goal.Span.Counted(found.Count) + (goal.Path == goal.Field ? "" : $" ({goal.Path})");
        var (verb, rival, step) = goal.Span.WantsMost
            ? ("can have at most", found.OneMore, 1)
            : ("need", found.OneFewer, -1);
        return Begin($"you {verb} {count}: {phrases.Say(targets, sized.Result)}.")
            + Beside(Whole(found.Count + step), rival, found, targets, phrases)
            + caveat
            + (
                found.IsConfirmed && isProven == false
                    ? " That is the fewest that the search found, but it does not try every way to share them among "
                        + "the nodes."
                    : ""
            );
    }
}
