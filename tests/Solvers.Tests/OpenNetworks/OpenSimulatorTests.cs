using static Surrogate.Solvers.Tests.Nets;

namespace Surrogate.Solvers.Tests;

public class OpenSimulatorTests
{
    private static readonly OpenNetwork Jackson = Line(Law(2.5), 0.5, (new("a", 2), Law(1.5)), (new("b"), Law(0.75)));

    [Fact]
    public void Intervals_hold_the_exact_means()
    {
        var exact = Jackson.Solve();
        int held = Enumerable
            .Range(1, 40)
            .Select(seed => Jackson.Simulate(40_000, (ulong)seed))
            .Sum(run =>
                (run.Overall.IntervalOf("meanResponse")!.Value.Contains(exact.Overall.MeanResponse!.Value) ? 1 : 0)
                + (run.Nodes[1].IntervalOf("meanWait")!.Value.Contains(exact.Nodes[1].MeanWait!.Value) ? 1 : 0)
            );

        Assert.InRange(held, 70, 80);
    }

    [Fact]
    public void Threads_change_nothing() =>
        Assert.Equal(
            Jackson.Simulate(50_000).Overall.P99Response,
            OpenNetworkSimulator.Simulate(Jackson, new() { Customers = 50_000, Threads = 3 }).Overall.P99Response
        );

    [Fact]
    public void A_lossy_node_agrees_with_its_chain()
    {
        var network = Line(Law(1, 3), 0, (new("a", 2, 3), Law(1.8, 0.5)));
        OpenNetworkResult exact = network.Solve();
        OpenNetworkResult run = network.Simulate();
        foreach (var entry in exact.Nodes[0].Entries.Where(entry => entry.List is null))
        {
            Close.Relative(entry.Value, run.Nodes[0][entry.Field], 0.02, entry.Field);
        }

        Close.Relative(exact.Overall.ResponseMoments![2], run.Overall.ResponseMoments![2], 0.03);
    }

    [Fact]
    public void Blocking_keeps_a_server()
    {
        // Two unit servers with no buffers and unit arrivals: the five states' weights are 2, 3, 2, 1 and, blocked, 1.
        var run = Line(Law(1), 0, (new("a", 1, 0), Law(1)), (Blocking("b", 1, 0), Law(1))).Simulate();

        Close.Relative(4.0 / 9, run.Overall.Throughput, 0.01);
        Close.Relative(1.0 / 9, run.Nodes[0]["blockedShare"], 0.03);
        Close.Relative(2.25, run.Overall.MeanResponse, 0.01);
        Assert.Equal(0, run.Nodes[1].LossProbability);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_deadlock_is_reported(int threads)
    {
        var network = Line(Law(1), 0.5, (Blocking("a", 2, 1), Law(0.6)), (Blocking("b", 1, 2), Law(0.3)));
        var error = Assert.Throws<InputException>(() =>
            OpenNetworkSimulator.Simulate(network, new() { Threads = threads })
        );

        Assert.Contains("deadlock: the nodes 'a', 'b'", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_deadlock_too_rare_to_be_met_gets_a_warning()
    {
        var run = Line(Law(9), 0.5, (Blocking("a", 1, 20), Law(1)), (Blocking("b", 1, 20), Law(1))).Simulate(20_000);

        Assert.Contains("met no deadlock", Assert.Single(run.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Infinite_servers_do_not_hide_an_overloaded_node_that_blocks_them()
    {
        var network = Line(Law(1), 0, (new("a", null), Law(1)), (Blocking("b", 1, 3), Law(2)));
        var error = Assert.Throws<InputException>(() => network.Simulate(100_000_000));

        Assert.Contains("node 'b' is unstable: its load is 2", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_request_that_comes_straight_back_keeps_its_place()
    {
        // With its repeats a visit is one exponential service of mean 1, in an M/M/1 queue with room for two.
        var run = Line(Law(1), 0.5, (Blocking("a", 1, 1), Law(0.5))).Simulate();

        Close.Relative(1.0 / 3, run.Overall.LossProbability, 0.02);
    }

    [Theory]
    [InlineData(50_000)]
    [InlineData(100_000_000)]
    public void A_node_that_blocking_overloads_is_named(long customers)
    {
        // Such a pair passes two thirds of one server's rate at most.
        var network = Line(Law(1.05), 0, (new("a"), Law(1)), (Blocking("b", 1, 0), Law(1)));
        var error = Assert.Throws<InputException>(() => network.Simulate(customers));

        Assert.Contains("node 'a' is unstable: its load is 1.4", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Constants_give_an_exact_time()
    {
        var network = Line(Law(1, 0), 0, (new("a"), Law(0.3, 0)), (new("b", null), Law(1e-9, 0)));

        Close.Relative(0.3 + 1e-9, network.Simulate(10_000).Overall.P99Response, 1e-12);
        Close.Relative(0.3 + 1e-9, network.Solve().Overall.P99Response, 1e-11);
    }

    private static OpenNode Blocking(string name, int servers, int buffer) =>
        new(name, servers, buffer) { WhenFull = WhenFull.Block };
}
