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
        report.Paragraph(Lead + Conclusion() + Staffing(found.Count));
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
        string count = goal.Span.Counted(found.Count) + (goal.Path == goal.Field ? "" : $" ({goal.Path})");
        string what = targets.Length == 1 ? "the target" : "every target";
        string extreme = goal.Span.WantsMost ? "most" : "fewest";
        return !found.IsConfirmed ? $"{count} is the best estimate, and is not confirmed."
            : isProven == false
                ? $"{count} meet {what}, and the search found no way to do with fewer. "
                    + "That is not a proof: it does not try every way to share them among the nodes."
            : found.Count == 1 ? $"{count} is the {extreme} that meets {what}."
            : $"{count} are the {extreme} that meet {what}.";
    }
}
