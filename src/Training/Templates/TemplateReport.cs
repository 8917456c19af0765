using ScottPlot;
using Surrogate.Application;

namespace Surrogate.Training;

/// <summary>The card of a template's model, and the report of its evaluation.</summary>
internal static class TemplateReport
{
    public static Report Card(TemplateOutcome outcome, IReadOnlyList<SobolIndices> indices, TrainingOptions options)
    {
        var card = new Report(Report.CardName, "Model card");
        card.Add(
            $"A model of one system, over the fields that vary below. Training had seed {options.Seed}. "
                + "`surrogate train` wrote this page.",
            "## System",
            $"    {outcome.Model.Template.System}",
            "## Ranges",
            "For a system that differs in anything else, or lies outside them, `predict` falls back.",
            TemplateTables.Ranges(outcome.Model.Template)
        );
        AddMeasurements(card, outcome);
        card.Add(
            "## Learners",
            "The mean error of each. The best on the validation split is kept.",
            TemplateTables.Learners(outcome),
            "## Learning curve",
            "The mean error of a Gaussian process on the first training systems alone.",
            TemplateTables.Curve(outcome),
            "## What matters most",
            "Sobol indices: each field's share of the variance of the figure's logarithm, or of a share's log-odds, "
                + "over the ranges. The first number counts what it does together with other fields. "
                + "The one in brackets is what it does alone.",
            TemplateTables.Importance(outcome, indices)
        );
        PlotTheme.UsePlainFont();
        var importance = ReportPlots.Draw(
            "importance.png",
            "Which fields matter most",
            plot => DrawImportance(plot, outcome, indices)
        );
        return card.WithPlots([importance, Predicted(outcome)], "card");
    }

    public static Report Evaluation(TemplateOutcome outcome)
    {
        var report = new Report(Report.EvaluationName, "Evaluation");
        AddMeasurements(report, outcome);
        PlotTheme.UsePlainFont();
        return report.WithPlots([Predicted(outcome)], "report");
    }

    private static void AddMeasurements(Report report, TemplateOutcome outcome)
    {
        report.Add(
            "## Data",
            TemplateTables.Data(outcome),
            "## Accuracy",
            $"On {Table.Count(outcome.Tested.Count)} test systems, which took no part in training, tuning or "
                + "calibration. A share's error is absolute, and any other's relative. It includes the labels' noise, "
                + "which is the error that a perfect model would show. An interval covers if it holds the label, after "
                + "the label's own 95% margin is taken out of the miss in quadrature.",
            TemplateTables.Figures(outcome)
        );
        report.Add([.. new[] { TemplateTables.Boundary(outcome) }.OfType<string>()]);
    }

    private static void DrawImportance(Plot plot, TemplateOutcome outcome, IReadOnlyList<SobolIndices> indices)
    {
        var inputs = outcome.Model.Inputs;
        int[] order = [.. Enumerable.Range(0, inputs.Count).OrderBy(i => indices.Sum(each => each.Total[i]))];
        double thickness = 0.8 / indices.Count;
        foreach (var (figure, own) in indices.Index())
        {
            var colour = plot.Add.Palette.GetColor(figure);
            var bars = order.Select(
                (input, place) =>
                    new Bar
                    {
                        Position = place + 0.4 - (figure + 0.5) * thickness,
                        Value = own.Total[input],
                        Size = thickness,
                        FillColor = colour,
                        LineWidth = 0,
                        Orientation = Orientation.Horizontal,
                    }
            );
            plot.Add.Bars(bars.ToArray());
            plot.Legend.ManualItems.Add(new() { LabelText = outcome.Model.Figures[figure], FillColor = colour });
        }

        plot.Axes.Left.SetTicks([.. order.Select((_, place) => (double)place)], [.. order.Select(i => inputs[i])]);
        plot.Axes.SetLimits(0, 1, -0.6, order.Length - 0.4);
        plot.ShowLegend(Alignment.LowerRight);
        plot.XLabel("share of the variance (total Sobol index)");
    }

    private static (string, string, byte[]) Predicted(TemplateOutcome outcome) =>
        ReportPlots.Draw(
            "predicted.png",
            "Each test system's error",
            plot =>
            {
                foreach (var (figure, score) in outcome.Scores.Index())
                {
                    var pairs = Array.FindAll(
                        score.Pairs,
                        pair => pair.Label > outcome.Model.Models[figure].Scale.Offset
                    );
                    var points = plot.Add.ScatterPoints(
                        Array.ConvertAll(pairs, pair => Math.Log10(pair.Label)),
                        Array.ConvertAll(pairs, pair => 100 * (pair.Said / pair.Label - 1))
                    );
                    points.MarkerSize = 4;
                    points.LegendText = outcome.Model.Figures[figure];
                }

                plot.Add.HorizontalLine(0, 1, Colors.Black);
                plot.Axes.Bottom.TickGenerator = PlotTheme.Decades();
                plot.ShowLegend(Alignment.LowerLeft);
                plot.XLabel("label");
                plot.YLabel("error, % of the label");
            }
        );
}
