using System.Text;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace Surrogate.Application;

/// <summary>A sweep as a picture: lines with interval bands over one field, a heat map over two.</summary>
internal static class SweepPlot
{
    public static readonly Color Ink = Color.FromHex("#222222");

    private const int Width = 1200;
    private const int Height = 720;
    private const int PanelHeight = 480;
    private const int MostLabels = 24;
    private const int Margin = 16;

    public static byte[] ToPng(SweepAnswer sweep)
    {
        PlotTheme.UsePlainFont();
        Plot[] panels =
            sweep.Axes.Count == 2
                ?
                [
                    .. sweep.MainFigures.Select(figure =>
                        Panel(sweep.Name, plot => SweepHeatMap.Draw(plot, sweep, figure))
                    ),
                ]
                :
                [
                    .. sweep
                        .MainFigures.GroupBy(figure => figure.Field)
                        .Select(alike => Panel(sweep.Name, plot => SweepLines.Draw(plot, sweep, [.. alike]))),
                ];
        return Stack(panels, panels.Length == 1 || sweep.Axes.Count == 2 ? Height : PanelHeight);
    }

    /// <summary>Draws panels one below the other, and disposes of them.</summary>
    public static byte[] Stack(Plot[] panels, int panelHeight)
    {
        try
        {
            var page = new Multiplot();
            page.Reset(panels[0]);
            Array.ForEach(panels[1..], page.AddPlot);
            int height = panels.Length * panelHeight;
            using var surface = SKSurface.Create(new SKImageInfo(Width + 2 * Margin, height + 2 * Margin));
            surface.Canvas.Clear(SKColors.White);
            surface.Canvas.Translate(Margin, Margin);
            page.Render(surface.Canvas, new PixelRect(0, Width, height, 0));
            using var image = new Image(surface);
            return image.GetImageBytes(ImageFormat.Png);
        }
        finally
        {
            Array.ForEach(panels, panel => panel.Dispose());
        }
    }

    public static Color ColorOfFailed(SweepPoint point) => Color.FromHex(point.IsUnstable ? "#f4d6d2" : "#e3e3e3");

    /// <summary>A user's text, made fit for a label.</summary>
    public static string Label(string text, int longest = 60) => Wording.Printable(Wording.Shorten(text, longest));

    /// <summary>A tick for each value by its position, or for every few where there are many.</summary>
    public static NumericManual TicksByPosition(SweepAxis axis)
    {
        var ticks = new NumericManual();
        int longest = Math.Min(MostLabels, axis.Values.Max(value => value.Text.Length));
        int stride = (axis.Values.Count - 1) / Math.Min(MostLabels + 6, 100 / (longest + 1)) + 1;
        for (int i = 0; i < axis.Values.Count; i += stride)
        {
            ticks.AddMajor(i, Label(axis.Values[i].Text, MostLabels));
        }

        return ticks;
    }

    /// <summary>A plot in the common style. <paramref name="draw"/> gives its title, after the system's name.</summary>
    public static Plot Panel(string? system, Func<Plot, string> draw)
    {
        var plot = new Plot();
        string title = draw(plot);
        plot.Title(system is { Length: > 0 } name ? $"{Label(name, 40)}: {title}" : title, size: 22);
        var heading = plot.Axes.Title.Label;
        heading.FontName = Ascii.IsValid(heading.Text) ? heading.FontName : Fonts.Detect(heading.Text);
        foreach (var axis in (IAxis[])[plot.Axes.Left, plot.Axes.Bottom])
        {
            axis.Label.FontSize = 18;
            axis.Label.Bold = false;
            axis.TickLabelStyle.FontSize = 15;
            axis.MinorTickStyle.Length = 0;
        }

        plot.Axes.Left.MinimumSize = 80;
        plot.Axes.Bottom.MinimumSize = 62;
        plot.Axes.Right.MinimumSize = 25;
        plot.Axes.Top.FrameLineStyle.Width = 0;
        plot.Axes.Right.FrameLineStyle.Width = 0;
        plot.Legend.FontSize = 16;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.OutlineColor = Colors.Transparent;
        plot.Legend.SetBestFontOnEachRender = !plot.Legend.GetItems().All(item => Ascii.IsValid(item.LabelText));
        return plot;
    }
}
