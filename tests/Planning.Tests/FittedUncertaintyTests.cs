using Surrogate.Fits;
using Surrogate.Inference;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Planning.Tests;

public class FittedUncertaintyTests
{
    private static readonly QueueField[] Responses = [MeanResponse, P50Response, P95Response, P99Response];

    // A batch of 100 requests each minute, which no moments describe.
    private static readonly RequestLog Batches = Draw(1);
    private static readonly Lazy<LogFit> Fit = new(() => new LogFitter(new(0), new(), default).Fit(Batches));

    [Theory]
    [InlineData(8)]
    [InlineData(14)]
    [InlineData(25)]
    public void Regular_batches_get_a_pattern_that_queues_as_the_log_and_as_another_like_it(int servers)
    {
        var predicted = Predictor.Default.Predict(Fit.Value.System.WithServers(servers)).Overall;
        var own = QueueReplay.Run(Batches, new(servers), default).Result.Overall;
        var other = QueueReplay.Run(Draw(2), new(servers), default).Result.Overall;

        Assert.IsType<PatternedArrivals>(Fit.Value.System.Arrivals);
        foreach (var field in Responses)
        {
            var (model, log) = predicted.PartsOf(field)!.Value;
            var whole = predicted.IntervalOf(field)!.Value;
            Close.Relative(own[field]!.Value, predicted[field], 0.08);
            Assert.InRange(other[field]!.Value, whole.Low, whole.High);
            Assert.InRange(whole.High, Math.Max(model.High, log.High), 2 * predicted[field]!.Value);
        }
    }

    [Fact]
    public void The_logs_part_is_the_spread_between_logs_of_that_length()
    {
        RequestLog Steady(ulong seed) => SyntheticLogs.Draw(seed, 1000, _ => _ => 3, SyntheticLogs.Exponential);
        double[] means =
        [
            .. Enumerable
                .Range(10, 100)
                .Select(seed =>
                    Math.Log(QueueReplay.Run(Steady((ulong)seed), new(6), default).Result.Overall.MeanResponse!.Value)
                ),
        ];
        double deviation = MathNet.Numerics.Statistics.Statistics.StandardDeviation(means);
        var predicted = Predictor.Default.Predict(new LogFitter(new(6), new(), default).Fit(Steady(1)).System).Overall;

        double reach = Math.Log(predicted.PartsOf(MeanResponse)!.Value.Log.High / predicted.MeanResponse!.Value);
        Close.Relative(1.96 * Math.Sqrt(2) * deviation, reach, 0.4);
    }

    [Fact]
    public void Size_finds_the_count_of_the_system_as_written_and_a_range_around_it()
    {
        Target[] targets = [Target.AtMost(P95Response, 5)];
        var sizing = Planner.FewestServers(Fit.Value.System, targets);
        int replayed = new ReplayPlanner(Batches, new(0), targets, new(), default).FewestServers().Servers;

        var (low, high) = sizing.Range!.Value;
        Assert.InRange(sizing.Servers, replayed - 1, replayed + 1);
        Assert.InRange(replayed, low, high);
        Assert.InRange(high - low, 1, replayed / 2);
        Assert.True(sizing.Result.Overall.HasParts);
    }

    [Fact]
    public void A_load_beyond_those_compared_is_called_a_guess_and_what_cannot_happen_stays_certain()
    {
        var errors = new Dictionary<QueueField, double[]> { [MeanResponse] = [0.1, 0.3], [WaitProbability] = [1, 1] };
        QueueResult At(double load) =>
            Predictor.Default.Predict(
                new QueueSystem(1, null, [new(null, load, Distribution.Exponential(1))])
                {
                    Uncertainty = new([0.4, 0.6], new(errors, errors), new Dictionary<string, FitErrors>()),
                }
            );

        Close.Relative(2 * Math.Exp(0.2 * Math.Sqrt(2)), At(0.5).Overall.IntervalOf(MeanResponse)!.Value.High, 1e-3);
        Close.Relative(5 * Math.Exp(0.6), At(0.8).Overall.PartsOf(MeanResponse)!.Value.Model.High, 1e-3);
        Assert.Null(At(0.5).Overall.IntervalOf(LossProbability));
        Assert.Empty(At(0.5).Warnings);
        Assert.Contains("guess", Assert.Single(At(0.8).Warnings), StringComparison.Ordinal);
    }

    private static RequestLog Draw(ulong seed) =>
        SyntheticLogs.Draw(
            seed,
            900,
            _ => time => time % 60 < 2 ? 50 : 2,
            random => _ => SyntheticLogs.Lognormal(random, 0.5)
        );
}
