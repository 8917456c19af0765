namespace Surrogate.Planning.Tests;

public class LogFitterTests
{
    private static readonly LogFitter Fitter = new(new(0), new(), default);

    [Fact]
    public void Random_arrivals_are_fitted_as_Poisson_with_the_logs_own_service()
    {
        var fit = Fitter.Fit(Log(20_000, (random, _) => random.Exponential() / 3));

        Assert.True(fit.System.Arrivals.IsPoisson);
        Assert.Null(fit.Drift);
        Close.Relative(3, fit.System.TotalRate, 0.03);
        Close.Relative(1, fit.System.Classes[0].Service.Mean, 0.03);
        Close.Relative(1, fit.System.Classes[0].Service.Scv, 0.05);
        Assert.All(fit.Comparisons, row => Close.Relative(row.ErlangC!.Value, row.Fitted, 0.04));
    }

    [Fact]
    public void A_bursty_log_is_matched_where_Erlang_C_is_far_too_low()
    {
        var log = Log(4000, (random, _) => random.Exponential() * (random.Chance(0.1) ? 4 : 0.1));
        var fit = Fitter.Fit(log);

        Assert.Null(fit.Drift);
        Assert.True(fit.Comparisons[0].ErlangC < 0.5 * fit.Comparisons[0].Replay);
        Assert.All(
            fit.Comparisons,
            row =>
                Close.Relative(
                    QueueReplay.MeanWait(log, row.Servers, default) + log.MeanService,
                    QueueSimulator
                        .Simulate(fit.System.WithServers(row.Servers), new() { Customers = 2_000_000 })
                        .Overall.MeanResponse,
                    0.1
                )
        );
    }

    [Fact]
    public void Arrivals_by_the_clock_are_fitted_as_smooth() =>
        Assert.InRange(((MomentArrivals)Fitter.Fit(Log(3000, (_, _) => 0.65)).System.Arrivals).Gap.Scv, 0, 0.3);

    [Fact]
    public void A_drifting_rate_is_noticed_and_each_interval_gets_its_own()
    {
        var log = Log(6000, (random, time) => random.Exponential() / (time < 1000 ? 1 : 5));
        var intervals = Fitter.FitEvery(log, 0, 1_000_000_000_000, start => $"{start / 1e9}").ToArray();

        Close.Relative(5, RatePattern.FindDrift(log)!.Highest, 0.1);
        Assert.Equal(["0", "1000"], intervals.Select(each => each.Fit!.System.Name));
        Assert.Equal(log.Count, intervals.Sum(each => each.Requests));
        Close.Relative(1, intervals[0].Fit!.System.TotalRate, 0.1);
        Close.Relative(5, intervals[1].Fit!.System.TotalRate, 0.1);
    }

    [Fact]
    public void Too_few_servers_are_compared_as_unstable()
    {
        var own = new LogFitter(new(2), new(), default).Fit(Log(20, (_, _) => 0.1)).Own;

        Assert.Equal((2, null, false), (own.Servers, own.Fitted, own.Agrees));
    }

    [Fact]
    public void Every_point_of_the_search_is_a_stream_with_the_dispersion_that_it_names()
    {
        var random = new ScalarRandom(1);
        for (int i = 0; i < 3000; i++)
        {
            double[] wild = [.. Enumerable.Range(0, 1 << (i % 3)).Select(_ => random.Uniform(-15, 15))];
            double[] usual = [random.Uniform(2, 3), .. wild.Skip(1).Select(x => x / 10)];

            Assert.InRange(ArrivalShape.At(wild).Dispersion, 0.01, 21_000);
            Close.Relative(Math.Exp(usual[0]), ArrivalShape.At(usual).Dispersion, 0.02);
        }
    }

    // Exponential services with a mean of a second.
    private static RequestLog Log(int count, Func<ScalarRandom, double, double> gapAt)
    {
        var random = new ScalarRandom(7);
        long[] arrivals = new long[count];
        long[] services = [.. arrivals.Select(_ => (long)(1e9 * random.Exponential()))];
        for (int i = 1; i < count; i++)
        {
            arrivals[i] = arrivals[i - 1] + (long)(1e9 * gapAt(random, arrivals[i - 1] / 1e9));
        }

        return new(arrivals, services, new byte[count], [new(null, 0)]);
    }
}
