using Surrogate.Fits;

namespace Surrogate.Planning.Tests;

public class MeasuredShapeTests
{
    private static readonly Dictionary<string, Func<ScalarRandom, double>> Services = new()
    {
        ["lognormal"] = random => SyntheticLogs.Lognormal(random, 1.5),
        ["two modes"] = random => SyntheticLogs.Lognormal(random, 0.1) * (random.Chance(0.023) ? 40 : 0.1),
        ["cut by a timeout"] = random => Math.Min(2, random.Exponential()),
        ["few values"] = random => Math.Ceiling(random.Exponential() * 2) * 0.03,
        ["often zero"] = random => Math.Floor(random.Exponential() * 2) / 1000,
        ["one far outlier"] = random => random.Chance(1e-4) ? 3000 : random.Exponential(),
    };

    public static TheoryData<string> Names => [.. Services.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_table_has_the_logs_own_mean_spread_and_percentiles(string name)
    {
        var log = SyntheticLogs.Draw(3, 2000, _ => _ => 10, random => _ => Services[name](random));
        double[] sorted = [.. log.Services.ToArray().Select(time => time / 1e9).Order()];
        var table = MeasuredShape.OfServices(log, null);

        Close.Relative(sorted.Average(), table.Mean, 1e-3);
        Close.Relative(sorted.Average(time => time * time), table.SecondMoment, 0.1);
        Assert.All(
            [0.5, 0.9, 0.95, 0.99, 0.999],
            level => Close.Relative(sorted[(int)(level * sorted.Length)], table.Quantile(level), 0.03)
        );
    }

    [Fact]
    public void A_constant_stays_one() =>
        Assert.True(MeasuredShape.OfServices(SyntheticLogs.Draw(1, 100, _ => _ => 5, _ => _ => 0.25), null).IsConstant);
}
