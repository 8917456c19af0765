using ScottPlot;
using ScottPlot.TickGenerators;

namespace Surrogate.Application;

/// <summary>Draws figures of one name against the one varied field.</summary>
internal static class SweepLines
{
    private const int MostClasses = 8;
    private const int MostMarkers = 60;

    // Okabe and Ito's colours, which most kinds of colour blindness leave apart.
    private static readonly string[] Palette =
    [
        "#0072b2",
        "#d55e00",
        "#009e73",
        "#cc79a7",
        "#e69f00",
        "#56b4e9",
        "#8c6d31",
        "#7f7f7f",
    ];

    /// <returns>The title.</returns>
    public static string Draw(Plot plot, SweepAnswer sweep, FigurePath[] figures)
    {
        var (places, ticks, label) = Across(sweep.Axes[0]);
        (double X, SweepPoint Point)[] points = [.. places.Zip(sweep.Points).OrderBy(each => each.First)];
        var series = Series(sweep, figures);
        Reading[] readings = [.. series.SelectMany(line => sweep.Points.Select(line.Figure.In)).OfType<Reading>()];
        var scale = PlotScale.For(figures[0].Measure, Array.ConvertAll(readings, reading => reading.Value), sweep.Unit);
        double margin = points.Length > 1 && points[^1].X > points[0].X ? 0.025 * (points[^1].X - points[0].X) : 1;
        var (low, high) = Limits(readings, scale);
        Shade(plot, points, margin);
        bool hasBounds = false;
        foreach (var (name, figure, color) in series)
        {
            hasBounds |= DrawBounds(
                plot,
                points,
                figure,
                value => Math.Max(low - (high - low), scale.Place(value)),
                color
            );
            string? legend = series.Count > 1 ? SweepPlot.Label(name, 30) : null;
            foreach (var run in Runs(points, point => figure.In(point) is not null))
            {
                (double, Reading)[] known = [.. points[run].Select(each => (each.X, figure.In(each.Point)!.Value))];
                DrawRun(plot, known, value => Math.Max(low, scale.Place(value)), color, legend, points.Length);
                legend = null;
            }
        }

        plot.Axes.SetLimits(points[0].X - margin, points[^1].X + margin, low, high);
        plot.Axes.Bottom.TickGenerator = ticks;
        plot.Axes.Left.TickGenerator = scale.Ticks(low, high);
        plot.XLabel(label);
        plot.YLabel(scale.Label(figures[0].Field));
        if (readings.Any(reading => reading.Interval is not null))
        {
            plot.Legend.ManualItems.Add(
                new() { LabelText = "95% interval", FillColor = series[^1].Color.WithAlpha(0.2) }
            );
        }

        if (hasBounds)
        {
            var dashes = new LineStyle
            {
                Color = series[^1].Color,
                Width = 1.5f,
                Pattern = LinePattern.Dashed,
            };
            plot.Legend.ManualItems.Add(new() { LabelText = "asymptotic bounds", LineStyle = dashes });
        }

        if (plot.Legend.GetItems().Length > 0)
        {
            plot.ShowLegend(Edge.Right);
        }

        return $"{SweepPlot.Label(figures is [var only] ? only.Text : figures[0].Field, 40)} by "
            + $"{SweepPlot.Label(sweep.Axes[0].Path, 40)}";
    }

    // A figure of all classes together is drawn with each class's own beside it.
    private static List<(string Name, FigurePath Figure, Color Color)> Series(SweepAnswer sweep, FigurePath[] figures)
    {
        var lists = sweep.Points.FirstOrDefault(point => point.Result is not null)?.Figures?.Lists;
        string group = lists?.ContainsKey("chains") == true ? "chains" : "classes";
        var classes = lists?.GetValueOrDefault(group) ?? [];
        if (
            figures is [{ Path.Length: 1 } whole]
            && classes.Length is > 1 and <= MostClasses
            && classes[0].Figures.ContainsKey(whole.Field)
        )
        {
            var own = classes.Select(
                (each, k) =>
                    (
                        each.Name ?? $"class {k}",
                        FigurePath.Parse($"{group}.{k}.{whole.Field}"),
                        Color.FromHex(Palette[k])
                    )
            );
            return [.. own, ("overall", whole, SweepPlot.Ink)];
        }

        return
        [
            .. figures.Select(
                (figure, i) =>
                    (figure.Path.Length > 1 ? figure.Path[^2].Text : "overall", figure, Color.FromHex(Palette[i]))
            ),
        ];
    }

    private static (double[] Places, ITickGenerator Ticks, string Label) Across(SweepAxis axis)
    {
        string path = SweepPlot.Label(axis.Path);
        if (axis.Numbers() is not { } numbers)
        {
            return ([.. axis.Values.Select((_, i) => (double)i)], SweepPlot.TicksByPosition(axis), path);
        }

        // A list such as 1,10,100,1000 would crowd at the left.
        double low = numbers.Min();
        double high = numbers.Max();
        double median = numbers.Order().ElementAt((numbers.Length - 1) / 2);
        string unit = axis.Values[0].Quantity!.Value.Unit.Replace("/", "per ", StringComparison.Ordinal);
        var scale = new PlotScale(
            1,
            unit,
            IsLog: low > 0 && numbers.Length > 2 && high >= 30 * low && median < high / 5
        );
        var ticks = scale.Ticks(scale.Place(low), scale.Place(high));
        (ticks as NumericAutomatic)?.IntegerTicksOnly = Array.TrueForAll(numbers, double.IsInteger);
        return (Array.ConvertAll(numbers, scale.Place), ticks, scale.Label(path));
    }

    private static IEnumerable<System.Range> Runs((double X, SweepPoint Point)[] points, Func<SweepPoint, bool> belongs)
    {
        for (int start = 0, i = 0; i <= points.Length; i++)
        {
            if (i == points.Length || !belongs(points[i].Point))
            {
                if (i > start)
                {
                    yield return start..i;
                }

                start = i + 1;
            }
        }
    }

    private static void Shade(Plot plot, (double X, SweepPoint Point)[] points, double margin)
    {
        double Edge(int i) =>
            i == 0 ? points[0].X - margin
            : i == points.Length ? points[^1].X + margin
            : (points[i - 1].X + points[i].X) / 2;
        foreach (
            string mark in points.Where(each => each.Point.Result is null).Select(each => each.Point.Mark).Distinct()
        )
        {
            foreach (var (index, run) in Runs(points, point => point.Result is null && point.Mark == mark).Index())
            {
                var color = SweepPlot.ColorOfFailed(points[run.Start].Point);
                var span = plot.Add.HorizontalSpan(Edge(run.Start.Value), Edge(run.End.Value), color);
                span.LineWidth = 0;
                span.LegendText = index == 0 ? mark : "";
            }
        }
    }

    private static bool DrawBounds(
        Plot plot,
        (double X, SweepPoint Point)[] points,
        FigurePath figure,
        Func<double, double> place,
        Color color
    )
    {
        bool any = false;
        foreach (var end in (Func<Interval, double>[])[bounds => bounds.Low, bounds => bounds.High])
        {
            double Bound(SweepPoint point) => figure.In(point)?.Bounds is { } bounds ? end(bounds) : double.NaN;
            foreach (var run in Runs(points, point => double.IsFinite(Bound(point))))
            {
                double[] xs = [.. points[run].Select(each => each.X)];
                double[] ys = [.. points[run].Select(each => place(Bound(each.Point)))];
                var line = plot.Add.ScatterLine(xs, ys, color);
                line.LineWidth = 1.5f;
                line.LinePattern = LinePattern.Dashed;
                any = true;
            }
        }

        return any;
    }

    private static void DrawRun(
        Plot plot,
        (double X, Reading Reading)[] run,
        Func<double, double> place,
        Color color,
        string? legend,
        int points
    )
    {
        double[] xs = Array.ConvertAll(run, each => each.X);
        double[] Heights(Func<Reading, double?> end) =>
            Array.ConvertAll(run, each => place(end(each.Reading) ?? each.Reading.Value));
        if (Array.Exists(run, each => each.Reading.Interval is not null))
        {
            double[] lows = Heights(reading => reading.Interval?.Low);
            double[] highs = Heights(reading => reading.Interval?.High);
            if (run.Length == 1)
            {
                var bar = plot.Add.Line(xs[0], lows[0], xs[0], highs[0]);
                bar.Color = color.WithAlpha(0.2);
                bar.LineWidth = 12;
            }
            else
            {
                var band = plot.Add.FillY(xs, lows, highs);
                band.FillColor = color.WithAlpha(0.2);
                band.LineWidth = 0;
                band.MarkerSize = 0;
            }
        }

        var line = plot.Add.Scatter(xs, Heights(_ => null), color);
        line.LineWidth = 2.5f;
        line.MarkerSize = points <= MostMarkers || run.Length == 1 ? 7 : 0;
        line.LegendText = legend ?? "";
    }

    // The estimates set the range; an interval may widen it only so far.
    private static (double Low, double High) Limits(Reading[] readings, PlotScale scale)
    {
        double most = readings.Select(reading => reading.Value).DefaultIfEmpty().Max();
        double top = scale.Place(
            Math.Min(1.5 * most, readings.Select(each => each.Interval?.High ?? each.Value).DefaultIfEmpty().Max())
        );
        double bottom = scale.IsLog ? scale.Place(readings.Min(reading => reading.Value)) : 0;
        double pad = 0.05 * (top - bottom);
        return top > bottom ? (scale.IsLog ? bottom - pad : 0, top + pad) : (0, 1);
    }
}
