using System.Text.Json;

namespace Surrogate.Cli.Tests;

public class ForkJoinCommandTests
{
    private const string Network = """
        {"kind": "fork-join", "rate": 1,
         "nodes": [{"name": "a", "service": 0.5}, {"name": "b", "service": 0.25}, {"name": "c", "service": 0.2, "servers": 1}],
         "routing": {"source": {"split": 1}, "split": {"c": 0.4}},
         "forks": [{"name": "split", "branches": {"a": 1, "b": 2}, "routing": {"a": {"b": 0.3}}}]}
        """;

    [Fact]
    public void Version_1_still_reads()
    {
        var run = Run.Of("", ["solve", Repository.PathOf("tests/Formats.Tests/Fixtures/fork-join-v1.yaml"), "--json"]);
        var result = Assert.Single(run.Succeeded().Results);
        var fork = result.GetProperty("forks")[0];

        // Both branches are left with a rate of 1.25.
        Close.Relative(1.5 / 1.25 + 0.4 * 0.25, Overall(result, "meanResponse"), 1e-9);
        Close.Relative(Math.Pow(1 - Math.Exp(-1.25), 2), fork.GetProperty("onTimeProbability").GetDouble(), 1e-9);
        Assert.Equal(0.3, fork.GetProperty("weights").GetProperty("b").GetDouble());
    }

    [Theory]
    [InlineData("exact", "rate=2")]
    [InlineData("exact", "nodes.c.servers=3")]
    [InlineData("simulation", "nodes.b.servers=2")]
    [InlineData("simulation", "nodes.c.service.scv=2")]
    [InlineData("simulation", "routing.c.c=0.5")]
    [InlineData("load-dependent", "nodes.b.servers=1", "--set", "forks.split.weights=optimal")]
    public void Predict_simulates_where_limited_servers_leave_no_exact_answer(string method, params string[] change)
    {
        var result = Assert.Single(Run.Of(Network, ["predict", "-", "--json", "--set", .. change]).Succeeded().Results);

        Assert.Equal(
            (method, method == "simulation"),
            (result.GetProperty("method").GetString(), result.TryGetProperty("reason", out _))
        );
    }

    [Fact]
    public void A_sweep_over_the_width_follows_the_harmonic_numbers()
    {
        string[] args =
        [
            "sweep",
            "-",
            "--set",
            "forks.split.branches.a=null",
            "--vary",
            "forks.split.branches.b=1..60",
            "--json",
        ];
        double[] means = [.. Run.Of(Network, args).Succeeded().Results.Select(point => Overall(point, "meanResponse"))];

        Assert.Equal(60, means.Length);
        Assert.All(Enumerable.Range(1, 59), i => Close.Relative(0.25 / (i + 1), means[i] - means[i - 1], 1e-6));
    }

    [Fact]
    public void Size_finds_a_nodes_servers()
    {
        // At a load of 2.4, the M/M/c response is 12.5 with 3 servers and 7.08 with 4.
        string[] args =
        [
            "size",
            "-",
            "--set",
            "nodes.c.service=6",
            "--find",
            "nodes.c.servers",
            "--target",
            "meanResponse<4",
            "--json",
        ];

        Assert.Equal(4, Assert.Single(Run.Of(Network, args).Succeeded().Results).GetProperty("servers").GetInt32());
    }

    [Fact]
    public void A_row_at_the_wrong_level_gets_a_warning() =>
        Assert.Contains(
            "Nothing follows routing.b",
            Run.Of(Network, "solve", "-", "--set", "routing.b.c=1").Succeeded().Output,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("fork 'split' reaches itself from inside", "solve", "forks.split.routing.b.split=0.1")]
    [InlineData(
        "through 'inner'",
        "solve",
        "forks.1={name: inner, branches: {split: 1}}",
        "--set",
        "forks.split.branches.inner=1"
    )]
    [InlineData("fragments of fork 'split' that reach 'b' can never join", "simulate", "forks.split.routing.b.b=1")]
    [InlineData("jobs that reach 'c' can never leave", "predict", "routing.c.c=1")]
    [InlineData("they sum to 0.9", "solve", "forks.split.weights={a: 0.5, b: 0.4}")]
    [InlineData("weights.b: it is missing", "solve", "forks.split.weights={a: 1}")]
    [InlineData("the fork has no branch 'c'", "solve", "forks.split.weights={a: 0.5, c: 0.5}")]
    [InlineData("did you mean 'optimal'", "solve", "forks.split.weights=optimum")]
    [InlineData("cannot be simulated", "simulate", "forks.split.weights=optimal")]
    [InlineData("node 'c' is unstable: its load is 1.6", "predict", "rate=20")]
    [InlineData("the row sums to 0.5", "solve", "routing.source.split=0.5")]
    [InlineData("the row sums to 1.2", "solve", "forks.split.routing.a.c=0.9")]
    [InlineData("did you mean 'split'", "solve", "routing.c.splat=0.1")]
    [InlineData("'a' is used twice", "solve", "forks.0.name=a")]
    [InlineData(
        "too large: it has up to 6006 states",
        "solve",
        "forks.split.branches.b=2001",
        "--method",
        "phase-type"
    )]
    [InlineData("leaves no exact answer", "solve", "nodes.a.servers=1", "--method", "exact")]
    [InlineData("the simulator's limit", "simulate", "forks.split.branches.b=1000000")]
    public void Bad_input_names_its_cause(string words, string command, params string[] change)
    {
        var run = Run.Of(Network, [command, "-", "--set", .. change]);

        Assert.Equal(2, run.Status);
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }

    private static double Overall(JsonElement result, string field) =>
        result.GetProperty("overall").GetProperty(field).GetDouble();
}
