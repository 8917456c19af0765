using System.Text.Json.Nodes;
using Surrogate.Training;

namespace Surrogate.Cli;

/// <summary>Prints how the learners and the model did on the test systems.</summary>
internal static class OutcomePrinter
{
    public static void Print(TrainingOutcome outcome, Terminal terminal, bool json, string closing)
    {
        var (comparison, assessment) = outcome;
        if (json)
        {
            terminal.Print(
                new JsonObject
                {
                    ["learner"] = ComparisonRow.NameOf(assessment.Model.Learner.Kind),
                    ["testSystems"] = assessment.Systems.Count,
                    ["learners"] = new JsonArray([.. comparison.Select(ToJson)]),
                    ["shipped"] = outcome.Shipped is { } shipped ? ToJson(shipped) : null,
                    ["figures"] = new JsonObject(
                        assessment.Figures().Select(figure => KeyValuePair.Create(figure.Key, Number(figure.Value)))
                    ),
                }.ToJsonString()
            );
            return;
        }

        terminal.Print(
            $"On {Table.Count(assessment.Systems.Count)} systems that were kept out of training, the mean response:\n"
        );
        terminal.Print(
            $"{ReportTables.Regression(comparison)}\n\nWhether a class is reliable:\n\n"
                + $"{ReportTables.Classification(comparison)}\n"
        );
        terminal.Print($"The model:\n\n{ReportTables.Figures(assessment)}\n");
        if (outcome.Shipped is not null)
        {
            terminal.Print($"{outcome.Shipped}\n");
        }

        terminal.Print(Wording.Printable(closing));
    }

    public static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;

    private static JsonObject ToJson(ShippedComparison comparison) =>
        new()
        {
            ["testSystems"] = comparison.Systems,
            ["error"] = Number(comparison.Error),
            ["shippedError"] = Number(comparison.ShippedError),
            ["enoughSystems"] = comparison.IsWorse ? comparison.EnoughSystems : null,
        };

    private static JsonObject ToJson(ComparisonRow row) =>
        new()
        {
            ["name"] = row.Name,
            ["error"] = Number(row.Score.Error),
            ["congestedError"] = Number(row.Score.CongestedError),
            ["rSquared"] = Number(row.Score.RSquared),
            ["correlation"] = Number(row.Score.Correlation),
            ["precision"] = Number(row.Score.Reliable.Precision),
            ["recall"] = Number(row.Score.Reliable.Recall),
            ["f1"] = Number(row.Score.Reliable.F1),
        };
}
