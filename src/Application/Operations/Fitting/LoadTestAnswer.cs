using System.Globalization;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A replica's speed, as fitted to a load test, and how far to trust it.</summary>
internal sealed class LoadTestAnswer(LoadTest test, ScalabilityFit fit)
{
    // A curve that misses a concurrency's throughput by more than this share does not describe the test.
    private const double MostMiss = 0.15;
    private const int MostRows = 30;

    private readonly (double Concurrency, double Throughput)[] levels =
    [
        .. test
            .Points.GroupBy(point => point.Concurrency, point => point.Throughput)
            .Select(runs => (runs.Key, runs.Average()))
            .Order(),
    ];

    public string[] Notes =>
        [
            .. test.Notes,
            $"servers is {(IsPeakTested ? "the peak" : "the highest concurrency that was tested")}, and service is the "
                + "mean time of a request alone. Add your rate, and the service's shape if it is not exponential.",
        ];

    public string[] Warnings => [.. test.Warnings, .. Doubts()];

    private double MostTested => levels[^1].Concurrency;

    private bool IsPeakTested => fit.Peak?.Value <= MostTested;

    private int Servers =>
        (int)Math.Clamp(Math.Round(IsPeakTested ? fit.Peak!.Value.Value : MostTested), 1, Limits.Servers - 1);

    /// <summary>A system file that lacks only its rate, in JSON or else YAML.</summary>
    public string ToFile(bool asJson)
    {
        string contention = Digits(fit.Contention.Value);
        string coherency = Digits(fit.Coherency.Value);
        string service = Digits(1 / fit.ThroughputAt(1).Value);
        return asJson
            ? $$"""{"servers":{{Servers}},"speed":{"contention":{{contention}},"coherency":{{coherency}}},"""
                + $$"""
                    "timeUnit":"s","service":{{service}}}
                    """
            : $"servers: {Servers}\nspeed: {{contention: {contention}, coherency: {coherency}}}\n"
                + $"timeUnit: s\nservice: {service}";
    }

    public string[] ToTable(int width)
    {
        var report = new TextReport(width);
        report.Table([
            ["", "fitted", "95% interval"],
            Row("Contention", fit.Contention, Figure),
            Row("Coherency", fit.Coherency, Figure),
            Row("Throughput alone", fit.ThroughputAt(1), Rate),
            .. fit.Peak is { } peak
                ? [Row("Peak concurrency", peak, Figure), Row("Peak throughput", fit.ThroughputAt(peak.Value), Rate)]
                : Array.Empty<string[]>(),
        ]);
        report.Table([
            ["Concurrency", "measured", "fitted"],
            .. levels
                .Chunk((levels.Length + MostRows - 1) / MostRows)
                .Select(chunk => chunk[^1])
                .Select(level =>
                    (string[])
                        [
                            Require.Show(level.Concurrency),
                            Rate(level.Throughput),
                            Rate(fit.ThroughputAt(level.Concurrency).Value),
                        ]
                ),
        ]);
        return report.ToString().Trim('\n').Split('\n');
    }

    public byte[] ToPng() => LoadTestPlot.Draw(test, fit);

    public void WriteJson(JsonWriter json)
    {
        json.StartObject();
        json.Raw("system", ToFile(asJson: true));
        Write(json, "contention", fit.Contention);
        Write(json, "coherency", fit.Coherency);
        Write(json, "throughputAlone", fit.ThroughputAt(1));
        if (fit.Peak is { } peak)
        {
            Write(json, "peakConcurrency", peak);
            Write(json, "peakThroughput", fit.ThroughputAt(peak.Value));
        }

        json.Figure("residualError", fit.ResidualError);
        json.Texts("notes", Notes);
        json.Texts("warnings", Warnings);
        json.EndObject();
    }

    private static string Digits(double value) =>
        value.ToString("g4", CultureInfo.InvariantCulture) switch
        {
            var text
                when text.Contains('e', StringComparison.Ordinal) && !text.Contains('.', StringComparison.Ordinal) =>
                text.Replace("e", ".0e", StringComparison.Ordinal),
            var text => text,
        };

    private static string Figure(double value) =>
        Require.Show(double.Parse(value.ToString("g3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    private static string Rate(double value) => Figures.Rate(value, null, TimeUnit.Second);

    private static string[] Row(string label, FittedValue fitted, Func<double, string> show) =>
        [
            label,
            show(fitted.Value),
            show(fitted.Interval.Low)
                + (double.IsFinite(fitted.Interval.High) ? $" to {show(fitted.Interval.High)}" : " or more"),
        ];

    private static void Write(JsonWriter json, string name, FittedValue fitted)
    {
        json.StartObject(name);
        json.Figure("value", fitted.Value);
        json.Figure("standardError", fitted.StandardError);
        json.Figure("low", fitted.Interval.Low);
        json.Figure("high", double.IsFinite(fitted.Interval.High) ? fitted.Interval.High : null);
        json.EndObject();
    }

    private IEnumerable<string> Doubts()
    {
        if (!IsPeakTested)
        {
            yield return $"The throughput had not peaked by a concurrency of {Require.Show(MostTested)}, so the speed "
                + "beyond that is a guess. Test higher before you raise the thread limit.";
        }

        double Miss((double Concurrency, double Throughput) level) =>
            Math.Abs(fit.ThroughputAt(level.Concurrency).Value / level.Throughput - 1);
        var worst = levels.MaxBy(Miss);
        if (Miss(worst) > MostMiss)
        {
            yield return $"The curve is {100 * Miss(worst):0}% off at a concurrency of "
                + $"{Require.Show(worst.Concurrency)}, "
                + "so the law describes this system only roughly. If the runs were steady, give speed as a list: "
                + "the throughput with 1, 2 and more at once, over that with 1.";
        }
    }
}
