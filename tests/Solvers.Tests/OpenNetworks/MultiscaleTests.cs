using Surrogate.DataGen.OpenNetworks;
using static Surrogate.Solvers.Tests.Nets;

namespace Surrogate.Solvers.Tests;

public class MultiscaleTests
{
    [Fact]
    public void It_is_near_the_simulator_on_networks_that_it_was_not_fitted_to()
    {
        var networks = Enumerable
            .Range(2_000_000, 30)
            .Select(number => RandomNetworks.Draw(number))
            .Where(one => one.Nodes.Count <= 6);
        var pairs = networks
            .Select(network => (Given: network.Solve().Overall, Seen: network.Simulate(150_000).Overall))
            .ToArray();

        Assert.InRange(
            pairs.Average(pair => Math.Abs(pair.Given.MeanResponse / pair.Seen.MeanResponse - 1 ?? 1)),
            0,
            0.03
        );
        Assert.InRange(
            pairs.Average(pair => Math.Abs(pair.Given.P95Response / pair.Seen.P95Response - 1 ?? 1)),
            0,
            0.04
        );
    }

    [Fact]
    public void Its_answers_are_consistent()
    {
        foreach (var network in Enumerable.Range(3_000_000, 150).Select(number => RandomNetworks.Draw(number)))
        {
            var result = network.Solve();
            double lost = result.Nodes.Sum(node => node.ArrivalRate * node.LossProbability ?? 0);
            Close.Relative(network.Rate, result.Overall.Throughput + lost, 1e-7);
            Assert.All(result.Nodes, node => Assert.InRange(node.Utilization!.Value, 0, 1));
            foreach (var one in result.Classes.Append(result.Overall))
            {
                var moments = one.ResponseMoments!;
                Assert.True(one.P50Response <= one.P95Response && one.P95Response <= one.P99Response);
                Assert.True(
                    moments[0] * moments[0] <= moments[1] * 1.000001
                        && moments[1] * moments[1] <= moments[0] * moments[2] * 1.000001
                );
            }

            if (!network.HasBuffers)
            {
                Close.Relative(
                    result.Nodes.Sum(node => node.MeanInSystem!.Value),
                    network.Rate * result.Overall.MeanResponse,
                    1e-9
                );
            }
        }
    }

    [Theory]
    [InlineData(1e-20)]
    [InlineData(1e20)]
    public void The_time_unit_changes_nothing(double unit)
    {
        static OpenClassMetrics In(double unit) =>
            Line(Law(3 * unit, 3), 0.4, (new("a", 2), Law(2 * unit, 0.3)), (new("b", 1, 6), Law(unit, 4)))
                .Solve()
                .Overall;

        Close.Relative(In(1).MeanResponse!.Value * unit, In(unit).MeanResponse, 1e-6);
        Close.Relative(In(1).P99Response!.Value * unit, In(unit).P99Response, 1e-5);
        Close.Relative(In(1).LossProbability!.Value, In(unit).LossProbability, 1e-6);
    }

    [Fact]
    public void A_visit_with_its_repeats_varies_as_one_long_service_does()
    {
        var traffic = new Traffic(Line(Law(4, 3), 0.6, (new("a"), Law(1, 5))), default);
        var fluctuations = new Fluctuations(traffic);
        fluctuations.Refresh();
        var excess = fluctuations.Measure(0, 1e-9);

        Close.Relative(3 - 1, excess.Arrival, 1e-6);
        Close.Relative(0.6 + 0.4 * 5 - 1, excess.Own, 1e-6);
    }

    [Fact]
    public void A_busy_node_feels_bursts_through_smooth_nodes_before_it()
    {
        // Suresh and Whitt's heavy-traffic bottleneck, at which decomposition by one scv is several times too low.
        var smooth = Enumerable.Range(0, 6).Select(i => (new OpenNode($"n{i}"), Law(0.6)));
        var network = Line(Law(1, 8), 0, [.. smooth, (new("last"), Law(0.9))]);
        double truth = network.Simulate(600_000).Nodes[^1].MeanWait!.Value;

        Close.Relative(truth, network.Solve().Nodes[^1].MeanWait, 0.2);
        Assert.InRange(network.Solve("qna").Nodes[^1].MeanWait!.Value, 0, truth / 2);
    }

    [Fact]
    public void Percentiles_keep_hits_and_misses_apart()
    {
        var result = Of(Law(1), [(new("cache", null), Law(1)), (new("disk", null), Law(1000))], ("cache", "disk", 0.1))
            .Solve();

        Close.Relative(-Math.Log(1 - 0.5 / 0.9), result.Overall.P50Response, 1e-3);
        Close.Relative(1 + 1000 * Math.Log(10), result.Overall.P99Response, 2e-3);
    }

    [Fact]
    public void A_line_without_overtaking_has_Erlangs_percentiles()
    {
        var result = Line(Law(1), 0, (new("a"), Law(0.5)), (new("b"), Law(0.5))).Solve();

        Close.Relative(Law(2, 0.5).Quantile(0.99), result.Overall.P99Response, 1e-3);
        Assert.DoesNotContain("responseMoments", result.Approximate);
    }

    [Fact]
    public void A_lone_queue_is_exact_in_every_figure()
    {
        var result = Line(Law(1, 2), 0, (new("a", 2, 5), Law(1.5, 3))).Solve();
        var queue = QueueSolver.Solve(new(2, 5, [new(null, 1, Law(1.5, 3))], Arrivals.FromMoments(2))).Overall;

        Assert.Equal(("exact", 0), (result.Method, result.Approximate.Count));
        Close.Relative(queue.LossProbability!.Value, result.Overall.LossProbability, 1e-9);
        Close.Relative(queue.MeanResponse!.Value, result.Overall.MeanResponse, 1e-9);
        Close.Relative(queue.P99Response!.Value, result.Overall.P99Response, 1e-9);
    }

    [Fact]
    public void The_correction_keeps_a_narrow_law_narrow()
    {
        // The first node is always full, so a request waits for a million services of mean 2.
        var overall = Line(Law(1), 0, (new("a", 1, 1_000_000), Law(2)), (new("b"), Law(1.5))).Solve().Overall;

        Close.Relative(2e6, overall.P50Response, 1e-3);
        Close.Relative(2e6 + 2.326 * 2000, overall.P99Response, 1e-3);
    }

    [Fact]
    public void It_warns_of_a_loop_tighter_than_any_that_it_has_seen() =>
        Assert.Contains(
            "joins queues 1000 times",
            Assert.Single(Line(Law(2000), 0.999, (new("a"), Law(1))).Solve().Warnings),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData(0.98, 2, null, "load of 0.98")]
    [InlineData(0.5, 60, null, "scv of 60")]
    [InlineData(0.9, 2, 3, "loses about")]
    public void It_warns_where_its_error_is_not_known(double load, double scv, int? buffer, string words)
    {
        var result = Line(Law(1), 0, (new("a"), Law(0.5, 2)), (new("b", 1, buffer), Law(load, scv))).Solve();

        Assert.Contains(words, Assert.Single(result.Warnings), StringComparison.Ordinal);
    }
}
