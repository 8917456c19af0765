using System.Globalization;

namespace Surrogate.Formats;

/// <summary>
/// Asks a Prometheus about one stretch of time. The server adds up the series, so replies stay small.
/// </summary>
/// <param name="source">What messages call the server.</param>
/// <param name="fetch">Sends a query string to its /api/v1/query.</param>
/// <param name="seconds">The window's length.</param>
/// <param name="end">In seconds since 1970; null for the server's present, as its first reply gives it.</param>
internal sealed class ScrapedWindow(string source, Func<string, PrometheusReply> fetch, double seconds, double? end)
{
    /// <summary>The busiest stretch is this many times shorter than the window.</summary>
    public const int Parts = 12;

    private const int Steps = 200;
    private const double LeastCovered = 0.97;

    public string Source => source;

    public double Seconds => seconds;

    public static string Show(double seconds) => Figures.Time(seconds, null, TimeUnit.Second);

    /// <summary>A counter's rates per second, added up by some labels. The counters' resets are allowed for.</summary>
    public Series[] Rates(Selector counter, params string?[] labels)
    {
        var found = Ask($"sum by ({string.Join(", ", labels.OfType<string>())}) (rate({counter}[{Range(seconds)}]))");
        return Array.Find(found, series => series.Value is not (>= 0 and < Limits.Magnitude)) is { } bad
            ? throw new InputException("", $"{source} gives {counter} a rate of {bad.Value}, which no counter has")
            : found;
    }

    /// <summary>
    /// Prometheus spreads what it has over the whole window, so a late start or an early end would lower the rate.
    /// </summary>
    public void RequireCovered(Selector counter)
    {
        double step = seconds / Steps;
        var samples = Ask($"sum({counter})[{Range(seconds)}:{Range(step)}]")
            .SelectMany(series => series.Samples)
            .ToArray();
        if (samples.Length < LeastCovered * Steps)
        {
            string when = samples is [var first, .., var last]
                ? $", between {Stamp(first.Time)} and {Stamp(last.Time)}"
                : "";
            throw new InputException(
                "--window",
                $"{counter} has data for only {Show(samples.Length * step)} of {this}{when}; "
                    + "choose a stretch with no gap by --window and --at"
            );
        }
    }

    /// <summary>
    /// The rate in the busiest part of the window; null where the parts are too short to hold two scrapes.
    /// </summary>
    public double? PeakRate(Selector counter)
    {
        double part = seconds / Parts;
        return
            Ask($"max_over_time(sum(rate({counter}[{Range(part)}]))[{Range(seconds - part)}:{Range(part / 4)}])")
                is [var peak]
            ? peak.Value
            : null;
    }

    /// <summary>The names of the histograms that it holds, without _bucket.</summary>
    public string[] Histograms() =>
        [
            .. Ask("""count by (__name__) ({__name__=~".+_bucket", le="+Inf"})""")
                .Select(series => series.Label("__name__"))
                .Where(name => name.EndsWith("_bucket", StringComparison.Ordinal))
                .Select(name => name[..^"_bucket".Length])
                .Order(StringComparer.Ordinal),
        ];

    public override string ToString() =>
        end is { } time ? $"the {Show(seconds)} up to {Stamp(time)}" : $"the last {Show(seconds)}";

    private static string Range(double seconds) => $"{(long)Math.Round(1000 * seconds)}ms";

    private static string Stamp(double seconds) =>
        DateTime
            .UnixEpoch.AddSeconds(Math.Clamp(seconds, 0, 1e11))
            .ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    private Series[] Ask(string query)
    {
        string time = end is { } given ? $"&time={given.ToString("f3", CultureInfo.InvariantCulture)}" : "";
        var found = fetch($"query={Uri.EscapeDataString(query)}{time}").Read(source, query);
        end ??= found.FirstOrDefault()?.Samples[^1].Time;
        return found;
    }
}
