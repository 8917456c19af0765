using static Surrogate.Solvers.Tests.Forking;

namespace Surrogate.Solvers.Tests;

public class WeightTests
{
    [Theory]
    [InlineData(new[] { 3.0, 2 }, 2.5, new[] { 0.7, 0.3 }, 1.2)]
    [InlineData(new[] { 3.0, 2 }, 4.99, new[] { 2.995 / 4.99, 1.995 / 4.99 }, 300)]
    [InlineData(new[] { 2.0, 2 }, 0.5, new[] { 1.0, 0 }, 1 / 1.5)]
    [InlineData(new[] { 10.0, 0.5, 10 }, 12, new[] { 0.5, 0, 0.5 }, 1.5 / 4)]
    public void The_best_weights_even_out_the_spare_rates_of_the_branches_worth_using(
        double[] rates,
        double rate,
        double[] weights,
        double mean
    )
    {
        var result = Solve(Parallel(rates, rate));

        Close.Relative(mean, result.Overall.MeanResponse, 1e-10);
        Assert.All(
            weights.Order().Zip(result.Forks[0].Weights!.Order()),
            pair => Close.Absolute(pair.First, pair.Second, 1e-6)
        );
    }

    [Fact]
    public void Of_many_like_branches_the_best_number_is_kept()
    {
        double Mean(int used) => Enumerable.Range(1, used).Sum(k => 1.0 / k) / (1 - 1.5 / used);
        var result = Solve(Parallel([.. Enumerable.Repeat(1.0, 14)], 1.5));

        Close.Relative(Enumerable.Range(2, 13).Min(Mean), result.Overall.MeanResponse, 1e-7);
    }

    [Fact]
    public void No_weights_on_a_grid_beat_those_found_for_forks_that_share_a_link()
    {
        ForkJoinSystem Paths(double[]? first, double[]? second) =>
            new(
                3,
                [
                    Node("a", 0.4, servers: 1),
                    Node("b", 0.5, servers: 1),
                    Node("c", 0.7, servers: 1),
                    Node("link", 0.3, servers: 1),
                ],
                [new(Source, "f", 0.6), new(Source, "g", 0.4)],
                [
                    new("f", [new("a"), new("b")], [new("b", "link")])
                    {
                        Weights = first,
                        OptimalWeights = first is null,
                    },
                    new("g", [new("c"), new("link")]) { Weights = second, OptimalWeights = second is null },
                ]
            );
        var found = Solve(Paths(null, null));
        double[][] grid = [.. Enumerable.Range(0, 21).Select(i => new[] { i / 20.0, 1 - i / 20.0 })];
        double least = grid.SelectMany(first => grid.Select(second => Paths(first, second)))
            .Min(system => ForkJoinSolver.Solve(system, new() { MeansOnly = true }).Overall.MeanResponse!.Value);

        Assert.InRange(found.Overall.MeanResponse!.Value, 0.99 * least, least * (1 + 1e-12));
        Agree(Solve(Paths([.. found.Forks[0].Weights!], [.. found.Forks[1].Weights!])).Overall, found.Overall, 1e-12);
    }

    [Fact]
    public void Weights_multiply_where_forks_nest_and_scale_the_load_alone()
    {
        Fork[] forks =
        [
            new("f", [new("g"), new("b")]) { Weights = [0.5, 0.5] },
            new("g", [new("a", 2), new("c")]) { Weights = [1, 0] },
        ];
        var result = Solve(
            new(0.5, [Node("a", 1, servers: 1), Node("b", 1), Node("c", 100)], [new(Source, "f")], forks)
        );

        Assert.Equal([0.5, 0.25, 0], result.Nodes.Select(node => node.ArrivalRate!.Value));
        Close.Relative(1.5 / (1 - 0.5), result.Forks[1].MeanResponse, 1e-12);
    }

    [Fact]
    public void A_load_that_no_weights_can_carry_is_refused()
    {
        var error = Assert.Throws<InputException>(() => Solve(Parallel([3, 2], 5.5)));

        Assert.Contains("unstable under the best weights", error.Message, StringComparison.Ordinal);
        Assert.Equal(
            (false, true),
            (WeightSearch.CanBeStable(Parallel([3, 2], 5.01)), WeightSearch.CanBeStable(Parallel([3, 2], 4.99)))
        );
    }

    private static ForkJoinSystem Parallel(double[] rates, double rate)
    {
        ForkJoinNode[] nodes = [.. rates.Select((own, n) => Node($"n{n}", 1 / own, servers: 1))];
        return Through(
            new("f", [.. nodes.Select(node => new ForkBranch(node.Name))]) { OptimalWeights = true },
            nodes,
            rate
        );
    }
}
