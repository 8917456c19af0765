using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>The tables that a template's card, its report and the command share.</summary>
internal static class TemplateTables
{
    public static Table Ranges(SystemTemplate template) =>
        new(
            ["field", "values", "scale"],
            template.Vary.Select(varied => (string[])[Plain(varied.Path), Plain(varied.Range), ScaleOf(varied)])
        );

    public static Table Data(TemplateOutcome outcome) =>
        new(
            ["label", "systems", "customers simulated", "the first one's problem"],
            from system in outcome.Systems
            group system.Label by system.Label.Method into labels
            orderby Array.IndexOf(PointLabel.Outcomes, labels.Key)
            select (string[])
                [
                    labels.Key,
                    Table.Count(labels.Count()),
                    Table.Count(labels.Sum(label => label.Customers)),
                    Plain(labels.First().Problem ?? ""),
                ]
        );

    public static Table Figures(TemplateOutcome outcome) =>
        new(
            ["figure", "learner", "mean error", "labels' noise", "95th percentile", "median reach", "coverage"],
            outcome.Scores.Select(
                (score, i) =>
                    (string[])
                        [
                            Plain(outcome.Model.Figures[i]),
                            ComparisonRow.NameOf(outcome.Model.Models[i].Learner.Kind),
                            .. new[] { score.Error, score.Noise, score.TailError, score.Reach, score.Coverage }.Select(
                                Table.Percent
                            ),
                        ]
            )
        );

    public static Table Learners(TemplateOutcome outcome) =>
        ByFigure(
            outcome,
            "learner",
            from each in outcome.Trained.Index()
            from candidate in each.Item.Candidates
            select (candidate.Name, each.Index, Table.Percent(outcome.ScoreOf(candidate.Model, each.Index).Error))
        );

    public static Table Curve(TemplateOutcome outcome) =>
        ByFigure(
            outcome,
            "training systems",
            from each in outcome.Trained.Index()
            from point in each.Item.Curve
            select (
                Table.Count(point.Systems),
                each.Index,
                Table.Percent(outcome.ScoreOf(point.Model, each.Index).Error)
            )
        );

    public static Table Importance(TemplateOutcome outcome, IReadOnlyList<SobolIndices> indices) =>
        ByFigure(
            outcome,
            "field",
            from input in outcome.Model.Inputs.Index()
            orderby indices.Sum(each => each.Total[input.Index]) descending
            from each in indices.Index()
            let total = Table.Number(each.Item.Total[input.Index], "0.00")
            select (Plain(input.Item), each.Index, $"{total} ({Table.Number(each.Item.Alone[input.Index], "0.00")})")
        );

    /// <summary>What the boundary did with the test systems; null where it had nothing to do.</summary>
    public static string? Boundary(TemplateOutcome outcome) =>
        outcome.WronglyAnswered + outcome.RightlyDeclined is var failed && failed + outcome.Declined > 0
            ? $"Of {failed} test systems that were unstable or had no figures, the model declines "
                + $"{outcome.RightlyDeclined}. It also declines {outcome.Declined} that had their figures."
            : null;

    private static Table ByFigure(
        TemplateOutcome outcome,
        string corner,
        IEnumerable<(string Row, int Figure, string Text)> cells
    ) =>
        new(
            [corner, .. outcome.Model.Figures.Select(Plain)],
            from cell in cells
            group cell by cell.Row into row
            let texts = row.ToDictionary(cell => cell.Figure, cell => cell.Text)
            select (string[])[row.Key, .. outcome.Model.Figures.Select((_, i) => texts.GetValueOrDefault(i, "n/a"))]
        );

    private static string ScaleOf(VariedField varied) =>
        varied.IsChoice ? "choices"
        : varied.IsLoad ? "slack"
        : varied.IsLogarithmic ? "logarithmic"
        : "linear";

    // A user's names stay text, in Markdown and in a terminal.
    private static string Plain(string text) =>
        string.Concat(
            text.Select(letter =>
                char.IsControl(letter) ? " "
                : letter is '|' or '<' or '[' or '*' or '`' or '\\' ? $"\\{letter}"
                : $"{letter}"
            )
        );
}
