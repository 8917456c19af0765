using System.Text.Json;

namespace Surrogate.Cli.Tests;

public class OpenNetworkCommandTests
{
    private const string Site = """
        {"kind": "open-network", "nodes": [{"name": "web", "servers": 3}, {"name": "db", "servers": 2}, {"name": "mail", "servers": 2}],
         "classes": [
          {"name": "page", "arrivals": {"web": {"rate": 2}}, "service": {"web": 0.7, "db": 0.5},
           "routing": {"web": {"db": 0.6}, "db": {"web": 0.3}}},
          {"name": "send", "arrivals": {"mail": {"rate": 0.3}}, "service": {"mail": 4, "db": 0.5}, "routing": {"mail": {"db": 1}}}]}
        """;

    [Theory]
    [InlineData(0, 13.77)]
    [InlineData(0.25, 14.82)]
    public void Predict_is_not_misled_by_even_and_bursty_services_in_turn(double arrivalScv, double simulated)
    {
        string Each(int count, Func<int, string> entry) => string.Join(", ", Enumerable.Range(0, count).Select(entry));
        string line = $$"""
            kind: open-network
            nodes: [{{Each(5, i => $"{{name: n{i}}}")}}]
            classes:
              - arrivals: { n0: { rate: 1, scv: {{arrivalScv}} } }
                service: { {{Each(5, i => $"n{i}: {{mean: {(i == 4 ? 0.9 : 0.6)}, scv: {(i % 2 == 0 ? 0.25 : 4)}}}")}} }
                routing: { {{Each(4, i => $"n{i}: {{n{i + 1}: 1}}")}} }
            """;
        var result = Assert.Single(Run.Of(line, "predict", "-", "--json").Succeeded().Results);

        Close.Relative(simulated, result.GetProperty("overall").GetProperty("meanResponse").GetDouble(), 0.03);
    }

    [Theory]
    [InlineData("predict")]
    [InlineData("solve")]
    [InlineData("simulate")]
    public void A_loss_limit_is_refused_since_nothing_would_use_it(string command)
    {
        var run = Run.Of(Site, command, "-", "--loss-limit", "0.01");

        Assert.Equal(2, run.Status);
        Assert.Contains("--loss-limit: only the priority queue's classes", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Version_1_still_reads()
    {
        var result = Answer("", "solve", Repository.PathOf("tests/Formats.Tests/Fixtures/open-network-v1.yaml"));

        // Six a second reach web, where 1.5 are present, and four reach think, where 8 are.
        Assert.Equal(
            ("fixture", "web"),
            (result.GetProperty("name").GetString(), result.GetProperty("bottleneck").GetString())
        );
        Close.Relative(9.5 / 0.003, result.GetProperty("overall").GetProperty("meanResponse").GetDouble(), 1e-12);
        Assert.Equal(JsonValueKind.Null, result.GetProperty("nodes")[2].GetProperty("meanWait").ValueKind);
    }

    [Theory]
    [InlineData("exact", null)]
    [InlineData("multiscale", null, "--set", "page.service.db={mean: 0.5, scv: 2}")]
    [InlineData("simulation", "beyond the 1%", "--set", "page.service.db={mean: 0.5, scv: 2}", "--tolerance", "0.01")]
    [InlineData("simulation", "loses about", "--set", "nodes.db.buffer=1")]
    [InlineData("multiscale", null, "--set", "nodes.db.buffer=1", "--no-fallback")]
    [InlineData("simulation", "blocking", "--set", "nodes.db.buffer=9", "--set", "nodes.db.whenFull=block")]
    public void Predict_simulates_only_with_a_reason(string method, string? reason, params string[] flags)
    {
        var result = Answer(Site, ["predict", "-", .. flags]);

        Assert.Equal(
            (method, reason is not null),
            (result.GetProperty("method").GetString(), result.TryGetProperty("reason", out var given))
        );
        Assert.Contains(reason ?? "", given.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("meanResponse", 1.95, 5)]
    [InlineData("page.meanResponse", 1.25, 9)]
    [InlineData("send.meanResponse", 4.6, 9)]
    public void Size_finds_the_fewest_of_all_allocations(string figure, double limit, double other)
    {
        var sized = Answer(
            Site,
            "size",
            "-",
            "--target",
            $"{figure}<={limit}",
            "--target",
            $"classes.1.meanResponse<={other}"
        );
        var all = Enumerable
            .Range(2, 5)
            .SelectMany(mail =>
                Run.Of(
                        Site,
                        "sweep",
                        "-",
                        "--set",
                        $"nodes.mail.servers={mail}",
                        "--vary",
                        "nodes.web.servers=2..6",
                        "--vary",
                        "nodes.db.servers=1..4",
                        "--tolerance",
                        "100",
                        "--json"
                    )
                    .Succeeded()
                    .Results
            );
        double Mean(JsonElement result, string path) =>
            (
                path.Split('.')[0] switch
                {
                    "page" => result.GetProperty("classes")[0],
                    "send" => result.GetProperty("classes")[1],
                    _ => result.GetProperty("overall"),
                }
            )
                .GetProperty("meanResponse")
                .GetDouble();

        Assert.Equal(
            all.Where(one => Mean(one, figure) <= limit && Mean(one, "send") <= other).Min(Total),
            Total(sized)
        );
        Assert.Equal(Total(sized), sized.GetProperty("servers").GetInt32());
        Assert.InRange(Mean(sized, figure), 0, limit);
    }

    [Theory]
    [InlineData(1, "meanResponse<=2.2", true)]
    [InlineData(4, "meanResponse<=2.2", false)]
    [InlineData(1, "p95Response<=5.2", false)]
    [InlineData(4, "utilization<=0.5", true)]
    public void Size_claims_the_fewest_only_with_a_proof(int scv, string target, bool isProven)
    {
        string tandem = $$$"""
            {"kind": "open-network", "nodes": [{"name": "a"}, {"name": "b"}],
             "classes": [{"arrivals": {"a": {"rate": 2.5}}, "routing": {"a": {"b": 1} },
                          "service": {"a": {"mean": 1, "scv": {{{scv}}} }, "b": 1}}]}
            """;
        Assert.Equal(
            isProven,
            Answer(tandem, "size", "-", "--target", target).GetProperty("provenFewest").GetBoolean()
        );
        Assert.Equal(
            isProven,
            !Run.Of(tandem, "size", "-", "--target", target)
                .Succeeded()
                .Output.ReplaceLineEndings(" ")
                .Replace("   ", " ")
                .Contains("does not try every way")
        );
    }

    [Fact]
    public void A_limit_on_utilization_holds_at_every_node()
    {
        var sized = Answer(Site, "size", "-", "--target", "utilization<=0.35");

        // The nodes' work is 1.71, 0.94 and 1.2.
        Assert.Equal(
            [5, 3, 4],
            sized.GetProperty("nodes").EnumerateArray().Select(node => node.GetProperty("servers").GetInt32())
        );
    }

    [Theory]
    [InlineData("--set page.routing.web.bd: there is no node 'bd'", "--set", "page.routing.web.bd=0.1")]
    [InlineData("classes.0.routing.web: the row sums to 1.1", "--set", "page.routing.web.web=0.5")]
    [InlineData(
        "can never leave once it is at node 'web'",
        "--set",
        "page.routing.web.db=1",
        "--set",
        "page.routing.db.web=1"
    )]
    [InlineData("classes.0.service.mail: it is missing", "--set", "page.routing.web.mail=0.1")]
    [InlineData("node 'mail' is unstable: its load is 1.2 per server", "--set", "nodes.mail.servers=1")]
    [InlineData("after the estimated losses", "--set", "nodes.web.buffer=20", "--set", "page.service.db=2")]
    [InlineData("could be a rate or a mean gap", "--set", "page.arrivals.web=2")]
    [InlineData("so it is never full", "--set", "nodes.db.whenFull=block")]
    [InlineData("node 'db' blocks", "--set", "nodes.db.whenFull=block", "--set", "nodes.db.buffer=2")]
    [InlineData("needs unlimited buffers", "--set", "nodes.db.buffer=2", "--method", "qna")]
    [InlineData("use one of multiscale, bakhareva", "--method", "qbd")]
    [InlineData("give exact or numerical", "--moments", "third")]
    public void Bad_input_names_its_cause(string words, params string[] flags)
    {
        var run = Run.Of(Site, ["solve", "-", .. flags]);

        Assert.Equal(2, run.Status);
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_queue_takes_no_choice_of_moments() =>
        Assert.Contains(
            "only to an open network",
            Run.Of(Run.Small, "solve", "-", "--moments", "exact").Errors,
            StringComparison.Ordinal
        );

    private static int Total(JsonElement result) =>
        result.GetProperty("nodes").EnumerateArray().Sum(node => node.GetProperty("servers").GetInt32());

    private static JsonElement Answer(string input, params string[] args) =>
        Assert.Single(Run.Of(input, [.. args, "--json"]).Succeeded().Results);
}
