using MathNet.Numerics;
using MathNet.Numerics.Integration;
using static Surrogate.Solvers.Tests.Forking;

namespace Surrogate.Solvers.Tests;

public class WideForkTests
{
    [Theory]
    [InlineData(1000, 1)]
    [InlineData(1_000_000, 1e-20)]
    [InlineData(77, 1e20)]
    public void The_slowest_of_many_exponentials_is_a_harmonic_sum(int width, double mean)
    {
        var result = ForkJoinSolver.Solve(Through(new("f", [new("a", width)]), [Node("a", mean)], 1e-6 / mean));
        double Cumulant(int order) => Enumerable.Range(1, width).Reverse().Sum(k => Math.Pow(mean / k, order));
        double[] moments = Moments.FromCumulants(Cumulant(1), Cumulant(2), 2 * Cumulant(3)).ToArray();

        Assert.All(moments.Zip(result.Overall.ResponseMoments!), pair => Close.Relative(pair.First, pair.Second, 1e-8));
        Close.Relative(-mean * Math.Log(1 - Math.Pow(0.99, 1.0 / width)), result.Overall.P99Response, 1e-8);
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1.9e-3)]
    [InlineData(0.3)]
    [InlineData(300)]
    [InlineData(1e5)]
    public void A_wide_fork_of_any_law_has_the_percentiles_and_mean_of_its_power(double scv)
    {
        var node = Node("a", 2, scv);
        var result = Solve(Through(new("f", [new("a", 1000)]), [node]));
        double[] edges =
        [
            0,
            .. Enumerable.Range(-60, 130).Select(k => node.Service.Quantile(1 / (1 + Math.Exp(-k / 2.5)))),
        ];
        double Tail(double time) => 1 - Math.Pow(node.Service.Cdf(time), 1000);

        Close.Relative(node.Service.Quantile(Math.Pow(0.5, 1e-3)), result.Overall.P50Response, 1e-7);
        Close.Relative(node.Service.Quantile(Math.Pow(0.99, 1e-3)), result.Overall.P99Response, 1e-7);
        double mean = edges.Zip(edges.Skip(1), (from, to) => GaussLegendreRule.Integrate(Tail, from, to, 128)).Sum();
        Close.Relative(mean, result.Overall.MeanResponse, scv > 1e3 ? 1e-5 : 1e-7);
    }

    [Theory]
    [InlineData(499)]
    [InlineData(500)]
    [InlineData(3000)]
    public void An_Erlang_tail_keeps_its_digits_far_out(int order) =>
        Assert.All(
            [-5, -1, 0, 0.5, 3, 8],
            deviations =>
            {
                double multiple = 1 + deviations / Math.Sqrt(order);
                Close.Relative(
                    SpecialFunctions.GammaUpperRegularized(order, order * multiple),
                    ErlangTail.At(order, multiple),
                    1e-8
                );
            }
        );

    [Fact]
    public void A_fork_of_forks_is_one_fork_of_all_their_fragments()
    {
        ForkJoinNode[] nodes =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(n => Node($"n{n}", Math.Pow(10, n / 50.0), new[] { 0, 0.01, 1, 200 }[n % 4])),
        ];
        Fork Shards(int copies) => new("inner", [.. nodes.Select(node => new ForkBranch(node.Name, copies))]);
        var nested = new ForkJoinSystem(
            1e-6,
            nodes,
            [new(Source, "outer")],
            [new("outer", [new("inner", 1000)]), Shards(1)]
        );
        ForkJoinResult Briefly(ForkJoinSystem system) =>
            ForkJoinSolver.Solve(system, new(), withDistributions: false, default);

        Agree(Briefly(Through(Shards(1000), nodes)).Overall, Briefly(nested).Overall, 1e-7);
    }

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-3)]
    [InlineData(1e-4)]
    public void A_quick_branch_beside_a_slow_one_leaves_its_dent(double quick)
    {
        Fork fork = new("f", [new("quick", 3), new("slow")]);
        var result = Solve(Through(fork, [Node("quick", quick), Node("slow", 1)], limit: quick), "integration");

        Close.Relative(Math.Pow(1 - Math.Exp(-1), 3) * (1 - Math.Exp(-quick)), result.Overall.OnTimeProbability, 1e-5);
    }

    [Fact]
    public void Constants_with_retries_give_exact_steps()
    {
        // The slowest of 1,000 geometric numbers of tries.
        var result = Solve(Through(new("f", [new("a", 1000)], [new("a", "a", 0.2)]), [Node("a", 0.1, 0)], limit: 0.6));
        double Within(int tries) => Math.Pow(1 - Math.Pow(0.2, tries), 1000);

        Close.Relative(
            0.1 * Enumerable.Range(0, 60).Sum(tries => 1 - Within(tries)),
            result.Overall.MeanResponse,
            1e-10
        );
        Close.Relative(Within(6), result.Overall.OnTimeProbability, 1e-10);
        Close.Relative(
            0.1 * Enumerable.Range(0, 60).First(tries => Within(tries) >= 0.99),
            result.Overall.P99Response,
            1e-14
        );
    }

    [Fact]
    public void A_constant_beside_a_random_branch_makes_an_atom_and_a_kink()
    {
        // Each round takes max(1, X), and so a time below 2 is a single round.
        var result = Solve(
            Through(new("f", [new("c", 5), new("x")]), [Node("c", 1, 0), Node("x", 1)], again: 0.1, limit: 2)
        );
        double atom = 1 - Math.Exp(-1);

        Assert.Equal(1, result.Overall.P50Response);
        Close.Relative((1 + Math.Exp(-1)) / 0.9, result.Overall.MeanResponse, 1e-9);
        Close.Relative(0.9 * (1 - Math.Exp(-2)) + 0.09 * atom * atom, result.Overall.OnTimeProbability, 1e-9);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.99999)]
    public void A_wide_fork_in_a_loop_matches_the_construction(double again)
    {
        ForkJoinNode[] nodes = [Node("a", 1), Node("b", 1e-4, 30)];
        var system = new ForkJoinSystem(
            1e-5,
            nodes,
            [new(Source, "f"), new("f", "b"), new("b", "f", again)],
            [new("f", [new("a", 100)])]
        );

        Agree(Solve(system, "phase-type").Overall, Solve(system, "integration").Overall, 1e-7);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(250)]
    public void A_wide_fork_holds_its_node_for_harmonic_times(int groups)
    {
        // While j of the fragments are left, the next one ends after a mean time of 1/j.
        Fork[] forks = [new("outer", [new("inner", groups)]), new("inner", [new("a", 1000 / groups)])];
        var counts = Solve(new(1, [Node("a", 1)], [new(Source, "outer")], forks)).Nodes[0].Distribution!;
        double empty = Math.Exp(-SpecialFunctions.Harmonic(1000));

        Assert.All([0, 1, 500, 1000], count => Close.Relative(empty, counts[count], 1e-7));
        Close.Relative(1000, counts.Select((share, count) => share * count).Sum(), 1e-8);
    }

    [Fact]
    public void A_law_that_is_too_intricate_says_how_far_off_it_may_be()
    {
        ForkJoinNode[] nodes = [.. Enumerable.Range(2, 100).Select(n => Node($"n{n}", Math.Sqrt(n), 0))];
        var fork = new Fork(
            "f",
            [.. nodes.Select(node => new ForkBranch(node.Name))],
            nodes.Select(node => new NetworkRoute(node.Name, node.Name, 0.1))
        );
        ForkJoinResult once = Solve(Through(fork, nodes));
        ForkJoinResult looped = Solve(Through(fork, nodes, again: 0.01));

        Assert.Empty(once.Warnings);
        Assert.Equal(["p50Response", "p95Response", "p99Response"], looped.Approximate);
        Assert.Contains("Six digits were not reached", Assert.Single(looped.Warnings), StringComparison.Ordinal);
        Close.Relative(once.Overall.MeanResponse!.Value / 0.99, looped.Overall.MeanResponse, 1e-9);
        Close.Relative(once.Overall.P50Response!.Value, looped.Overall.P50Response, 0.01);
    }
}
