using ScottPlot;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A load test's runs, with the fitted curve and its 95% band.</summary>
internal static class LoadTestPlot
{
    private const int Width = 960;
    private const int Height = 600;
    private const int CurvePoints = 120;

    /// <returns>A PNG file's bytes.</returns>
    public static byte[] Draw(LoadTest test, ScalabilityFit fit)
    {
        double[] concurrencies = [.. test.Points.Select(point => point.Concurrency)];
        double[] throughputs = [.. test.Points.Select(point => point.Throughput)];
        double widest = 1.2 * concurrencies.Max();
        double top = 1.3 * throughputs.Max();
        double[] xs =
        [
            .. Enumerable.Range(0, CurvePoints + 1).Select(i => double.Lerp(1, widest, (double)i / CurvePoints)),
        ];
        FittedValue[] curve = Array.ConvertAll(xs, fit.ThroughputAt);

        PlotTheme.UsePlainFont();
        using var plot = new Plot();
        var colour = Color.FromHex("#D55E00");
        var band = plot.Add.FillY(
            xs,
            Array.ConvertAll(curve, each => each.Interval.Low),
            Array.ConvertAll(curve, each => Math.Min(2 * top, each.Interval.High))
        );
        band.FillColor = colour.WithAlpha(0.15);
        band.LineWidth = 0;
        var line = plot.Add.ScatterLine(xs, Array.ConvertAll(curve, each => each.Value), colour);
        line.LineWidth = 2;
        line.LegendText = "fitted, with its 95% band";
        var runs = plot.Add.ScatterPoints(concurrencies, throughputs, Color.FromHex("#0072B2"));
        runs.MarkerSize = 8;
        runs.LegendText = "measured";
        plot.Axes.SetLimits(0, widest, 0, top);
        plot.XLabel("concurrency");
        plot.YLabel("requests a second");
        plot.ShowLegend(Alignment.LowerRight);
        return plot.GetImageBytes(Width, Height, ImageFormat.Png);
    }
}
