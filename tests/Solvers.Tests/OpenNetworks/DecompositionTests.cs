using Surrogate.DataGen.OpenNetworks;
using static Surrogate.Solvers.Tests.Nets;

namespace Surrogate.Solvers.Tests;

public class DecompositionTests
{
    // Bakhareva's table 1: two flows' mean gaps and variances, and the merged variance. Her row 4 is by the integral,
    // and her rows 1, 2, 5 and 6 by the weighted mean; the other integrals are by quadrature.
    [Theory]
    [InlineData(0.5, 1.0 / 12, 0.5, 1.0 / 12, 0.0288, 0.0208)]
    [InlineData(0.5, 1.0 / 12, 0.5, 0.25, 0.0414, 0.0417)]
    [InlineData(0.5, 0.25, 0.5, 0.25, 0.0625, 0.0625)]
    [InlineData(1, 4, 1, 1.0 / 3, 0.204, 0.542)]
    [InlineData(1, 4, 1, 4, 0.625, 1)]
    [InlineData(1.738, 12.09, 1.738, 12.09, 1.889, 3.02)]
    public void Merging_gives_the_papers_variances(
        double mean,
        double variance,
        double mean2,
        double variance2,
        double integral,
        double weighted
    )
    {
        Close.Relative(integral, Variance(Flow.MergeByIntegral(Gaps(mean, variance), Gaps(mean2, variance2))), 0.003);
        Close.Relative(weighted, Variance(Flow.MergeByWeight(Gaps(mean, variance), Gaps(mean2, variance2))), 0.003);
    }

    [Fact]
    public void Two_clocks_merge_into_uniform_gaps() =>
        Close.Relative(1.0 / 3, Flow.MergeByIntegral(new(5, 0), new(5, 0)).Scv, 1e-9);

    // Her table 2, for shares of 0.2 and 0.8. Row 4 is misprinted there.
    [Theory]
    [InlineData(0.5, 0.25, 6.25, 0.390)]
    [InlineData(2, 4, 100, 6.25)]
    [InlineData(2, 0.333, 81.67, 1.666)]
    [InlineData(2, 0.25, 81.25, 1.5625)]
    [InlineData(1.74, 12.09, 120.85, 16.05)]
    [InlineData(5.095, 415.25, 2595.4, 527.17)]
    public void Thinning_gives_the_papers_variances(double mean, double variance, double fifth, double rest)
    {
        Close.Relative(fifth, Variance(Gaps(mean, variance).Thinned(0.2)), 0.002);
        Close.Relative(rest, Variance(Gaps(mean, variance).Thinned(0.8)), 0.002);
    }

    [Theory]
    [InlineData(1, null, 0.9, 4)]
    [InlineData(1, null, 0.5, 0.3)]
    [InlineData(3, null, 0.8, 1)]
    [InlineData(3, 4, 1.1, 1)]
    [InlineData(2, 30, 1, 1)]
    [InlineData(2, 30, 1.0005, 1)]
    [InlineData(40, 5, 30, 1)]
    [InlineData(4, 0, 0.9, 3)]
    public void The_formula_agrees_with_the_chain_where_it_is_exact(int servers, int? buffer, double load, double scv)
    {
        var traffic = new Traffic(Line(Law(1), 0, (new("a", servers, buffer), Law(load * servers, scv))), default);
        var chain = NodeChain.For(traffic, 0, Law(1))!.Solve(new(0, 100, new SolveOptions(), default));
        var loss = traffic.Formula(0).Loss;
        var wait = traffic.Formula(0).ToWait(traffic.ResidualService(0));

        Close.Relative(chain.Loss, loss, 1e-9);
        Assert.All(
            chain.Wait.Moments.ToArray().Zip(wait.Moments.ToArray()),
            pair => Close.Relative(pair.First, pair.Second, 1e-7)
        );
    }

    [Theory]
    [InlineData(3, 0.5)]
    [InlineData(0.4, 2)]
    public void Departures_obey_Marshalls_identity(double arrivalScv, double serviceScv)
    {
        var node = Line(Law(1, arrivalScv), 0, (new("a"), Law(0.7, serviceScv))).Solve("bakhareva").Nodes[0];

        Close.Relative(arrivalScv + 2 * 0.49 * serviceScv - 2 * 0.3 * node.MeanWait!.Value, node.DepartureScv, 1e-9);
    }

    [Theory]
    [InlineData("multiscale")]
    [InlineData("bakhareva")]
    [InlineData("bakhareva-integral")]
    [InlineData("qna")]
    public void Every_method_has_Jacksons_mean(string method)
    {
        var network = Of(
            Law(1),
            [(new("a"), Law(0.2)), (new("b", 2), Law(0.5))],
            ("a", "a", 0.25),
            ("a", "b", 0.75),
            ("b", "a", 0.5)
        );

        // The rates are 8/3 and 2, so 8/7 are at the first node and 4/3 at the second.
        Close.Relative(8.0 / 7 + 4.0 / 3, network.Solve(method).Overall.MeanResponse, 1e-8);
    }

    [Fact]
    public void Qna_gives_Whitts_formulas_for_a_line()
    {
        var result = Line(Law(1, 3), 0, (new("a"), Law(0.5, 0.5)), (new("b"), Law(0.8, 2))).Solve("qna");

        Close.Relative(0.5 * 1.75, result.Nodes[0].MeanWait, 1e-9);
        Close.Relative(3.2 * (0.75 * 3 + 0.25 * 0.5 + 2) / 2, result.Nodes[1].MeanWait, 1e-9);
    }

    [Fact]
    public void With_feedback_independence_understates_the_variance_and_the_default_makes_up_for_it()
    {
        // Takács's variance for M/M/1 with feedback, over that of an exponential time of the same mean.
        const double Ratio = (1.5 + 0.4) / (1.5 - 0.4);
        var network = Line(Law(2.5), 0.5, (new("a"), Law(1)));
        OpenNetworkResult plain = network.Solve("bakhareva");
        OpenNetworkResult best = network.Solve();

        Close.Relative(200, plain.Overall.ResponseMoments![1], 1e-8);
        Close.Relative(100 + 100 * Ratio, best.Overall.ResponseMoments![1], 0.1);
        Assert.Equal("exact", best.Method);
        Assert.Contains("responseMoments", best.Approximate);
    }

    [Fact]
    public void Numerical_moments_agree_with_the_recursion()
    {
        foreach (var network in Enumerable.Range(2_000_000, 25).Select(number => RandomNetworks.Draw(number)))
        {
            var numerical = OpenNetworkSolver
                .Solve(network, new() { NumericalMoments = true })
                .Overall.ResponseMoments!;
            Assert.All(
                network.Solve().Overall.ResponseMoments!.Zip(numerical),
                pair => Close.Relative(pair.First, pair.Second, 1e-4)
            );
        }
    }

    [Fact]
    public void A_fixed_point_that_does_not_settle_is_an_error()
    {
        var network = Line(Law(3, 4), 0.5, (new("a"), Law(1, 3)), (new("b"), Law(1, 2)));
        var method = new Bakhareva(new(network, default), Flow.MergeByWeight, new(0, 100, new SolveOptions(), default))
        {
            MostRounds = 2,
        };

        Assert.Contains(
            "did not settle in 2 rounds",
            Assert.Throws<ConvergenceException>(method.Solve).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_constant_takes_a_named_formula() =>
        Assert.Contains(
            "Allen-Cunneen",
            Assert.Single(Line(Law(1), 0, (new("a", 2), Law(1, 0))).Solve("bakhareva").Warnings),
            StringComparison.Ordinal
        );

    private static Flow Gaps(double mean, double variance) => new(1 / mean, variance / (mean * mean));

    private static double Variance(Flow flow) => flow.Scv / (flow.Rate * flow.Rate);
}
