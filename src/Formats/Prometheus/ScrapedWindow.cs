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
    // The busiest stretch is this many times shorter than the window, unless it would then hold too few scrapes.
    private const int Parts = 12;
    private const int ScrapesPerPart = 4;

    private const int Steps = 200;
    private const double LeastCovered = 0.97;

    // A pause up to this long may be another job's usual one.
    private const double LongestUsualScrape = 61;
    private const double LongestPause = 600;

    private bool quotesDots = true;

    public string Source => source;

    public double Seconds => seconds;

    public static string Show(double seconds) => Figures.Time(seconds, null, TimeUnit.Second);

    public static string Stamp(double seconds) =>
        DateTime
            .UnixEpoch.AddSeconds(Math.Clamp(seconds, 0, 1e11))
            .ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    /// <summary>A counter's rates per second, added up by some labels. The counters' resets are allowed for.</summary>
    public Series[] Rates(Selector counter, params string?[] labels)
    {
        string By() => string.Join(", ", labels.OfType<string>().Select(label => Selector.Spell(label, quotesDots)));
        var found = Ask(counter, series => $"sum by ({By()}) ({RateOf(series, seconds)})");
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
        var samples = Ask(counter, series => $"sum({series})[{Range(seconds)}:{Range(step)}]")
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

    /// <summary>About how many seconds part two samples of a series; null where that cannot be told.</summary>
    public double? ScrapeInterval(Selector counter)
    {
        double span = Math.Min(seconds / 2, LongestPause);
        string stretches = $"[{Range(seconds)}:{Range(Math.Max(span, seconds / Steps))}]";
        var most = Ask(counter, series => $"max_over_time(max({Samples(series, span)}){stretches})");
        return most is [{ Value: >= 1 and < Limits.Magnitude } count] ? span / count.Value : null;
    }

    /// <summary>
    /// The stretches in which no series has a sample. Up to five minutes of one pass <see cref="RequireCovered"/>,
    /// since a query repeats a series' last value for that long.
    /// </summary>
    public (double From, double To)[] Gaps(Selector counter, double scrape)
    {
        double step = seconds / Steps;
        double[] times =
        [
            end!.Value - seconds,
            .. Ask(counter, series => $"(sum({Samples(series, step)}) > 0)[{Range(seconds)}:{Range(step)}]")
                .SelectMany(series => series.Samples.Select(sample => sample.Time))
                .Order(),
            end.Value,
        ];
        return [.. times.Zip(times.Skip(1)).Where(gap => gap.Second - gap.First > 2.5 * scrape + 1.5 * step)];
    }

    /// <summary>When some series came back after missing its scrapes; null where none did.</summary>
    public double? FirstReturn(Selector counter, double scrape)
    {
        double pause = Math.Max(Math.Max(2 * scrape, LongestUsualScrape), seconds / Steps);
        if (seconds <= 2 * pause)
        {
            return null;
        }

        string Returned(string series) =>
            $"({Samples(series, pause)} > 0) and ({Samples(series, Math.Max(LongestPause, pause), 2 * pause)} > 0) "
            + $"unless ({Samples(series, pause, pause)} > 0)";
        return
            Ask(counter, series => $"count({Returned(series)})[{Range(seconds - pause)}:{Range(pause / 2)}]")
                is [var found, ..]
            ? found.Samples[0].Time
            : null;
    }

    /// <summary>The rate in the busiest part of the window; null where it is too short to be parted.</summary>
    public (double Rate, double Seconds)? Peak(Selector counter, double scrape)
    {
        double part = Math.Max(seconds / Parts, ScrapesPerPart * scrape);
        return
            part <= seconds / 2
            && Ask(
                counter,
                series => $"max_over_time(sum({RateOf(series, part)})[{Range(seconds - part)}:{Range(part / 4)}])"
            )
                is [var peak]
            ? (peak.Value, part)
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

    // Not rate(): VictoriaMetrics takes that over the time for which a series lived, so pods that follow one another
    // would add up as if they had run together.
    private static string RateOf(string series, double span) =>
        string.Create(CultureInfo.InvariantCulture, $"increase({series}[{Range(span)}]) / {span:f3}");

    private static string Samples(string series, double span, double ago = 0) =>
        $"count_over_time({series}[{Range(span)}]{(ago > 0 ? $" offset {Range(ago)}" : "")})";

    private Series[] Ask(Selector selector, Func<string, string> query)
    {
        string quoted = query(selector.ToQuery(quotesDots));
        try
        {
            return Ask(quoted);
        }
        catch (Exception error) when (quotesDots && error is InputException or IOException)
        {
            quotesDots = false;
            string bare = query(selector.ToQuery(quotesDots));
            if (bare == quoted)
            {
                throw;
            }

            return Ask(bare);
        }
    }

    private Series[] Ask(string query)
    {
        string time = end is { } given ? $"&time={given.ToString("f3", CultureInfo.InvariantCulture)}" : "";
        var found = fetch($"query={Uri.EscapeDataString(query)}{time}").Read(source, query);
        end ??= found.FirstOrDefault()?.Samples[^1].Time;
        return found;
    }
}
