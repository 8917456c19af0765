namespace Surrogate.Planning.Tests;

public class HistogramFitTests
{
    // The default buckets of Prometheus's client libraries.
    private static readonly double[] Usual = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

    [Theory]
    [InlineData(1e-6)]
    [InlineData(0.07)]
    [InlineData(8)]
    [InlineData(1e4)]
    public void An_exponential_time_is_found_wherever_it_lies_among_the_buckets(double mean)
    {
        var distribution = Fit(Distribution.Exponential(mean));
        Assert.Equal((mean, 1), (distribution.Mean, distribution.Scv));
    }

    [Theory]
    [InlineData(0.25, 0.35)]
    [InlineData(0.5, 0.2)]
    [InlineData(2, 0.15)]
    [InlineData(8, 0.15)]
    public void The_usual_buckets_give_the_scv_roughly(double scv, double tolerance) =>
        Assert.All(
            [0.02, 0.03, 0.05, 0.08, 0.12, 0.2, 0.3],
            mean => Close.Relative(scv, Fit(Distribution.FromMoments(mean, scv)).Scv, tolerance)
        );

    [Theory]
    [InlineData("lognormal", 0.5, 0.02)]
    [InlineData("lognormal", 6, 0.02)]
    [InlineData("gamma", 0.3, 0.15)]
    [InlineData("weibull", 4, 0.1)]
    [InlineData("cache", 0.2, 0.2)]
    public void The_usual_buckets_give_the_percentiles(string shape, double scv, double tolerance) =>
        Assert.All(
            [0.03, 0.05, 0.08, 0.12, 0.2, 0.3],
            mean =>
            {
                var truth = shape switch
                {
                    "lognormal" => Distribution.Lognormal(mean, scv),
                    "gamma" => Distribution.Gamma(mean, scv),
                    "weibull" => Distribution.Weibull(mean, scv),
                    _ => Distribution.Mix([
                        (0.9, Distribution.Lognormal(mean / 5, scv)),
                        (0.1, Distribution.Lognormal(8.2 * mean, scv)),
                    ]),
                };
                var found = Fit(truth);
                Close.Relative(mean, found.Mean, 1e-3);
                Assert.All(
                    [0.5, 0.95, 0.99],
                    level => Close.Relative(truth.Quantile(level), found.Quantile(level), tolerance)
                );
            }
        );

    [Fact]
    public void A_mean_in_the_middle_of_one_bucket_is_uniform_at_its_bound_constant_and_beyond_it_impossible()
    {
        Bucket[] buckets = [new(1, 0), new(3, 1), new(double.PositiveInfinity, 0)];

        Close.Relative(1.0 / 12, HistogramFit.Fit(buckets, 2)!.Scv, 0.02);
        Assert.Equal(0, HistogramFit.Fit(buckets, 3)!.Scv);
        Assert.All([0.9, 3.2], mean => Assert.Null(HistogramFit.Fit(buckets, mean)));
    }

    private static Distribution Fit(Distribution truth)
    {
        double[] below = [0, .. Usual.Select(truth.Cdf), 1];
        return HistogramFit.Fit(
            [.. Usual.Append(double.PositiveInfinity).Select((bound, i) => new Bucket(bound, below[i + 1] - below[i]))],
            truth.Mean
        )!;
    }
}
