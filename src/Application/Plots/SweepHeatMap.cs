using ScottPlot;

namespace Surrogate.Application;

/// <summary>Draws one figure over two varied fields, the first across and the second up.</summary>
internal static class SweepHeatMap
{
    // Up to these many cells, each has room for its figure.
    private const int MostLabelledColumns = 14;
    private const int MostLabelledRows = 24;

    /// <returns>The title.</returns>
    public static string Draw(Plot plot, SweepAnswer sweep, FigurePath figure)
    {
        var across = sweep.Axes[0];
        var up = sweep.Axes[1];
        int columns = across.Values.Count;
        int rows = up.Values.Count;
        double?[] values = [.. sweep.Points.Select(point => figure.In(point)?.Value)];
        double[] known = [.. values.OfType<double>()];
        var scale = PlotScale.For(figure.Measure, known, sweep.Unit);
        double low = scale.Place(known.DefaultIfEmpty().Min());
        double high = scale.Place(known.DefaultIfEmpty().Max());
        var colors = new ColorScale(new(low, high > low ? high : low + Math.Max(1, Math.Abs(low))));
        bool labelled = columns <= MostLabelledColumns && rows <= MostLabelledRows;
        foreach (var (i, point) in sweep.Points.Index())
        {
            var (x, y) = Math.DivRem(i, rows);
            var cell = plot.Add.Rectangle(x - 0.5, x + 0.5, y - 0.5, y + 0.5);
            cell.FillColor = values[i] is { } value ? colors.Of(scale.Place(value)) : SweepPlot.ColorOfFailed(point);
            cell.LineColor = Math.Max(columns, rows) <= 40 ? Colors.White : cell.FillColor;
            cell.LineWidth = 1;
            if (labelled)
            {
                string shown =
                    values[i] is { } own ? ResultText.Field(figure.Field, own, null, sweep.Unit)
                    : point.Result is null ? point.Mark
                    : "-";
                var text = plot.Add.Text(shown, x, y);
                text.LabelAlignment = Alignment.MiddleCenter;
                text.LabelFontSize = columns <= 10 ? 15 : 12;
                text.LabelFontColor = IsDark(cell.FillColor) ? Colors.White : SweepPlot.Ink;
            }
        }

        if (known.Length > 0)
        {
            var bar = plot.Add.ColorBar(colors);
            bar.Label = scale.Label(figure.Field);
            bar.LabelStyle.FontSize = 18;
            bar.LabelStyle.Bold = false;
            bar.Axis.TickLabelStyle.FontSize = 15;
            bar.Axis.MinorTickStyle.Length = 0;
            bar.Axis.TickGenerator = scale.Ticks(low, high);
            bar.MinimumSize = 115;
        }

        foreach (
            var failed in sweep.Points.Where(point => point.Result is null && !labelled).DistinctBy(point => point.Mark)
        )
        {
            plot.Legend.ManualItems.Add(new() { LabelText = failed.Mark, FillColor = SweepPlot.ColorOfFailed(failed) });
        }

        if (plot.Legend.ManualItems.Count > 0)
        {
            plot.ShowLegend(Edge.Bottom);
        }

        plot.HideGrid();
        plot.Axes.SetLimits(-0.5, columns - 0.5, -0.5, rows - 0.5);
        plot.Axes.Bottom.TickGenerator = SweepPlot.TicksByPosition(across);
        plot.Axes.Left.TickGenerator = SweepPlot.TicksByPosition(up);
        plot.XLabel(SweepPlot.Label(across.Path));
        plot.YLabel(SweepPlot.Label(up.Path));
        return $"{SweepPlot.Label(figure.Text, 30)} by {SweepPlot.Label(across.Path, 30)} and "
            + $"{SweepPlot.Label(up.Path, 30)}";
    }

    private static bool IsDark(Color color) => 0.299 * color.R + 0.587 * color.G + 0.114 * color.B < 135;

    private sealed class ColorScale(ScottPlot.Range range) : IHasColorAxis
    {
        public IColormap Colormap { get; set; } = new ScottPlot.Colormaps.Viridis();

        public ScottPlot.Range GetRange() => range;

        public Color Of(double place) => Colormap.GetColor((place - range.Min) / (range.Max - range.Min));
    }
}
