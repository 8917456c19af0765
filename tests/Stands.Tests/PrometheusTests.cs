using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace Surrogate.Stands.Tests;

/// <summary>
/// A real Prometheus, with two hours of scrapes put into its store beforehand, so that nothing depends on the clock.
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
        string address = $"127.0.0.1:{Programs.FreePort()}";
        string log = programs.PathOf("prometheus.log");
        File.WriteAllText(programs.PathOf("scrapes"), Scrapes());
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
        (int Status, string Output, string Errors) Fit(int minute, params string[] args) =>
            Execute(
                SizingLoop.BuiltTool,
                ["fit", "--prometheus", address, "--at", $"{Start + 60 * minute}", "--json", .. args]
            );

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

    // Two instances, of which one restarts after 40 minutes. After 100 the traffic triples.
    private static string Scrapes()
    {
        (string Path, double Rate, Distribution Law)[] classes =
        [
            ("browse", 10, Distribution.Exponential(0.1)),
            ("pay", 2, Distribution.FromMoments(0.4, 0.5)),
        ];
        var text = new StringBuilder();
        foreach (var (instance, (path, rate, law)) in from instance in "ab" from own in classes select (instance, own))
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
            Write("api_duration_seconds_sum", "", law.Mean);
            Write("api_duration_seconds_bucket", ",le=\"+Inf\"", 1);
            foreach (double bound in (double[])[0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5])
            {
                Write("api_duration_seconds_bucket", $",le=\"{bound}\"", law.Cdf(bound));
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
