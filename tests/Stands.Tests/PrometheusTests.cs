using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace Surrogate.Stands.Tests;

/// <summary>
/// A real Prometheus or VictoriaMetrics, with two hours of scrapes put into its store beforehand, so that nothing
/// depends on the clock.
/// </summary>
public class PrometheusTests
{
    private const int Scrape = 15;
    private const int Hour = 3600;

    // On the bounds of one of its blocks.
    private static readonly long Start = (DateTimeOffset.UtcNow.ToUnixTimeSeconds() / (2 * Hour) - 3) * 2 * Hour;

    [Needs("prometheus", "promtool")]
    public void Fit_finds_the_rates_and_the_laws_behind_the_metrics_and_refuses_a_window_with_a_gap()
    {
        using var programs = new Programs();
        string address = StartPrometheus(programs, Scrapes());
        (int Status, string Output, string Errors) Fit(int minute, params string[] args) =>
            FitAt(address, minute, args);

        var steady = Fit(
            70,
            "--histogram",
            "api_duration_seconds{job=\"api\"}",
            "--counter",
            "api_requests_total",
            "--class",
            "path",
            "--priority",
            "pay"
        );
        Assert.True(steady.Status == 0, steady.Errors);
        var classes = JsonNode.Parse(steady.Output)!["classes"]!.AsArray();
        Assert.Equal(["pay", "browse"], classes.Select(each => (string?)each!["name"]));
        foreach (var (own, (rate, mean, scv)) in classes.Zip([(4.0, 0.4, 0.5), (20, 0.1, 1)]))
        {
            Close.Relative(rate, (double)own!["rate"]!, 0.005);
            Close.Relative(mean, (double)own["service"]!["mean"]!, 0.001);
            Close.Relative(scv, (double)own["service"]!["scv"]!, 0.15);
        }

        Assert.DoesNotContain("warning", steady.Errors, StringComparison.Ordinal);
        Assert.Contains(
            "The rate is not steady",
            Fit(115, "--histogram", "api_duration_seconds").Errors,
            StringComparison.Ordinal
        );
        Assert.Matches("^error: --window: .* only 20.* min of", Fit(20, "--histogram", "api_duration_seconds").Errors);
        Assert.Matches(
            "^error: .* did you mean 'api_duration_seconds'",
            Fit(70, "--histogram", "api_duration_second").Errors
        );
        Assert.Matches(
            "^error: .* refused the query .*regexp",
            Fit(70, "--histogram", "api_duration_seconds{job=~\"(\"}").Errors
        );
    }

    [Needs("prometheus", "promtool")]
    public void Prometheus_adds_up_pods_that_come_and_go_and_short_gaps_get_a_warning()
    {
        using var programs = new Programs();
        AssertPodsAndGaps(
            StartPrometheus(programs, PodsAndGaps() + "# EOF\n"),
            @"warning: .* has no samples for about [34]\.\d+ min"
        );
    }

    [Needs("victoria-metrics")]
    public async Task VictoriaMetrics_gives_the_same_and_takes_names_with_dots()
    {
        using var programs = new Programs();
        string address = $"127.0.0.1:{Programs.FreePort()}";
        string log = programs.PathOf("victoria.log");
        programs.Start(
            "victoria",
            "victoria-metrics",
            "-storageDataPath=db",
            $"-httpListenAddr={address}",
            "-search.disableCache"
        );
        programs.WaitUntil(
            "VictoriaMetrics",
            () => File.Exists(log) && File.ReadAllText(log).Contains("starting http server", StringComparison.Ordinal),
            default
        );

        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string dotted = Pod("http.server.duration", "service.name=\"api\",http.route=\"pay\"", 0, 120);
        using var scrapes = new StringContent(PodsAndGaps() + dotted);
        (
            await client.PostAsync(new Uri($"http://{address}/api/v1/import/prometheus"), scrapes)
        ).EnsureSuccessStatusCode();
        (await client.GetAsync(new Uri($"http://{address}/internal/force_flush"))).EnsureSuccessStatusCode();
        string[] names = ["--histogram", "http.server.duration{service.name=\"api\"}", "--class", "http.route"];
        programs.WaitUntil("the scrapes to show", () => FitAt(address, 90, names).Status == 0, default);

        var only = JsonNode.Parse(FitAt(address, 90, names).Output)!["classes"]![0]!;
        Assert.Equal("pay", (string?)only["name"]);
        Close.Relative(10, (double)only["rate"]!, 0.01);

        // It does not repeat a last value for five minutes, so there a gap is plain to see.
        AssertPodsAndGaps(address, "error: --window: .* has data for only 5[67]");
    }

    private static void AssertPodsAndGaps(string address, string ofGap)
    {
        string Errors(string job) => FitAt(address, 90, "--histogram", $"work_seconds{{job=\"{job}\"}}").Errors;

        var pods = FitAt(address, 90, "--histogram", "work_seconds{job=\"pods\"}");
        Assert.True(pods.Status == 0, pods.Errors);
        Close.Relative(10, (double)JsonNode.Parse(pods.Output)!["classes"]![0]!["rate"]!, 0.015);
        Assert.DoesNotContain("warning", pods.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("warning", Errors("slow"), StringComparison.Ordinal);
        Assert.Matches(ofGap, Errors("ends"));
        Assert.Matches(ofGap, Errors("pauses"));
        Assert.Matches("warning: A series of .* missed its scrapes", Errors("one-pauses"));
    }

    // The window is from minute 30 to minute 90.
    private static string PodsAndGaps() =>
        string.Concat([
            .. Enumerable
                .Range(0, 6)
                .Select(i => Pod("work_seconds", $"job=\"pods\",pod=\"{i}\"", 20 * i, 20 * i + 20)),
            Pod("work_seconds", "job=\"slow\"", 0, 120, scrape: 120),
            Pod("work_seconds", "job=\"ends\"", 0, 86),
            Pod("work_seconds", "job=\"pauses\"", 0, 120, pause: 50),
            Pod("work_seconds", "job=\"one-pauses\",pod=\"a\"", 0, 120),
            Pod("work_seconds", "job=\"one-pauses\",pod=\"b\"", 0, 120, pause: 50),
        ]);

    // It takes 10 requests a second from one minute to another. From the minute of its pause, it misses 4 of scrapes.
    private static string Pod(string name, string labels, int from, int to, int scrape = Scrape, int pause = 999)
    {
        var service = Distribution.Exponential(0.1);
        (string Series, double PerRequest)[] all =
        [
            ($"_count{{{labels}}}", 1),
            ($"_sum{{{labels}}}", service.Mean),
            ($"_bucket{{{labels},le=\"+Inf\"}}", 1),
            .. ((double[])[0.05, 0.1, 0.5]).Select(bound =>
                ($"_bucket{{{labels},le=\"{bound}\"}}", service.Cdf(bound))
            ),
        ];
        int[] times =
        [
            .. Enumerable
                .Range(0, 60 * (to - from) / scrape + 1)
                .Select(i => 60 * from + i * scrape)
                .Where(time => time < 2 * Hour && (time <= 60 * pause || time >= 60 * (pause + 4))),
        ];
        return string.Concat(
            all.SelectMany(each =>
                times.Select(time =>
                    $"{name}{each.Series} {10 * (time - 60 * from) * each.PerRequest} {Start + time}\n"
                )
            )
        );
    }

    private static (int Status, string Output, string Errors) FitAt(string address, int minute, params string[] args) =>
        Execute(
            SizingLoop.BuiltTool,
            ["fit", "--prometheus", address, "--at", $"{Start + 60 * minute}", "--json", .. args]
        );

    /// <returns>Its address.</returns>
    private static string StartPrometheus(Programs programs, string scrapes)
    {
        string address = $"127.0.0.1:{Programs.FreePort()}";
        string log = programs.PathOf("prometheus.log");
        File.WriteAllText(programs.PathOf("scrapes"), scrapes);
        File.WriteAllText(programs.PathOf("prometheus.yml"), "");
        var filled = Execute(
            "promtool",
            "tsdb",
            "create-blocks-from",
            "openmetrics",
            programs.PathOf("scrapes"),
            programs.PathOf("db")
        );
        Assert.True(filled.Status == 0, filled.Errors);
        programs.Start(
            "prometheus",
            "prometheus",
            "--config.file=prometheus.yml",
            "--storage.tsdb.path=db",
            $"--web.listen-address={address}"
        );
        programs.WaitUntil(
            "Prometheus",
            () => File.Exists(log) && File.ReadAllText(log).Contains("Server is ready", StringComparison.Ordinal),
            default
        );
        return address;
    }

    // Two instances, of which one restarts after 40 minutes. After 100 the traffic triples.
    private static string Scrapes()
    {
        (string Path, double Rate, Distribution Law)[] classes =
        [
            ("browse", 10, Distribution.Exponential(0.1)),
            ("pay", 2, Distribution.FromMoments(0.4, 0.5)),
        ];
        var text = new StringBuilder();
        foreach (
            var (instance, (path, rate, distribution)) in from instance in "ab"
            from own in classes
            select (instance, own)
        )
        {
            void Write(string name, string label, double perRequest)
            {
                for (int time = 0; time < 2 * Hour; time += Scrape)
                {
                    double seconds = time + 2 * Math.Max(0, time - 6000) - (instance == 'b' && time > 2400 ? 2400 : 0);
                    string line =
                        $"{name}{{job=\"api\",instance=\"{instance}\",path=\"{path}\"{label}}} "
                        + $"{rate * seconds * perRequest}";
                    text.Append(line).Append(' ').Append(Start + time).Append('\n');
                }
            }

            Write("api_requests_total", "", 1);
            Write("api_duration_seconds_count", "", 1);
            Write("api_duration_seconds_sum", "", distribution.Mean);
            Write("api_duration_seconds_bucket", ",le=\"+Inf\"", 1);
            foreach (double bound in (double[])[0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5])
            {
                Write("api_duration_seconds_bucket", $",le=\"{bound}\"", distribution.Cdf(bound));
            }
        }

        return text.Append("# EOF\n").ToString();
    }

    private static (int Status, string Output, string Errors) Execute(string program, params string[] args)
    {
        var start = new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true };
        using var process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, errors);
    }
}
