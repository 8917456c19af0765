using MathNet.Numerics.Statistics;
using ScottPlot;
using Surrogate.Application;
using Surrogate.Solvers;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Training;

/// <summary>A report's pictures, as PNG.</summary>
internal static class ReportPlots
{
    private const int Width = 640;
    private const int Height = 440;
    private const int Bands = 12;

    public static IEnumerable<(string File, string Title, byte[] Png)> Of(Assessment assessment)
    {
        PlotTheme.UsePlainFont();
        Comparison[] sharp = [.. assessment.Classes.Where(c => c.Label.IsSharp())];
        yield return Draw("predicted.png", "Mean response: predicted against true", plot => Predicted(plot, sharp));
        yield return Draw(
            "error-by-load.png",
            "Error of the mean response by load",
            plot =>
            {
                Errors(plot, sharp, c => c.System.Load);
                plot.XLabel("load per server");
            }
        );
        yield return Draw(
            "error-by-burstiness.png",
            "Error of the mean response by burstiness",
            plot =>
            {
                Errors(plot, sharp, c => Math.Log10(Math.Max(c.Dispersion, 1e-3)));
                plot.Axes.Bottom.TickGenerator = PlotTheme.Decades();
                plot.XLabel("arrivals' index of dispersion (1 is Poisson)");
            }
        );
        yield return Draw("coverage.png", "Share of 95% intervals that cover", plot => Coverage(plot, assessment));
        yield return Draw("confusion.png", "Verdicts of reliable", plot => Verdicts(plot, assessment.Reliable));
    }

    public static (string, string, byte[]) Draw(string file, string title, Action<Plot> draw)
    {
        using var plot = new Plot();
        plot.Title(title);
        draw(plot);
        return (file, title, plot.GetImageBytes(Width, Height, ImageFormat.Png));
    }

    private static void Predicted(Plot plot, Comparison[] rows)
    {
        double[] truth = [.. rows.Select(c => Math.Log10(c.Label[MeanResponse]))];
        var points = plot.Add.ScatterPoints(
            truth,
            rows.Select(c => Math.Log10(c.Said.MeanResponse.GetValueOrDefault())).ToArray()
        );
        points.MarkerSize = 3;
        points.Color = points.Color.WithAlpha(0.4);
        var low = truth.DefaultIfEmpty().Min();
        var high = truth.DefaultIfEmpty().Max();
        plot.Add.Line(low, low, high, high).Color = Colors.Black.WithAlpha(0.4);
        plot.Axes.Bottom.TickGenerator = PlotTheme.Decades();
        plot.Axes.Left.TickGenerator = PlotTheme.Decades();
        plot.XLabel("true, in mean services");
        plot.YLabel("predicted");
    }

    private static void Errors(Plot plot, Comparison[] rows, Func<Comparison, double> by)
    {
        var bands = rows.OrderBy(by).Chunk(rows.Length / Bands + 1).ToArray();
        double[] places = [.. bands.Select(band => band.Select(by).Median())];
        double[][] errors = [.. bands.Select(band => band.Select(c => 100 * c.RelativeError(MeanResponse)).ToArray())];
        plot.Add.Scatter(places, errors.Select(band => band.Mean()).ToArray()).LegendText = "mean";
        plot.Add.Scatter(places, errors.Select(band => band.Quantile(0.95)).ToArray()).LegendText = "95th percentile";
        plot.Axes.AutoScale();
        plot.Axes.SetLimitsY(0, Math.Max(0.01, plot.Axes.GetLimits().Top));
        plot.ShowLegend(Alignment.UpperLeft);
        plot.YLabel("error, %");
    }

    private static void Coverage(Plot plot, Assessment assessment)
    {
        var fields = DataGen.Label.Fields;
        double[] places = [.. fields.Select(field => -(double)field)];
        double[] shares = [.. fields.Select(field => 100 * Assessment.Coverage(assessment.Classes, field))];
        plot.Add.VerticalLine(95, 1, Colors.Black, LinePattern.Dashed);
        plot.Add.ScatterPoints(shares, places).MarkerSize = 10;
        plot.Axes.Left.SetTicks(places, [.. fields.Select(field => field.Name())]);
        plot.Axes.SetLimits(Math.Min(90, shares.Min() - 1), 100.5, places[^1] - 0.5, 0.5);
        plot.XLabel("% of classes");
    }

    private static void Verdicts(Plot plot, Confusion verdicts)
    {
        (int X, int Y, int Count)[] cells =
        [
            (0, 1, verdicts.TrueYes),
            (1, 1, verdicts.FalseNo),
            (0, 0, verdicts.FalseYes),
            (1, 0, verdicts.TrueNo),
        ];
        foreach (var (x, y, count) in cells)
        {
            var cell = plot.Add.Rectangle(x - 0.5, x + 0.5, y - 0.5, y + 0.5);
            cell.FillColor = x == y ? Colors.Bisque : Colors.LightSteelBlue;
            cell.LineColor = Colors.White;
            var text = plot.Add.Text(Table.Count(count), x, y);
            text.LabelAlignment = Alignment.MiddleCenter;
            text.LabelFontSize = 22;
            text.LabelFontColor = Colors.Black;
        }

        plot.Axes.Bottom.SetTicks([0, 1], ["said reliable", "said not"]);
        plot.Axes.Left.SetTicks([1, 0], ["is reliable", "is not"]);
        plot.Axes.SetLimits(-0.5, 1.5, -0.5, 1.5);
        plot.HideGrid();
    }
}
