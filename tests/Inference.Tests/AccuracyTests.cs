using Surrogate.DataGen;
using Surrogate.Inference.FeatureSets.V1;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Inference.Tests;

/// <summary>The shipped model against truth that took no part in its making.</summary>
public class AccuracyTests
{
    private static readonly PredictOptions Learned = new() { Fallback = false };

    [Fact]
    public void Intervals_cover_the_closed_forms()
    {
        var poisson = new SystemRanges
        {
            ArrivalScv = new(1, 1),
            ArrivalSkewnessFactor = new(1, 1),
            Lag1 = new(0, 0),
        };
        var markov = poisson with { ServiceScv = new(1, 1), ServiceSkewnessFactor = new(1, 1), ServiceSpread = 1 };
        SystemRanges[] families =
        [
            markov with
            {
                UnlimitedShare = 1,
                Join = new(1, 1),
            },
            markov with
            {
                Classes = new(1, 1),
            },
            poisson with
            {
                Servers = new(1, 1),
                UnlimitedShare = 1,
                Join = new(1, 1),
                ServiceScv = new(0.05, 32),
            },
            poisson with
            {
                Buffer = new(0, 0),
                UnlimitedShare = 0,
            },
        ];
        var pairs = (
            from ranges in families
            from seed in Enumerable.Range(0, 100)
            let system = SystemSampler.Draw(ranges, (ulong)seed + 9000)
            from pair in Predictor.Default.Predict(system, Learned).Classes.Zip(QueueSolver.Solve(system).Classes)
            select (Said: pair.First, True: pair.Second)
        ).ToArray();
        foreach (var field in QueueFields.All[..((int)MeanBusy + 1)])
        {
            double covered = pairs.Average(pair =>
                Holds(pair.Said.IntervalOf(field)!.Value, pair.True[field]!.Value) ? 1 : 0
            );
            Assert.True(covered >= 0.93, $"{field.Name()} is covered in {covered}");
        }

        Assert.InRange(
            pairs.Average(pair => Math.Abs(pair.Said.MeanResponse!.Value / pair.True.MeanResponse!.Value - 1)),
            0,
            0.01
        );

        static bool Holds(Interval interval, double truth) =>
            truth >= interval.Low * (1 - 1e-9) && truth <= interval.High * (1 + 1e-9);
    }

    [Theory]
    [InlineData(37)]
    [InlineData(40)]
    [InlineData(48)]
    public void The_moments_of_real_traffic_give_what_the_simulator_gives(int servers)
    {
        var system = new QueueSystem(
            servers,
            null,
            [new(null, 5.53, Distribution.FromMoments(6.334, 0.595, 0.81))],
            Arrivals.FromMoments(1.2, 3.08, 0.062)
        );
        double simulated = QueueSimulator.Simulate(system, new() { Precision = 0.005 }).Overall.MeanResponse!.Value;
        Close.Relative(simulated, Predictor.Default.Predict(system, Learned).Overall.MeanResponse, 0.05);
    }

    // The classes differ in size and variability, and the arrivals come in long, correlated bursts.
    [Theory]
    [InlineData(1, 12, 0.7, 4, 0.2)]
    [InlineData(2, 30, 1.1, 8, 0.3)]
    [InlineData(6, 40, 0.8, 3, 0.15)]
    [InlineData(16, null, 0.7, 6, 0.25)]
    [InlineData(48, 100, 0.95, 12, 0.3)]
    public void Bursty_systems_of_three_classes_give_what_the_simulator_gives(
        int servers,
        int? buffer,
        double load,
        double scv,
        double lag1
    )
    {
        double work = load * servers;
        QueueClass[] classes =
        [
            new(null, 0.2 * work / 0.4, Distribution.FromMoments(0.4, 0.5)),
            new(null, 0.5 * work / 1, Distribution.FromMoments(1, 3)),
            new(null, 0.3 * work / 3, Distribution.Exponential(3)),
        ];
        var system = new QueueSystem(servers, buffer, classes, Arrivals.FromMoments(scv, lag1: lag1, decay: 0.9));
        var simulated = QueueSimulator.Simulate(system, new() { Customers = 8_000_000 });
        var predicted = Predictor.Default.Predict(system, Learned);
        foreach (var (k, (truth, said)) in simulated.Classes.Zip(predicted.Classes).Index())
        {
            // The last class takes most of the waiting, and its wider interval says so.
            foreach (var field in new[] { MeanResponse, P99Response })
            {
                var (low, high) = said.IntervalOf(field)!.Value;
                Assert.InRange(truth[field]!.Value, low, high);
                Close.Relative(
                    truth[field]!.Value,
                    said[field],
                    k == 2 ? 0.07
                        : field == MeanResponse ? 0.03
                        : 0.05
                );
            }

            Close.Absolute(truth.WaitProbability!.Value, said.WaitProbability, 0.015);
            Close.Absolute(truth.LossProbability!.Value, said.LossProbability, 0.01);
        }

        // The bursts matter here, so a model that ignored them would fail.
        var calm = Predictor.Default.Predict(new(servers, buffer, classes), Learned);
        Assert.NotInRange(calm.Overall.MeanResponse!.Value / simulated.Overall.MeanResponse!.Value, 0.9, 1.1);
    }

    [Theory]
    [InlineData(1, 0.7)]
    [InlineData(12, 0.9)]
    [InlineData(200, 1.1)]
    public void The_approximation_alone_is_near_a_Markov_queue(int servers, double load)
    {
        var system = new QueueSystem(servers, 6, [new(null, load * servers, Distribution.Exponential(1))]);
        var outcomes = new ClassOutcome[1];
        FeatureSetV1.Estimate(null, system, new float[2 * Outputs.Count], new RowEstimate[2], outcomes);
        var exact = QueueSolver.Solve(system).Overall;
        Close.Relative(exact.LossProbability!.Value, outcomes[0].Loss, 0.03);
        Close.Relative(exact.WaitProbability!.Value, outcomes[0].WaitProbability, 0.03);
        Close.Relative(exact.MeanWait!.Value, outcomes[0].MeanWait, 0.05);
    }

    [Fact]
    public void Burstiness_runs_from_Poisson_at_short_range_to_the_long_run_dispersion()
    {
        var stream = (MomentArrivals)Arrivals.FromMoments(4, 5, lag1: 0.2, decay: 0.9);
        Close.Relative(4 * (1 + 2 * 0.2 / 0.1), Burstiness.At(stream, 1e5), 0.005);
        Close.Relative(1, Burstiness.At(stream, 1e-3), 0.05);
    }
}
