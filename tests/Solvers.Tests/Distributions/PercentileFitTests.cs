using CsCheck;
using static Surrogate.Solvers.Distribution;

namespace Surrogate.Solvers.Tests;

public class PercentileFitTests
{
    private static readonly double[] Levels = [0.5, 0.9, 0.95, 0.99];

    [Fact]
    public void Two_figures_keep_the_default_skewness()
    {
        var distribution = FromPercentiles(p50: 0.024, p99: 0.4);
        Close.Relative(0.057749036, distribution.Mean, 1e-6);
        Close.Relative(2 * Math.Sqrt(distribution.Scv), distribution.Skewness, 1e-12);
    }

    [Fact]
    public void Two_figures_are_met_exactly_by_the_least_scv()
    {
        foreach (double scv in Seeded.LogUniform(1e-4, 200).Draw(20))
        {
            double p95 = FromMoments(3, scv).Quantile(0.95);
            var distribution = FromPercentiles(mean: 3, p95: p95);
            Close.Relative(p95, distribution.Quantile(0.95), 1e-7);
            Assert.True(distribution.Scv <= scv * (1 + 1e-6), $"{distribution.Scv} is above {scv}");
        }
    }

    [Fact]
    public void Three_figures_of_any_law_are_met_with_no_stranger_a_skewness()
    {
        var cases = Gen.Select(
            Seeded.LogUniform(0.05, 30),
            Seeded.LogUniform(0.55, 6),
            Gen.Shuffle((int[])[0, 1, 2, 3, 4], 3)
        );
        foreach (var (scv, factor, chosen) in cases.Draw(25))
        {
            double[] truth = Figures(FromMoments(2, scv, factor * 2 * Math.Sqrt(scv)));
            double? Given(int index) => chosen.Contains(index) ? truth[index] : null;
            var distribution = FromPercentiles(Given(0), Given(1), Given(2), Given(3), Given(4));
            Assert.All(
                chosen,
                index => Close.Relative(truth[index], Figures(distribution)[index], index == 0 ? 1e-12 : 0.02)
            );
            Close.Absolute(
                1,
                distribution.Skewness / (2 * Math.Sqrt(distribution.Scv)),
                Math.Abs(factor - 1) + 1e-3,
                $"the factor at scv {scv}"
            );
        }
    }

    [Fact]
    public void A_law_in_a_narrow_window_of_skewness_is_found()
    {
        double[] truth = Figures(FromMoments(1, 58.236, 0.7746 * 2 * Math.Sqrt(58.236)));
        Close.Relative(truth[3], FromPercentiles(1, p50: truth[1], p95: truth[3]).Quantile(0.95), 0.02);
    }

    [Fact]
    public void Equal_percentiles_are_a_constant() =>
        Assert.Equal((0, 1), (FromPercentiles(p50: 1, p99: 1).Scv, FromPercentiles(p50: 1, p90: 1, p99: 1).Mean));

    [Fact]
    public void A_median_above_the_mean_takes_a_lower_skewness()
    {
        var distribution = FromPercentiles(mean: 1, p50: 1.2);
        Close.Relative(1.2, distribution.Quantile(0.5), 0.02);
        Assert.True(distribution.Skewness < 2 * Math.Sqrt(distribution.Scv));
    }

    [Theory]
    [InlineData(null, 1.0, null, "two or three")]
    [InlineData(null, 2.0, 1.0, "p99: 1 is below p50")]
    [InlineData(null, 0.0, 1.0, "p50: 0 is not allowed")]
    [InlineData(1.0, 3.0, null, "mean: 1 is impossible beside these percentiles; it must be above 1.5")]
    public void Figures_that_no_law_has_are_refused(double? mean, double? p50, double? p99, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => FromPercentiles(mean, p50, p99: p99)).Message,
            StringComparison.Ordinal
        );

    private static double[] Figures(Distribution distribution) =>
        [distribution.Mean, .. Levels.Select(distribution.Quantile)];
}
