namespace Surrogate.Solvers.Tests;

/// <summary>What the three kinds of network have in common for a program that builds them.</summary>
public class NetworkSurfaceTests
{
    private static readonly Dictionary<string, Distribution> Gaps = new() { ["a"] = Distribution.Exponential(1) };

    private static readonly Dictionary<string, Distribution> Service = new()
    {
        ["a"] = Distribution.Exponential(0.5),
        ["b"] = Distribution.Exponential(0.25),
    };

    [Fact]
    public void Routes_with_the_same_ends_add_up_in_every_kind()
    {
        NetworkRoute[] twice = [new("a", "b", 0.25), new("a", "b", 0.5)];
        var closed = new ClosedNetwork(
            [new("a"), new("b")],
            [new("job", 1, Service, [.. twice, new("a", "a", 0.25), new("b", "a")])]
        );

        Close.Relative(0.75, OpenNetworkSolver.Solve(Open(twice)).Nodes["b"].ArrivalRate, 1e-12);
        Close.Relative(0.75, ForkJoinSolver.Solve(Forked(twice)).Nodes["b"].ArrivalRate, 1e-12);
        Close.Relative(
            0.75 / (0.5 + 0.75 * 0.25),
            ClosedNetworkSolver.Solve(closed).Nodes["b"].Classes["job"].Throughput,
            1e-12
        );
    }

    [Fact]
    public void Only_a_closed_network_takes_a_change_of_class()
    {
        NetworkRoute[] changing = [new("a", "b") { ToClass = "job" }];

        Assert.Equal("classes.0.routing.a.b", Assert.Throws<InputException>(() => Open(changing)).Field);
        Assert.Equal("routing.a.b", Assert.Throws<InputException>(() => Forked(changing)).Field);
    }

    [Fact]
    public void An_unknown_part_is_refused_with_the_names_that_there_are()
    {
        var nodes = OpenNetworkSolver.Solve(Open([new("a", "b")])).Nodes;

        Assert.Contains(
            "a, b",
            Assert.Throws<KeyNotFoundException>(() => nodes["c"]).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void An_interval_is_found_by_its_propertys_name()
    {
        var node = OpenNetworkSimulator
            .Simulate(Open([new("a", "b")]), new() { Customers = 20_000, Threads = 1 })
            .Nodes["a"];

        Assert.NotNull(node.IntervalOf(nameof(node.MeanWait)));
        Assert.Equal(node.IntervalOf("meanWait"), node.IntervalOf(nameof(node.MeanWait)));
    }

    private static OpenNetwork Open(NetworkRoute[] routing) =>
        new([new("a"), new("b")], [new("job", Gaps, Service, routing)]);

    private static ForkJoinSystem Forked(NetworkRoute[] routing) =>
        new(1, [new("a", Service["a"]), new("b", Service["b"])], [new(ForkJoinSystem.Source, "a"), .. routing]);
}
