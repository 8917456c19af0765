using System.Globalization;
using Surrogate.Planning;
using static Surrogate.Formats.ScrapedWindow;

namespace Surrogate.Application;

/// <summary>Makes a system of a request counter and a duration histogram. The caller does the fetching.</summary>
internal sealed class PrometheusFit(Settings given)
{
    public static readonly Setting Url = Setting.Text(
        "--prometheus",
        "URL",
        "Fit the metrics in this Prometheus, in place of a log."
    );

    public static readonly Setting Tenant = Setting.Text(
        "--tenant",
        "ID",
        "The tenant in Mimir or Cortex, which is sent as X-Scope-OrgID."
    );

    private static readonly Setting Histogram = Setting.Text(
        "--histogram",
        "METRIC",
        """Its histogram of durations, such as 'http_request_duration_seconds{job="api"}'."""
    );

    private static readonly Setting Counter = Setting.Text(
        "--counter",
        "METRIC",
        "Its counter of requests. Default: the histogram's count."
    );

    private static readonly Setting Window = Setting.Text(
        "--window",
        "TIME",
        "How long a stretch of it to fit. Default: 1h."
    );
    private static readonly Setting At = Setting.Text(
        "--at",
        "STAMP",
        "When that stretch ends, such as 2025-03-04T10:00Z. Default: now."
    );

    private static readonly string[] StampForms =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mmK",
    ];

    private readonly ReplayOptions queue = FitRequest.ReadQueue(given);
    private readonly Selector? counter = ReadSelector(given, Counter);
    private readonly Selector? histogram = ReadSelector(given, Histogram);
    private readonly double seconds = Require.Between(Window.Name, given.Seconds(Window) ?? 3600, 1, 1e8);
    private readonly double? end = ReadEnd(given);
    private readonly LogOptions options = LogSettings.Read(given);

    /// <summary>Those that mean nothing for a log.</summary>
    public static Setting[] Options => [Url, Tenant, Histogram, Counter, Window, At];

    /// <summary>The names of a log's options that apply here too.</summary>
    public static string[] Shared => ["--set", "--servers", "--buffer", "--class", "--priority", "--duration-unit"];

    /// <summary>What a reader should know of the fit.</summary>
    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <param name="source">What messages call the server.</param>
    /// <param name="fetch">Sends a query string to its /api/v1/query.</param>
    public QueueSystem Fit(string source, Func<string, PrometheusReply> fetch)
    {
        string? label = ReadLabel();
        var window = new ScrapedWindow(source, fetch, seconds, end);
        var family =
            histogram is null ? throw new InputException(Histogram.Name, $"it is missing; {Advice("", window)}")
            : histogram.Name.EndsWith("_bucket", StringComparison.Ordinal)
                ? histogram with
                {
                    Name = histogram.Name[..^"_bucket".Length],
                }
            : histogram;
        if (window.Rates(family.With("_bucket"), label, "le") is not [_, ..] buckets)
        {
            throw new InputException(
                Histogram.Name,
                $"{source} has no {family.With("_bucket")} in {window}; {Advice(family.Name, window)}"
            );
        }

        var requests = counter ?? family.With("_count");
        var rates = Rates(window, requests, label);
        double rate = rates.Sum(each => each.Rate);
        var (unit, unitRemark) = Unit(family, buckets);
        var durations = new ScrapedDurations(window, family, label, buckets, unit);
        int ranked = rates.Count(each => options.Priority.Contains(each.Name));
        bool shareLine = rates.Length > ranked + 1;
        List<QueueClass> classes = [];
        foreach (var (name, own) in rates)
        {
            var (distribution, warning) = durations.Fit(name);
            classes.Add(
                new(
                    label is null ? null
                        : name.Length == 0 ? $"no {label}"
                        : name,
                    SampleMoments.Round(own),
                    distribution
                )
                {
                    Priority = shareLine ? Math.Min(classes.Count, ranked) + 1 : null,
                }
            );
            Warnings.AddRange(warning is null ? [] : [warning]);
        }

        Notes.Add(
            $"{source} has {rate * seconds:n0} requests in {window}. The rate is from {requests}, "
                + $"and the service is {family} "
                + $"({unitRemark})."
        );
        Notes.Add(
            "Scraped metrics hide bursts shorter than a scrape, so the arrivals are taken as random (scv 1). "
                + "Burstier traffic waits "
                + "longer: fit a request log to measure it, or try --set arrivals.scv=4 with predict or size."
        );
        Notes.Add(
            "A duration may include waiting. It is taken as service, so if requests queued, "
                + "the servers needed are overstated."
        );
        if (shareLine)
        {
            Notes.Add(
                options.Priority.Count == 0
                    ? "The classes share one line, first come first served; --priority would put some ahead."
                    : "The classes that --priority leaves out share the last line."
            );
        }

        double? scrape = window.ScrapeInterval(requests);
        WarnOfRate(rate, durations.Rate, window.Peak(requests, scrape ?? 0));
        if (scrape is not null)
        {
            WarnOfGaps(window, requests, scrape.Value);
        }

        return Build(classes);
    }

    private static Selector? ReadSelector(Settings given, Setting setting) =>
        given.Text(setting) is { } text
            ? Selector.Parse(text)
                ?? throw setting.Refuse(text, """a metric's name, alone or with labels, as in name{job="api"}""")
            : null;

    private static double? ReadEnd(Settings given) =>
        given.Text(At) switch
        {
            null => null,
            var text when NodeValues.TryParseNumber(text, out double number) && number is > 0 and < 1e11 => number,
            var text
                when DateTimeOffset.TryParseExact(
                    text,
                    StampForms,
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.AssumeUniversal,
                    out var at
                ) => at.ToUnixTimeMilliseconds() / 1e3,
            var text => throw At.Refuse(text, "a time such as 2025-03-04T10:00Z, or seconds since 1970"),
        };

    private static string Advice(string typed, ScrapedWindow window) =>
        window.Histograms() switch
        {
            [] => "the server has no histogram with _bucket series then, "
                + "and summaries and native histograms are not read",
            var names when names.Contains(typed) => "check the labels, and that --window spans at least two scrapes",
            var names => Wording.Suggest(typed, names),
        };

    private string? ReadLabel() =>
        options.Class switch
        {
            null when options.Priority.Count > 0 => throw new InputException(
                "--priority",
                "it needs --class, the label of the classes"
            ),
            null or LogOptions.NoClass => null,
            var name when Selector.IsLabel(name) && name != "le" => name,
            var name => throw new InputException(
                "--class",
                $"{Wording.Quote(name)} is not allowed; give a label's name, such as handler"
            ),
        };

    // In the order of service, and without those that had no requests.
    private (string Name, double Rate)[] Rates(ScrapedWindow window, Selector requests, string? label)
    {
        var found = window.Rates(requests, label);
        if (!found.Any(series => series.Value > 0))
        {
            throw new InputException(
                counter is null ? Histogram.Name : Counter.Name,
                found.Length == 0
                    ? $"{window.Source} has no {requests} in {window}; check the name and the labels"
                    : $"{requests} did not grow in {window}; choose a stretch with requests by --window and --at"
            );
        }

        window.RequireCovered(requests);
        string[] names = [.. found.Select(series => series.Label(label)).Order(StringComparer.Ordinal)];
        if (label is not null && names is [""] or { Length: > Limits.Classes })
        {
            throw new InputException(
                "--class",
                names.Length == 1
                    ? $"{requests} has no label {Wording.Quote(label!)}"
                    : $"{label} has {names.Length} values, above the limit of {Limits.Classes} classes; "
                        + $"give another label"
            );
        }

        return options.Priority.Except(names).FirstOrDefault() is { } unknown
            ? throw new InputException(
                "--priority",
                $"no {label} is {Wording.Quote(unknown)}; {Wording.Suggest(unknown, names)}"
            )
            :
            [
                .. options
                    .Priority.Union(names)
                    .Select(name => (name, Array.Find(found, series => series.Label(label) == name)!.Value))
                    .Where(each => each.Value > 0),
            ];
    }

    private (double Seconds, string Remark) Unit(Selector family, Series[] buckets)
    {
        if (options.DurationUnit is { } told)
        {
            return (told, $"in units of {Show(told)}");
        }

        if (HistogramUnit.Named(family.Name) is { } named)
        {
            return (named.Nanoseconds / RequestLog.PerSecond, $"in {named.Symbol}");
        }

        double[] bounds =
        [
            .. buckets
                .Select(series => PrometheusReply.ParseNumber(series.Label("le")) ?? 0)
                .Where(bound => bound is > 0 and < double.PositiveInfinity)
                .Order(),
        ];
        string span = bounds is []
            ? "do not show it"
            : $"run from {Require.Show(bounds[0])} to {Require.Show(bounds[^1])}";
        return bounds is [_, ..] && HistogramUnit.LookLikeSeconds(bounds[0], bounds[^1])
            ? (1, $"taken to be in s, since its buckets {span}; --duration-unit says otherwise")
            : throw new InputException(
                "--duration-unit",
                $"it is missing: the name {family.Name} gives no unit, and its buckets {span}, "
                    + "so they could be milliseconds or seconds; give --duration-unit ms or --duration-unit s"
            );
    }

    private void WarnOfGaps(ScrapedWindow window, Selector requests, double scrape)
    {
        if (window.Gaps(requests, scrape) is [var first, ..] gaps)
        {
            double missing = gaps.Sum(gap => gap.To - gap.From - scrape);
            Warnings.Add(
                $"{requests} has no samples for about {Show(missing)} of the window, first between "
                    + $"{Stamp(first.From)} and {Stamp(first.To)}. If requests went uncounted, the rate is some "
                    + $"{Figures.Share(missing / seconds)} too low; choose a stretch with no gap by --window and --at."
            );
        }
        else if (window.FirstReturn(requests, scrape) is { } time)
        {
            Warnings.Add(
                $"A series of {requests} missed its scrapes shortly before {Stamp(time)}. If its instance restarted "
                    + "meanwhile, some requests went uncounted, and the rate is too low."
            );
        }
    }

    private void WarnOfRate(double rate, double timed, (double Rate, double Seconds)? peak)
    {
        if (rate * seconds < LogFitter.FewestRequests)
        {
            Warnings.Add(
                $"There are under {LogFitter.FewestRequests} requests, so the fit is rough; give a longer --window."
            );
        }

        if (Math.Abs(timed / rate - 1) > 0.1)
        {
            Warnings.Add(
                $"The counter has {rate * seconds:n0} requests and the histogram {timed * seconds:n0}; "
                    + $"check that both are "
                    + "of the same requests."
            );
        }

        // Beyond a quarter, and beyond what chance gives a small count.
        if (peak is (var most, var part) && most > rate + Math.Max(rate / 4, 4 * Math.Sqrt(rate / part)))
        {
            Warnings.Add(
                $"The rate is not steady: "
                    + $"in the busiest {Show(part)} it is {most / rate:f1} times the average that "
                    + "the system has. To size for the peak, fit it by --window and --at."
            );
        }
    }

    private QueueSystem Build(List<QueueClass> classes)
    {
        int servers = queue.Servers;
        if (servers == 0)
        {
            var ample = new QueueSystem(Limits.Servers, null, classes);
            servers =
                ErlangC.FewestServers(ample, [Target.AtMost(QueueField.MeanWait, ample.MeanService / 10)])
                ?? throw new InputException(
                    "",
                    $"the requests would keep over {Limits.Servers:n0} servers busy; check --duration-unit"
                );
            Notes.Add(
                "servers is the fewest that keep Erlang C's average wait under a tenth of the service; "
                    + "'surrogate size' takes your "
                    + "own target."
            );
        }

        var system = queue.Describe(servers, classes, Arrivals.Poisson);
        if (!system.IsStable)
        {
            Warnings.Add(
                $"The requests bring work for {Figures.Count(system.Load * servers)} servers, "
                    + $"so with {servers} the system is "
                    + "unstable. If the real one kept up, its durations include waiting."
            );
        }

        return system;
    }
}
