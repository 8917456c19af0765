using ScottPlot;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>
/// Draws a queue's periods: the load and the servers, the number waiting, and the response, over time.
/// </summary>
internal static class PeriodPlot
{
    private static readonly Color Blue = Color.FromHex("#0072b2");

    /// <exception cref="InputException">The answer has no periods.</exception>
    public static byte[] ToPng(Answer answer)
    {
        if (answer is not IPeriodAnswer { Queue: { Figures.Periods: [_, ..] periods } whole })
        {
            throw new InputException(
                "--plot",
                "it draws a queue's periods, and this system has none; sweep draws other figures"
            );
        }

        PlotTheme.UsePlainFont();
        var speed = whole.System.Fleet.Speed;
        var time = PlotScale.For(Measure.Time, [periods[^1].Stage.End / 5], whole.Unit) with { IsLog = false };
        double[] edges =
        [
            .. periods.SelectMany(period => (double[])[time.Place(period.Stage.Start), time.Place(period.Stage.End)]),
        ];
        var response = periods[0].Overall.Has(QueueField.P95Response)
            ? QueueField.P95Response
            : QueueField.MeanResponse;
        return SweepPlot.Stack(
            [
                Panel(
                    "Load and servers",
                    plot =>
                    {
                        Steps(plot, period => period.Stage.Work(_ => 1), Blue).LegendText = "arriving work";
                        Steps(plot, period => period.Stage.PeakSpeed(speed), SweepPlot.Ink).LegendText = speed is null
                            ? "servers"
                            : "speed";
                        plot.ShowLegend(Alignment.UpperRight);
                    }
                ),
                Panel("Number waiting", plot => Banded(plot, QueueField.MeanInQueue)),
                Panel(
                    response == QueueField.P95Response ? "95% finish within" : "Average response",
                    plot => Banded(plot, response)
                ),
            ],
            panelHeight: 340
        );

        Plot Panel(string title, Action<Plot> draw) =>
            SweepPlot.Panel(
                whole.Result.Name,
                plot =>
                {
                    draw(plot);
                    plot.Axes.AutoScale();
                    plot.Axes.SetLimits(0, edges[^1], 0, Math.Max(1e-9, 1.1 * plot.Axes.Left.Max));
                    plot.XLabel(time.Label("time"));
                    return title;
                }
            );

        double[] Heights(Func<PeriodResult, double> value) =>
            [.. periods.SelectMany(period => Enumerable.Repeat(value(period), 2))];

        ScottPlot.Plottables.Scatter Steps(Plot plot, Func<PeriodResult, double> value, Color color)
        {
            var line = plot.Add.ScatterLine(edges, Heights(value), color);
            line.LineWidth = 2.5f;
            return line;
        }

        void Banded(Plot plot, QueueField field)
        {
            double[] values = [.. periods.Select(period => period.Overall[field]).OfType<double>()];
            var scale = PlotScale.For(Figure.MeasureOf(field.Name()), values, whole.Unit) with { IsLog = false };
            double Place(PeriodResult period, Func<Interval, double> end) =>
                scale.Place(
                    period.Overall.IntervalOf(field) is { } interval ? end(interval) : period.Overall[field] ?? 0
                );
            var band = plot.Add.FillY(
                edges,
                Heights(period => Place(period, i => i.Low)),
                Heights(period => Place(period, i => i.High))
            );
            band.FillColor = Blue.WithAlpha(0.25);
            band.LineWidth = band.MarkerSize = 0;
            Steps(plot, period => scale.Place(period.Overall[field] ?? double.NaN), Blue);
            plot.YLabel(scale.Label(field.Name()));
        }
    }
}
