using Surrogate.DataGen;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Inference.Tests;

/// <summary>The shipped model's answers for systems with shapes, patience and limits.</summary>
public class ShapedAnswerTests
{
    private static readonly PredictOptions Learned = new() { Fallback = false };

    private static readonly (QueueSystem System, QueueResult Result)[] Answers =
    [
        .. from i in Enumerable.Range(0, 600)
        let drawn = ShapedSystemSampler.Draw(SystemRanges.Shipped, ScalarRandom.Substream(4244, i))
        let system = Asking(drawn, waitLimit: 0.3, responseLimit: 2)
        where Predictor.Default.Model.FindMiss(system) is null
        select (system, Predictor.Default.Predict(system, Learned)),
    ];

    [Fact]
    public void Every_figure_is_finite_and_possible_and_within_its_interval()
    {
        Assert.InRange(Answers.Length, 580, 600);
        foreach (var (system, result) in Answers)
        {
            Assert.InRange(result.Overall.MeanBusy!.Value, 0, system.Servers * (1 + 1e-12));
            Assert.InRange(result.Overall.MeanInQueue!.Value, 0, system.Buffer * (1 + 1e-12) ?? double.MaxValue);
            foreach (var metrics in result.Classes.Append(result.Overall))
            {
                foreach (var key in metrics.Keys)
                {
                    var (low, high) = metrics.IntervalOf(key)!.Value;
                    bool isShare = key.Field is WaitProbability or LossProbability or >= AbandonProbability;
                    Assert.InRange(metrics[key]!.Value, low, high);
                    Assert.True(low >= 0 && high <= (isShare ? 1 + 1e-12 : double.MaxValue), $"{key}: {low} to {high}");
                }

                Assert.InRange(metrics.AbandonProbability ?? 0, 0, metrics.LossProbability!.Value);
            }
        }
    }

    [Fact]
    public void A_limit_at_a_percentile_is_met_by_that_share()
    {
        foreach (var (system, result) in Answers.Take(200))
        {
            foreach (int row in new[] { 0, system.Classes.Count })
            {
                var said = Row(result, row);
                double wait = said[MetricKey.WaitPercentile(90)]!.Value;
                double response = said.P99Response!.Value;
                var above = Row(
                    Predictor.Default.Predict(Asking(system, wait * 1.001, response * 1.002), Learned),
                    row
                );
                var below = Row(
                    Predictor.Default.Predict(Asking(system, wait * 0.999, response * 0.998), Learned),
                    row
                );
                double served = 1 - said.LossProbability!.Value;
                Assert.InRange(0.99, below.OnTimeProbability!.Value - 1e-5, above.OnTimeProbability!.Value + 1e-5);
                Assert.InRange(
                    0.9,
                    wait > 0 ? below.ServiceLevel!.Value / served - 1e-6 : 0,
                    above.ServiceLevel!.Value / served + 1e-6
                );
            }
        }

        static QueueMetrics Row(QueueResult result, int row) =>
            result.Classes.ElementAtOrDefault(row) ?? result.Overall;
    }

    [Fact]
    public void Asking_for_more_figures_changes_no_mean()
    {
        foreach (var (system, result) in Answers.Take(200))
        {
            var plain = Predictor.Default.Predict(
                new(system.Servers, system.Buffer, system.Classes, system.Arrivals),
                Learned
            );
            Assert.Equal(plain.Classes.Select(c => c.MeanResponse), result.Classes.Select(c => c.MeanResponse));
            Assert.Equal(plain.Overall.LossProbability, result.Overall.LossProbability);
        }
    }

    // Twelve are more than one search takes at once.
    [Fact]
    public void Asking_for_more_percentiles_moves_none()
    {
        foreach (var (system, result) in Answers.Take(100))
        {
            var more = Predictor.Default.Predict(
                system.With(percentiles: [1, 5, 10, 25, 60, 75, 80, 90, 99.9]),
                Learned
            );
            foreach (var (few, many) in result.Classes.Append(result.Overall).Zip(more.Classes.Append(more.Overall)))
            {
                Assert.All(system.ResponseKeys, key => Close.Relative(few[key]!.Value, many[key], 1e-3));
            }
        }
    }

    [Fact]
    public void The_chance_of_being_reliable_falls_through_a_half_where_the_loss_passes_the_limit()
    {
        var close = Enumerable
            .Range(0, 200)
            .Select(step => new QueueSystem(5, 3, [new(null, 3.5 + step / 100.0, Distribution.Lognormal(1, 2))]))
            .Select(system => Predictor.Default.Predict(system, Learned).Overall)
            .Where(said => said.IntervalOf(LossProbability)!.Value.Contains(MethodOptions.DefaultLossLimit))
            .ToArray();
        Assert.Equal([true, false], close.Select(said => said.Reliable!.Value).Distinct());
        Assert.All(close, said => Assert.Equal(said.Reliable, said.ReliableProbability > 0.5));
        Assert.Equal(close.OrderByDescending(said => said.ReliableProbability), close);
    }

    [Fact]
    public void Nobody_is_served_after_a_deadline()
    {
        var system = new QueueSystem(
            20,
            null,
            [new(null, 26, Distribution.Lognormal(1, 2)) { Patience = Distribution.Constant(2) }]
        );
        var said = Predictor.Default.Predict(Asking(system, waitLimit: 2, responseLimit: 1), Learned).Overall;
        Assert.InRange(said[MetricKey.WaitPercentile(99.9)]!.Value, 1.9, 2 + 1e-6);
        Close.Absolute(1 - said.LossProbability!.Value, said.ServiceLevel, 1e-12);
    }

    // The first two shapes are unlike any that a class is drawn with: three narrow modes, and a cap that a fifth reach.
    [Fact]
    public void Intervals_cover_what_the_simulator_gives()
    {
        Distribution[] services =
        [
            Distribution.Mix([
                (0.7, Distribution.Gamma(1, 0.01)),
                (0.25, Distribution.Gamma(5, 0.01)),
                (0.05, Distribution.Gamma(25, 0.01)),
            ]),
            Distribution.FromTable(new Dictionary<double, double> { [30] = 1, [80] = 6 }, max: 6),
            Distribution.Lognormal(1, 3),
        ];
        var pairs = (
            from service in services
            from servers in new[] { 2, 12, 90 }
            from patience in new[] { null, Distribution.Gamma(3, 0.5) }
            let own = new QueueClass(null, servers - 0.5 * Math.Sqrt(servers), service.WithMean(1))
            {
                Patience = patience,
            }
            let system = Asking(new(servers, null, [own], Arrivals.FromMoments(1.5)), waitLimit: 0.2, responseLimit: 3)
            select (
                Said: Predictor.Default.Predict(system, Learned).Overall,
                True: QueueSimulator.Simulate(system, new() { Customers = 1_000_000 }).Overall
            )
        ).ToArray();
        foreach (var key in pairs[0].Said.Keys)
        {
            int covered = pairs.Count(pair =>
                Overlap(pair.Said.IntervalOf(key)!.Value, pair.True.IntervalOf(key)!.Value)
            );
            Assert.True(covered >= pairs.Length - 2, $"{key} is covered in {covered} of {pairs.Length}");
        }

        Assert.InRange(
            pairs.Average(pair => Math.Abs(pair.Said.MeanResponse!.Value / pair.True.MeanResponse!.Value - 1)),
            0,
            0.015
        );
        Assert.InRange(
            pairs.Average(pair => Math.Abs(pair.Said.ServiceLevel!.Value - pair.True.ServiceLevel!.Value)),
            0,
            0.015
        );

        static bool Overlap(Interval one, Interval other) => one.Low <= other.High && other.Low <= one.High;
    }

    private static QueueSystem Asking(QueueSystem system, double waitLimit, double responseLimit) =>
        new(system.Servers, system.Buffer, system.Classes, system.Arrivals)
        {
            WaitLimit = waitLimit,
            ResponseLimit = responseLimit,
            Percentiles = [90, 99.9],
        };
}
