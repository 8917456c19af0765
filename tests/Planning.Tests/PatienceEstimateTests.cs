namespace Surrogate.Planning.Tests;

public class PatienceEstimateTests
{
    // The waits that would be needed average 40 s, so most are served and those who leave are the least patient.
    [Theory]
    [InlineData(0.7)]
    [InlineData(1)]
    [InlineData(2)]
    public void Censored_waits_give_the_true_percentiles(double shape)
    {
        var estimate = Estimate(40_000, random => 100 * Math.Pow(random.Exponential(), 1 / shape));

        Assert.All(
            (double[])[0.05, 0.2, 0.5, 0.7],
            level =>
                Close.Relative(100 * Math.Pow(-Math.Log(1 - level), 1 / shape), estimate.Patience.Quantile(level), 0.06)
        );
    }

    [Fact]
    public void Beyond_the_longest_wait_requests_leave_at_the_same_rate()
    {
        var estimate = Estimate(40_000, random => 1000 * random.Exponential());

        Assert.InRange(estimate.KnownUntil, 200, 400);
        Close.Relative(1000 * Math.Log(10), estimate.Patience.Quantile(0.9), 0.1);
    }

    [Fact]
    public void A_fixed_timeout_stays_nearly_fixed()
    {
        var patience = Estimate(2000, _ => 30).Patience;

        Assert.InRange(patience.Quantile(0.01), 29, 31);
        Assert.InRange(patience.Quantile(0.99), 29, 31);
    }

    [Fact]
    public void Few_who_left_give_the_total_wait_over_their_number()
    {
        var estimate = PatienceEstimate.From([(10, true), (30, true), (60, false), (0, false)])!;

        Assert.Equal((50.0, 1.0), (estimate.Patience.Mean, Math.Round(estimate.Patience.Scv, 9)));
        Assert.Null(PatienceEstimate.From([(0, true), (0, false)]));
    }

    private static PatienceEstimate Estimate(int count, Func<ScalarRandom, double> patience)
    {
        var random = new ScalarRandom(1);
        return PatienceEstimate.From(
            Enumerable
                .Range(0, count)
                .Select(_ => (Needed: 40 * random.Exponential(), Limit: patience(random)))
                .Select(each => (Math.Min(each.Needed, each.Limit), each.Limit < each.Needed))
        )!;
    }
}
