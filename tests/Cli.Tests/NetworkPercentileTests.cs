namespace Surrogate.Cli.Tests;

public class NetworkPercentileTests
{
    // Each is an M/M/1 queue whose response is exponential, with a mean of 2.
    private const string Open = """
        {"kind": "open-network", "nodes": [{"name": "a"}],
         "classes": [{"arrivals": {"a": {"rate": 0.5}}, "service": {"a": 1}}]}
        """;

    private const string ForkJoin = """
        {"kind": "fork-join", "rate": 0.5, "nodes": [{"name": "a", "service": 1, "servers": 1}],
         "routing": {"source": {"a": 1}}}
        """;

    [Theory]
    [InlineData(Open)]
    [InlineData(ForkJoin)]
    public void A_network_gives_the_percentiles_that_are_asked_for(string system)
    {
        var run = Run.Of(system, "predict", "-", "--json", "--percentiles", "25,99.9").Succeeded();
        var overall = Assert.Single(run.Results).GetProperty("overall");

        Close.Relative(-2 * Math.Log(0.75), overall.GetProperty("p25Response").GetDouble(), 1e-5);
        Close.Relative(-2 * Math.Log(0.001), overall.GetProperty("p999Response").GetDouble(), 1e-5);
        Assert.Matches(@"99\.9% \w+ within +13\.8", Run.Of(system, "solve", "-", "--percentiles", "99.9").Output);
    }

    [Theory]
    [InlineData(Open)]
    [InlineData(ForkJoin)]
    public void A_target_that_names_a_percentile_asks_for_it(string system)
    {
        var run = Run.Of(system, "size", "-", "--json", "--find", "nodes.a.servers", "--target", "p999Response<8");

        Assert.Equal(2, Assert.Single(run.Succeeded().Results).GetProperty("servers").GetInt32());
    }

    [Theory]
    [InlineData("batch-queue")]
    [InlineData("closed-network")]
    public void A_kind_that_gives_means_alone_refuses_them(string kind) =>
        Assert.Contains(
            "no percentiles",
            Run.Of($$"""{"kind": "{{kind}}", "percentiles": [90]}""", "solve", "-").Errors,
            StringComparison.Ordinal
        );
}
