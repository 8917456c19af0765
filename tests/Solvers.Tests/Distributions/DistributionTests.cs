using CsCheck;

namespace Surrogate.Solvers.Tests;

public class DistributionTests
{
    [Fact]
    public void The_fitted_phases_have_the_moments_that_were_asked_for()
    {
        var moments = Gen.Select(Seeded.LogUniform(1e-6, 1e6), Seeded.LogUniform(0.03, 40), Seeded.LogUniform(0.5, 6));
        foreach (var (mean, scv, factor) in moments.Draw(200))
        {
            double skewness = 2 * Math.Sqrt(scv) * factor;
            var phases = Distribution.FromMoments(mean, scv, skewness).ToPhaseType();
            var recovered = PhaseType.FromMatrices(phases.Alpha, phases.S);
            Close.Relative(mean, recovered.Mean, 1e-9);
            Close.Relative(scv, recovered.Scv, 1e-8);
            Close.Relative(skewness, recovered.Skewness, 1e-7);
        }
    }

    [Theory]
    [InlineData(1, null, 1, 1)]
    [InlineData(0.25, null, 4, 4)]
    [InlineData(0.25, 1.5, 5, 10)]
    [InlineData(2, null, 1, 2)]
    [InlineData(32, 5.657, 34, 68)]
    public void Moments_stand_for_the_least_order_that_holds_them(double scv, double? skewness, int order, int phases)
    {
        var distribution = ErlangMixture.Fit(1, scv, skewness);
        Assert.Equal((order, phases), (distribution.Order, distribution.PhaseCount));
    }

    [Fact]
    public void A_nearly_constant_law_keeps_its_variance()
    {
        var distribution = ErlangMixture.Fit(1, 1.234e-7, null);
        double second =
            (1 - distribution.LongShare) * distribution.ShortMean * distribution.ShortMean
            + distribution.LongShare * distribution.LongMean * distribution.LongMean;
        Close.Relative(1.234e-7, second * (1 + 1.0 / distribution.Order) - 1, 1e-6);
    }

    [Fact]
    public void Both_forms_of_a_law_have_the_same_percentiles()
    {
        var distribution = Distribution.FromMoments(3, 0.4, 2.5);
        foreach (double level in new[] { 0.5, 0.95, 0.99 })
        {
            Close.Relative(distribution.Quantile(level), distribution.ToPhaseType().Quantile(level), 1e-9);
        }

        Close.Relative(
            2 * Math.Log(100),
            Distribution
                .FromPhaseType(
                    [1],
                    [
                        [-0.5],
                    ]
                )
                .Quantile(0.99),
            1e-9
        );
    }

    [Theory]
    [InlineData(0, 1, null, "mean")]
    [InlineData(double.NaN, 1, null, "mean")]
    [InlineData(1, -1, null, "scv")]
    [InlineData(1, 1e-12, null, "scv")]
    [InlineData(1, 9, 1.0, "skewness")]
    [InlineData(1, 0, 1.0, "skewness")]
    public void Impossible_moments_are_refused_by_field(double mean, double scv, double? skewness, string field) =>
        Assert.Equal(field, Assert.Throws<InputException>(() => Distribution.FromMoments(mean, scv, skewness)).Field);

    [Fact]
    public void Matrices_that_are_no_law_are_refused_by_entry()
    {
        static string Refusal(double[] alpha, double[][] s) =>
            Assert.Throws<InputException>(() => Distribution.FromPhaseType(alpha, s)).Field;

        Assert.Equal(
            "alpha",
            Refusal(
                [0.5, 0.4],
                [
                    [-1, 0],
                    [0, -1],
                ]
            )
        );
        Assert.Equal(
            "s.0.1",
            Refusal(
                [1, 0],
                [
                    [-1, -1],
                    [0, -1],
                ]
            )
        );
        Assert.Equal(
            "s.0",
            Refusal(
                [1, 0],
                [
                    [-1, 2],
                    [0, -1],
                ]
            )
        );
        Assert.Equal(
            "s.0",
            Refusal(
                [1, 0],
                [
                    [-1, 1],
                    [1, -1],
                ]
            )
        );
        Assert.Equal(
            "s.1",
            Refusal(
                [1, 0],
                [
                    [-1, 1],
                    [-1],
                ]
            )
        );
    }
}
