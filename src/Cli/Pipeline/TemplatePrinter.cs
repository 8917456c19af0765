using System.Text.Json.Nodes;
using Surrogate.Training;

namespace Surrogate.Cli;

/// <summary>Prints how a template's model did on the test systems, and warns of what is poor.</summary>
internal static class TemplatePrinter
{
    public static void Print(TemplateOutcome outcome, Terminal terminal, bool json, string closing)
    {
        terminal.Print(json ? ToJson(outcome).ToJsonString() : ToText(outcome) + Wording.Printable(closing));
        foreach (string warning in outcome.Warnings())
        {
            terminal.Warn(warning);
        }
    }

    private static string ToText(TemplateOutcome outcome) =>
        $"On {Table.Count(outcome.Tested.Count)} systems that were kept out of training"
        + (
            outcome.Trained.Count == 0
                ? ""
                : $", each learner's mean error:\n\n{TemplateTables.Learners(outcome)}\n\nThe model"
        )
        + $":\n\n{TemplateTables.Figures(outcome)}\n\n"
        + (TemplateTables.Boundary(outcome) is { } boundary ? $"{boundary}\n\n" : "");

    private static JsonObject ToJson(TemplateOutcome outcome) =>
        new()
        {
            ["testSystems"] = outcome.Tested.Count,
            ["declined"] = outcome.Declined + outcome.RightlyDeclined,
            ["learned"] = new JsonArray([.. outcome.Scores.Select((_, figure) => ToJson(outcome, figure))]),
        };

    private static JsonObject ToJson(TemplateOutcome outcome, int figure)
    {
        var score = outcome.Scores[figure];
        var model = outcome.Model.Models[figure];
        var candidates = outcome.Trained.ElementAtOrDefault(figure)?.Candidates ?? [];
        return new()
        {
            ["figure"] = outcome.Model.Figures[figure],
            ["learner"] = ComparisonRow.NameOf(model.Learner.Kind),
            ["error"] = OutcomePrinter.Number(score.Error),
            ["labelNoise"] = OutcomePrinter.Number(score.Noise),
            ["coverage"] = OutcomePrinter.Number(score.Coverage),
            ["medianReach"] = OutcomePrinter.Number(score.Reach),
            ["enoughSystems"] = outcome.EnoughSystems(figure),
            ["learners"] = Named(candidates.Select(each => (each.Name, outcome.ScoreOf(each.Model, figure).Error))),
            ["importance"] = Named(
                outcome.Model.Inputs.Zip(model.Importance, (input, index) => (input, Math.Round(index, 4)))
            ),
        };
    }

    private static JsonObject Named(IEnumerable<(string Name, double Value)> values) =>
        new(values.Select(each => KeyValuePair.Create(each.Name, OutcomePrinter.Number(each.Value))));
}
