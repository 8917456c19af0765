using ScottPlot;
using ScottPlot.TickGenerators;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>Four pictures of a fit beside its log: the rate, the mean response, the services and the gaps.</summary>
internal static class FitPlot
{
    private const int Width = 1280;
    private const int Height = 860;
    private const int MostTimes = 200_000;
    private const int CurvePoints = 120;

    private static readonly Color Data = Color.FromHex("#0072B2");
    private static readonly Color Fitted = Color.FromHex("#D55E00");
    private static readonly Color Textbook = Colors.Gray;

    /// <param name="log">The log.</param>
    /// <param name="intervals">Its fits; one where it was fitted whole.</param>
    /// <returns>A PNG file's bytes.</returns>
    public static byte[] Draw(LoadedLog log, IReadOnlyList<IntervalFit> intervals)
    {
        var requests = log.Requests;
        int shown = Enumerable.Range(0, intervals.Count).MaxBy(i => intervals[i].Fit?.System.TotalRate ?? 0);
        var (start, count, fit) = intervals[shown];
        int first = requests.CountBefore(start);
        var part = requests.Slice(first..(first + count));
        string which = intervals.Count > 1 ? $", busiest interval ({log.Label(start)})" : "";
        var system = fit!.System;
        double[] fittedGaps = FittedGaps(system);

        PlotTheme.UsePlainFont();
        var page = new Multiplot();
        page.AddPlots(4);
        page.Layout = new ScottPlot.MultiplotLayouts.Grid(2, 2);
        Plot[] plots = page.GetPlots();
        try
        {
            Rate(plots[0], log, intervals);
            Responses(plots[1], fit, $"Average response{which}");
            Tail(
                plots[2],
                $"Service times{which}",
                Sample(count, i => part.Services[i]),
                time =>
                    system.Classes.Select((own, k) => system.Rates[k] * own.Service.Cdf(time)).Sum() / system.TotalRate
            );
            Tail(
                plots[3],
                "Gaps between arrivals (fitted to the queueing, not to these)",
                Sample(count - 1, i => part.Arrivals[i + 1] - part.Arrivals[i]),
                time => (double)fittedGaps.Count(gap => gap <= time) / fittedGaps.Length
            );
            using var image = page.Render(Width, Height);
            return image.GetImageBytes(ImageFormat.Png);
        }
        finally
        {
            Array.ForEach(plots, plot => plot.Dispose());
        }
    }

    // A pattern's gaps have no formula, so those of any stream are drawn.
    private static double[] FittedGaps(QueueSystem system)
    {
        const int Block = TimeSampler.Block;
        var sampler = ArrivalSampler.For(system.Streams, new(1));
        double[] gaps = new double[MostTimes / Block * Block];
        int[] classes = new int[Block];
        float[] surprises = new float[Block];
        for (int first = 0; first < gaps.Length; first += Block)
        {
            sampler.Fill(gaps.AsSpan(first, Block), classes, surprises);
        }

        return gaps;
    }

    private static double[] Sample(int count, Func<int, long> nanoseconds)
    {
        int taken = Math.Min(count, MostTimes);
        return
        [
            .. Enumerable
                .Range(0, taken)
                .Select(i => nanoseconds((int)((long)i * count / taken)) / RequestLog.PerSecond)
                .Order(),
        ];
    }

    private static void Rate(Plot plot, LoadedLog log, IReadOnlyList<IntervalFit> intervals)
    {
        var requests = log.Requests;
        int windows = Math.Clamp(requests.Count / 25, 4, 200);
        var unit =
            requests.Seconds > 3 * 3600 ? TimeUnit.Hour
            : requests.Seconds > 180 ? TimeUnit.Minute
            : TimeUnit.Second;
        double span = requests.Seconds * RequestLog.PerSecond / unit.Nanoseconds;
        double[] rates = [.. requests.CountsPerWindow(windows).Select(count => count * windows / requests.Seconds)];
        double[] fitted = [.. intervals.Select(each => each.Fit?.System.TotalRate ?? 0)];
        Line(
            plot,
            "log",
            Data,
            Enumerable.Range(0, windows + 1).Select(i => span * i / windows),
            [.. rates, rates[^1]],
            1
        ).ConnectStyle = ConnectStyle.StepHorizontal;
        Line(
            plot,
            "fitted average",
            Fitted,
            [.. intervals.Select(each => each.Start / unit.Nanoseconds), span],
            [.. fitted, fitted[^1]]
        ).ConnectStyle = ConnectStyle.StepHorizontal;
        plot.Axes.SetLimitsY(0, 1.25 * Math.Max(rates.Max(), fitted.Max()));
        Label(plot, "Arrival rate", $"time from {log.Label(0)} ({unit.Symbol})", "requests per second");
    }

    private static void Responses(Plot plot, LogFit fit, string title)
    {
        void Series(string name, Color color, Func<FitComparison, double?> response)
        {
            FitComparison[] rows = [.. fit.Comparisons.Where(row => response(row) is not null)];
            Line(
                plot,
                name,
                color,
                rows.Select(row => (double)row.Servers),
                rows.Select(row => response(row)!.Value)
            ).MarkerSize = 7;
        }

        Series("replay of the log", Data, row => row.Replay);
        Series("fitted", Fitted, row => row.Fitted);
        Series("Erlang C", Textbook, row => row.ErlangC);
        plot.Axes.Bottom.TickGenerator = new NumericAutomatic { IntegerTicksOnly = true };
        plot.Axes.SetLimitsY(
            0,
            1.25 * fit.Comparisons.Max(row => Math.Max(row.Replay, Math.Max(row.Fitted ?? 0, row.ErlangC ?? 0)))
        );
        Label(plot, title, "servers", "seconds");
    }

    // The share that is longer than each time, on logarithmic axes, since the tail is what makes a queue.
    private static void Tail(Plot plot, string title, double[] sorted, Func<double, double> cdf)
    {
        Label(plot, title, "seconds", "share that is longer");
        if (sorted is not [.., > 0 and double longest])
        {
            return;
        }

        double low =
            Math.Log10(Math.Max(sorted[sorted.Length / 100], Math.Max(sorted.First(time => time > 0), longest * 1e-6)))
            - 0.2;
        double high = Math.Log10(longest) + 0.2;
        double floor = Math.Log10(0.5 / sorted.Length);
        double[] powers =
        [
            .. Enumerable.Range(0, CurvePoints + 1).Select(i => double.Lerp(low, high, (double)i / CurvePoints)),
        ];
        IEnumerable<double> Curve(Func<double, double> longer) =>
            powers.Select(power => Math.Max(Math.Log10(Math.Max(0, longer(Math.Pow(10, power)))), floor - 1));

        Line(plot, "log", Data, powers, Curve(time => (double)sorted.Count(each => each > time) / sorted.Length));
        Line(plot, "fitted", Fitted, powers, Curve(time => 1 - cdf(time)));
        plot.Axes.Bottom.TickGenerator = PlotTheme.Decades();
        plot.Axes.Left.TickGenerator = PlotTheme.Decades();
        plot.Axes.SetLimits(Math.Floor(low), high, floor, 0.2);
        plot.ShowLegend(Alignment.LowerLeft);
    }

    private static ScottPlot.Plottables.Scatter Line(
        Plot plot,
        string name,
        Color color,
        IEnumerable<double> xs,
        IEnumerable<double> ys,
        float width = 2
    )
    {
        var line = plot.Add.ScatterLine(xs.ToArray(), ys.ToArray(), color);
        line.LegendText = name;
        line.LineWidth = width;
        return line;
    }

    private static void Label(Plot plot, string title, string across, string up)
    {
        plot.Title(title);
        plot.XLabel(across);
        plot.YLabel(up);
        plot.ShowLegend(Alignment.UpperRight);
    }
}
