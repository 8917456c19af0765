using System.Net;
using System.Net.Sockets;

namespace Surrogate.Cli.Tests;

public class PrometheusCommandTests
{
    private static readonly string[] Metrics = ["--histogram", "work_seconds", "--counter", "work_total"];

    [Fact]
    public void A_counter_and_a_histogram_give_a_system_and_what_they_cannot_show()
    {
        using var server = new MockPrometheus();
        var run = server.Fit([.. Metrics, "--set", "servers=3"]).Succeeded();

        // M/M/3 with an offered load of 2 waits 4/9 of a service.
        var overall = Run.Of(run.Output, "solve", "-", "--json").Succeeded().Results[0].GetProperty("overall");
        Close.Relative(0.2 * 4 / 9, overall.GetProperty("meanWait").GetDouble(), 1e-9);
        Assert.Matches("(?s)36,000 requests.*hide bursts.*may include waiting", run.Errors);
        Assert.DoesNotContain("warning", run.Errors, StringComparison.Ordinal);
        Assert.All(server.Requests.Skip(1), request => Assert.Equal("1700000000.000", request.Time));
    }

    [Theory]
    [InlineData(0.2, 4, "work_seconds_bucket")]
    [InlineData(0.0002, 1, "work_milliseconds")]
    [InlineData(0.0002, 1, "work.ms.histogram")]
    [InlineData(0.2, 4, "work")]
    [InlineData(12, 127, "work", "--duration-unit", "min")]
    public void The_unit_comes_from_the_name_or_the_option(double mean, int servers, params string[] args)
    {
        using var server = new MockPrometheus();
        var system = server.Fit(["--json", "--histogram", .. args]).Succeeded().Results[0];

        Assert.Equal(mean, system.GetProperty("classes")[0].GetProperty("service").GetProperty("mean").GetDouble());
        Assert.InRange(system.GetProperty("servers").GetInt32(), servers - 2, servers);
    }

    [Fact]
    public void Buckets_that_could_be_milliseconds_need_their_unit()
    {
        using var server = new MockPrometheus();
        server.Replies["_bucket"] = MockPrometheus.Vector("le", "100=3.934693 500=9.179150 1000=9.932621 +Inf=10");
        server.Replies["_sum"] = MockPrometheus.Vector("", "=2000");

        AssertRefused(server.Fit("--histogram", "work"), 2, "from 100 to 1,?000, .* give --duration-unit ms or");
        var system = server.Fit("--histogram", "work", "--duration-unit", "ms", "--json").Succeeded().Results[0];
        Assert.Equal(0.2, system.GetProperty("classes")[0].GetProperty("service").GetProperty("mean").GetDouble());
    }

    [Fact]
    public void A_tenant_is_asked_for_and_sent()
    {
        using var server = new MockPrometheus { Tenant = "team-a|team-b" };

        AssertRefused(server.Fit(Metrics), 1, "--tenant ID");
        AssertRefused(server.Fit([.. Metrics, "--tenant", "team a"]), 2, "--tenant: 'team a' is not allowed");
        server.Fit([.. Metrics, "--tenant", "team-a|team-b"]).Succeeded();
    }

    [Theory]
    [InlineData("""http.server.request.duration{service.name="a.b"}""")]
    [InlineData("""{"http.server.request.duration", "service.name"="a.b"}""")]
    [InlineData("""{service.name="a.b",__name__="http.server.request.duration_bucket"}""")]
    public void Names_with_dots_are_quoted_as_PromQL_needs(string histogram)
    {
        using var server = new MockPrometheus();
        server.Fit("--histogram", histogram).Succeeded();

        Assert.Contains(
            """({__name__="http.server.request.duration_bucket", "service.name"="a.b"}[""",
            server.Queries.First(),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("_bucket", "", "has no work_seconds_bucket in the .*check the labels")]
    [InlineData("_bucket", "0.1=4 0.5=9", "no bucket le=\"\\+Inf\"")]
    [InlineData("_bucket", "0.1=2 +Inf=5", "holds all of its _count")]
    [InlineData("_bucket", "0.1=8 0.5=4 +Inf=10", "fewer than the one before")]
    [InlineData("_bucket", "x=8 +Inf=10", "'x', which is no number")]
    [InlineData("_bucket", "0.1=10 +Inf=10", "a mean of 200 ms, which its buckets rule out")]
    [InlineData("_sum", "", "has no _sum")]
    [InlineData("_sum", "=NaN", "a rate of NaN")]
    [InlineData("_count", "=0", "_count that did not grow")]
    [InlineData("_total", "", "--counter: .* has no work_total")]
    [InlineData("_total", "=0", "work_total did not grow")]
    [InlineData("sum(", "=1", "--window: work_total has data for only 18")]
    public void Missing_or_contradictory_metrics_are_refused(string query, string series, string expected)
    {
        using var server = new MockPrometheus();
        server.Replies[query] = MockPrometheus.Vector("le", series);
        AssertRefused(server.Fit(Metrics), 2, expected);
    }

    [Theory]
    [InlineData("_bucket", "0.1=4 +Inf=10", "above its last bound")]
    [InlineData("_bucket", "1=10 +Inf=10", "in one bucket")]
    [InlineData("_total", "=20", "counter has 72,000 requests and the histogram 36,000")]
    [InlineData("_total", "=40", "with 5 the system is unstable")]
    [InlineData("_total", "=0.001", "under 30 requests")]
    [InlineData("max_over_time", "=25", "2.5 times the average")]
    public void Doubtful_metrics_get_a_warning(string query, string series, string expected)
    {
        using var server = new MockPrometheus();
        server.Replies[query] = MockPrometheus.Vector("le", series);
        Assert.Matches($"warning: .*{expected}", server.Fit([.. Metrics, "--set", "servers=5"]).Succeeded().Errors);
    }

    [Theory]
    [InlineData(200, """{"status":"success","data":{"result":[]}}""", 2, "no histogram with _bucket series")]
    [InlineData(
        200,
        """{"status":"success","data":{"result":[]},"warnings":["store 2 is down"]}""",
        1,
        "only part .* store 2 is down"
    )]
    [InlineData(200, """{"status":"success","isPartial":true,"data":{"result":[]}}""", 1, "marked as partial")]
    [InlineData(200, """{"status":"success","data":{"result":[{"metric":{},"value":[1]}]}}""", 1, "cut short")]
    [InlineData(200, """{"status":"success","data":{"res""", 1, "cut short")]
    [InlineData(200, "", 1, "cut short")]
    [InlineData(200, "<html>", 1, "not Prometheus's")]
    [InlineData(302, "", 1, "redirects")]
    [InlineData(400, """{"status":"error","error":"parse error"}""", 2, "refused the query sum .*: parse error")]
    [InlineData(401, "Unauthorized", 1, "SURROGATE_PROMETHEUS_TOKEN")]
    [InlineData(404, "404 page not found", 1, "has no query API")]
    [InlineData(502, "<html>", 1, "status 502")]
    [InlineData(503, """{"status":"error","error":"query timed out"}""", 1, "status 503.*query timed out")]
    public void An_empty_partial_or_failed_reply_is_a_clear_error(int status, string body, int exit, string expected)
    {
        using var server = new MockPrometheus { Status = status, Body = body };
        AssertRefused(server.Fit(Metrics), exit, expected);
    }

    [Fact]
    public void A_connection_that_breaks_or_is_refused_is_a_clear_error()
    {
        using var server = new MockPrometheus { Body = "{", PromisedLength = 100 };
        using var deaf = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        deaf.Bind(new IPEndPoint(IPAddress.Loopback, 0));

        AssertRefused(server.Fit(Metrics), 1, "could not be read");
        AssertRefused(
            Run.Of("", ["fit", "--prometheus", $"{deaf.LocalEndPoint}", .. Metrics]),
            1,
            "could not be read: .*refused"
        );
    }

    [Fact]
    public void A_password_and_a_path_in_the_URL_are_sent_and_the_password_is_not_shown()
    {
        using var server = new MockPrometheus();
        string url = $"{server.Url.Replace("//", "//ann:s%40cret@", StringComparison.Ordinal)}/prom/";
        var run = Run.Of("", ["fit", "--prometheus", url, "--at", "2023-11-14T23:00+01:00", .. Metrics]).Succeeded();

        Assert.Equal(
            ("/prom/api/v1/query", "1699999200.000", "Basic YW5uOnNAY3JldA=="),
            Assert.Single(server.Requests.Distinct())
        );
        Assert.DoesNotContain("cret", run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--histogram: it is missing; use work_seconds")]
    [InlineData("--histogram: .* a metric's name", "--histogram", "rate(work_seconds[5m])")]
    [InlineData("--histogram: .* a metric's name", "--histogram", "a{b=\"c\"} or d{e=\"f\"}")]
    [InlineData("--class: .* a label's name", "--histogram", "work", "--class", "a, b")]
    [InlineData("--class: work_count has no label 'path'", "--histogram", "work", "--class", "path")]
    [InlineData("--priority: it needs --class", "--histogram", "work", "--priority", "a")]
    [InlineData("--at: 'noon' is not allowed", "--at", "noon")]
    [InlineData("--every: it is for a log", "--every", "1h")]
    [InlineData("cannot stand beside a log", "log.csv")]
    public void A_wrong_option_is_named(string expected, params string[] args)
    {
        using var server = new MockPrometheus();
        AssertRefused(server.Fit(args), 2, expected);
    }

    [Theory]
    [InlineData("LOG is missing")]
    [InlineData("--window: it describes metrics", "log.csv", "--window", "1h")]
    [InlineData("--prometheus: give the server's address", "--prometheus", "file:///metrics")]
    public void Fit_needs_a_log_or_a_server(string expected, params string[] args) =>
        AssertRefused(Run.Of("", ["fit", .. args]), 2, expected);

    private static void AssertRefused(Run run, int status, string expected)
    {
        Assert.Matches($"^error: .*{expected}.*\n$", run.Errors);
        Assert.Equal((status, ""), (run.Status, run.Output));
    }
}
