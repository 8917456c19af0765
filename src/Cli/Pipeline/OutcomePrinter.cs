using System.Text.Json.Nodes;
using Surrogate.Training;

namespace Surrogate.Cli;

/// <summary>Prints how the learners and the model did on the test systems.</summary>
internal static class OutcomePrinter
{
    public static void Print(Outcome outcome, Terminal terminal, bool json, string closing)
    {
        var (standings, assessment) = outcome;
        if (json)
        {
            terminal.Print(
                new JsonObject
                {
                    ["learner"] = Standing.NameOf(assessment.Model.Learner.Kind),
                    ["testSystems"] = assessment.Systems.Count,
                    ["learners"] = new JsonArray([.. standings.Select(ToJson)]),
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
            $"{ReportTables.Regression(standings)}\n\nWhether a class is reliable:\n\n"
                + $"{ReportTables.Classification(standings)}\n"
        );
        terminal.Print($"The model:\n\n{ReportTables.Figures(assessment)}\n\n{Wording.Printable(closing)}");
    }

    private static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;

    private static JsonObject ToJson(Standing standing) =>
        new()
        {
            ["name"] = standing.Name,
            ["error"] = Number(standing.Score.Error),
            ["congestedError"] = Number(standing.Score.CongestedError),
            ["rSquared"] = Number(standing.Score.RSquared),
            ["correlation"] = Number(standing.Score.Correlation),
            ["precision"] = Number(standing.Score.Reliable.Precision),
            ["recall"] = Number(standing.Score.Reliable.Recall),
            ["f1"] = Number(standing.Score.Reliable.F1),
        };
}
