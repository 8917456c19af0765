using ScottPlot;
using ScottPlot.TickGenerators;
using Surrogate.Application;

namespace Surrogate.Stands;

/// <summary>The mean response by each method: a column for each kind of traffic, and a row for each class.</summary>
internal static class StandPlot
{
    private const QueueField Shown = QueueField.MeanResponse;

    public static void Save(string path, string varied, Func<Setup, double> valueOf, Comparison[] all)
    {
        PlotTheme.UsePlainFont();
        var page = new Multiplot();
        page.AddPlots(4);
        page.Layout = new ScottPlot.MultiplotLayouts.Grid(2, 2);
        foreach (var (i, plot) in page.GetPlots().Index())
        {
            var rank = i / 2;
            var bursty = i % 2 == 1;
            var some = Array.FindAll(
                all,
                each => each.Setup.Bursty == bursty && each.Setup.Fetching == Fetching.Prompt
            );
            Draw(plot, [.. some.Select(each => valueOf(each.Setup))], some, rank);
            plot.Title($"{Setup.Classes[rank]} priority, {Study.Traffic(bursty)} traffic");
            plot.XLabel(varied);
            plot.YLabel("mean response, s");
            plot.Legend.IsVisible = i == 0;
        }

        using var image = page.Render(1100, 800);
        image.SavePng(path);
    }

    private static void Draw(Plot plot, double[] xs, Comparison[] some, int rank)
    {
        void Add(string name, Color color, LinePattern? line, MarkerShape marker, Func<Comparison, double?> value)
        {
            var series = plot.Add.Scatter(
                xs.Zip(some, (x, each) => new Coordinates(x, value(each) ?? double.NaN))
                    .Where(point => point.AreReal)
                    .ToArray(),
                color
            );
            series.LegendText = name;
            series.MarkerShape = marker;
            series.MarkerSize = 9;
            series.LineWidth = line is null ? 0 : 2;
            series.LinePattern = line ?? LinePattern.Solid;
        }

        var measured = Array.ConvertAll(some, each => each.Measured.Of(Shown, rank));
        Add(
            "Erlang C",
            Colors.Gray,
            LinePattern.Dotted,
            MarkerShape.OpenTriangleUp,
            each => each.Textbook?.Classes[rank][Shown]
        );
        Add(
            "simulator",
            Color.FromHex("#0072B2"),
            LinePattern.Solid,
            MarkerShape.None,
            each => each.Simulated.Classes[rank][Shown]
        );
        Add(
            "learned model",
            Color.FromHex("#E69F00"),
            LinePattern.Dashed,
            MarkerShape.None,
            each => each.Learned.Classes[rank][Shown]
        );
        var bars = plot.Add.ErrorBar(
            xs,
            Array.ConvertAll(measured, each => each.Value),
            Array.ConvertAll(measured, Observed.Margin)
        );
        bars.Color = Colors.Black;
        Add(
            "measured, 95% interval",
            Colors.Black,
            null,
            MarkerShape.FilledCircle,
            each => each.Measured.Of(Shown, rank).Value
        );
        Add("replay", Color.FromHex("#D55E00"), null, MarkerShape.Eks, each => each.Replayed.Of(Shown, rank).Value);
        plot.Axes.Bottom.TickGenerator = new NumericManual(xs, [.. xs.Select(x => $"{x:0.##}")]);
        plot.Legend.Alignment = measured[^1].Value > measured[0].Value ? Alignment.UpperLeft : Alignment.LowerLeft;
    }
}
