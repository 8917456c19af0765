namespace Surrogate.Solvers.Tests;

public class VariateTests
{
    private const int Blocks = 1000;
    private const int Count = Blocks * TimeSampler.Block;

    public static TheoryData<double, double?> Moments =>
        new()
        {
            { 1, null },
            { 0.5, null },
            { 1.0 / 3, null },
            { 0.25, null },
            { 0.07, 1.5 },
            { 1e-6, null },
            { 8, 3 },
            { 30, 40 },
        };

    [Theory]
    [MemberData(nameof(Moments))]
    public void Draws_follow_their_law(double scv, double? skewness) =>
        AssertFollows(Distribution.FromMoments(3, scv, skewness));

    [Fact]
    public void Draws_follow_explicit_phases() =>
        AssertFollows(
            Distribution.FromPhaseType(
                [0.3, 0.7],
                [
                    [-3, 1],
                    [0.5, -0.8],
                ]
            )
        );

    [Fact]
    public void A_constant_is_drawn_exactly() =>
        Assert.All(Draw(Distribution.FromMoments(0.1, 0)).Distinct(), time => Assert.Equal(0.1, time));

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    [InlineData(4)]
    public void A_time_in_progress_has_the_mean_that_renewal_theory_gives(double scv)
    {
        var sampler = TimeSampler.For(Distribution.FromMoments(2, scv), new(1));
        Close.Relative(1 + scv, Enumerable.Range(0, 100_000).Average(_ => sampler.Residual()), 0.02);
    }

    [Fact]
    public void Gaps_have_their_rate_lags_and_classes_and_surprises_cannot_be_foreseen()
    {
        var sampler = ArrivalSampler.For(Arrivals.FromMoments(2, lag1: 0.3, decay: 0.8), [1, 3], new(1));
        var gaps = new double[Count];
        var classes = new int[Count];
        var surprises = new float[Count];
        for (int i = 0; i < Count; i += TimeSampler.Block)
        {
            sampler.Fill(
                gaps.AsSpan(i, TimeSampler.Block),
                classes.AsSpan(i, TimeSampler.Block),
                surprises.AsSpan(i, TimeSampler.Block)
            );
        }

        Close.Relative(0.25, gaps.Average(), 0.015);
        Close.Absolute(0.75, classes.Average(), 0.003);
        foreach (int lag in new[] { 1, 2, 9 })
        {
            double covariance = gaps.Zip(gaps.Skip(lag), (a, b) => (4 * a - 1) * (4 * b - 1)).Average();
            Close.Absolute(0.3 * Math.Pow(0.8, lag - 1), covariance / 2, 0.012);
        }

        Close.Absolute(0, gaps.Zip(surprises.Skip(1), (earlier, surprise) => 4 * earlier * surprise).Average(), 0.03);
    }

    private static double[] Draw(Distribution distribution)
    {
        var sampler = TimeSampler.For(distribution, new(1));
        double[] times = new double[Count];
        for (int i = 0; i < Count; i += TimeSampler.Block)
        {
            sampler.Fill(times.AsSpan(i, TimeSampler.Block));
        }

        return times;
    }

    private static void AssertFollows(Distribution distribution)
    {
        double[] times = Draw(distribution);
        Close.Relative(distribution.Mean, times.Average(), 4 * Math.Sqrt(distribution.Scv / Count));
        foreach (double level in new[] { 0.001, 0.05, 0.3, 0.5, 0.8, 0.99, 0.9999 })
        {
            double edge = distribution.Quantile(level);
            Close.Absolute(
                level,
                times.Count(time => time <= edge) / (double)Count,
                4 * Math.Sqrt(level * (1 - level) / Count)
            );
        }
    }
}
