using static Surrogate.Solvers.Tests.Nets;

namespace Surrogate.Solvers.Tests;

public class SharingNodeTests
{
    [Fact]
    public void A_loop_of_single_shared_servers_has_the_mean_of_its_loads_whatever_the_services()
    {
        // Each node gets two visits from every request, which makes loads of 0.6 and 0.4.
        var network = Line(Law(1), 0.5, (Shared("a"), Law(0.3, 6)), (Shared("b"), Distribution.Lognormal(0.2, 0.3)));
        double mean = 0.6 / 0.4 + 0.4 / 0.6;

        var exact = network.Solve();
        Close.Relative(mean, exact.Overall.MeanResponse, 1e-12);
        Assert.Equal((Methods.Exact, 0, null), (exact.Method, exact.Nodes[0].MeanWait, exact.Overall.P95Response));
        Assert.Contains("percentiles are left out", Assert.Single(exact.Warnings), StringComparison.Ordinal);
        Close.Relative(mean, network.Simulate().Overall.MeanResponse, 0.02);
    }

    [Fact]
    public void Classes_on_several_shared_servers_beside_a_queue_agree_with_the_simulator()
    {
        static OpenClass Class(string name, double gap, Distribution cpu) =>
            new(
                name,
                new Dictionary<string, Distribution> { ["cpu"] = Law(gap) },
                new Dictionary<string, Distribution> { ["cpu"] = cpu, ["disk"] = Law(0.8) },
                [new("cpu", "disk", 0.4), new("cpu", "cpu", 0.2), new("disk", "cpu", 0.5)]
            );
        var network = new OpenNetwork(
            [Shared("cpu", 3), new("disk", 2)],
            [Class("short", 1, Law(0.5, 0)), Class("long", 4, Law(3, 3))]
        );

        var exact = network.Solve();
        var run = network.Simulate();
        foreach (
            var (solved, simulated) in exact
                .Nodes.Concat<PartMetrics>(exact.Classes)
                .Zip([.. run.Nodes, .. (IEnumerable<PartMetrics>)run.Classes])
        )
        {
            Assert.All(solved.Entries, entry => Close.Relative(entry.Value, simulated[entry.Field], 0.04, entry.Field));
        }
    }

    // With room for K at one shared server, the number present is geometric up to K for any service.
    [Fact]
    public void A_buffer_limits_those_who_share()
    {
        var network = Line(Law(1), 0, (Shared("a", 1, buffer: 2), Law(2, 4)));

        Close.Relative(8.0 / 15, network.Simulate().Overall.LossProbability, 0.01);
    }

    [Theory]
    [InlineData(1, 1, "qna", "knows only first come first served")]
    [InlineData(1, 1, "bakhareva", "knows only first come first served")]
    [InlineData(3, 1, null, "not Poisson")]
    [InlineData(1, 2, null, "node 'b' serves in order of arrival")]
    public void A_method_that_cannot_honour_sharing_says_so(double gapScv, double scv, string? method, string words)
    {
        var network = Line(Law(1, gapScv), 0, (Shared("a"), Law(0.5)), (new("b"), Law(0.5, scv)));

        var error = Assert.Throws<InputException>(() => network.Solve(method));
        Assert.Equal("nodes.0.discipline", error.Field);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_shared_node_cannot_be_blocked()
    {
        var blocker = new OpenNode("b", 1, 1) { WhenFull = WhenFull.Block };

        var error = Assert.Throws<InputException>(() => Line(Law(1), 0, (Shared("a"), Law(0.5)), (blocker, Law(0.5))));
        Assert.Equal("nodes.0.discipline", error.Field);
    }

    private static OpenNode Shared(string name, int servers = 1, int? buffer = null) =>
        new(name, servers, buffer) { Discipline = Discipline.ProcessorSharing };
}
