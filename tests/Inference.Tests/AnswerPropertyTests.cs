using Surrogate.DataGen;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Inference.Tests;

/// <summary>What must hold of the shipped model's answer for any system in its ranges.</summary>
public class AnswerPropertyTests
{
    private static readonly PredictOptions Learned = new() { Fallback = false };

    private static readonly (QueueSystem System, QueueResult Result)[] Answers =
    [
        .. Enumerable
            .Range(0, 2000)
            .Select(i => SystemSampler.Draw(new(), ScalarRandom.Substream(4242, i)))
            .Select(system => (system, Predictor.Default.Predict(system, Learned))),
    ];

    // Small systems, with bursts, classes and balking, are the ones that the chain solves in a moment.
    [Fact]
    public void Intervals_cover_the_exact_values_and_are_no_wider_than_that_needs()
    {
        var small = new SystemRanges
        {
            Classes = new(1, 3),
            Servers = new(1, 4),
            Buffer = new(1, 20),
            UnlimitedShare = 0,
        };
        var pairs = (
            from seed in Enumerable.Range(0, 600)
            let system = SystemSampler.Draw(small, ScalarRandom.Substream(4243, seed))
            let exact = QueueSolver.TrySolveWithin(0.02, system, new() { Threads = 1 }, default)
            where exact is { Approximate: [] }
            from pair in Predictor.Default.Predict(system, Learned).Classes.Zip(exact.Classes)
            select (Said: pair.First, True: pair.Second)
        ).ToArray();
        Assert.True(pairs.Length >= 200, $"only {pairs.Length} classes were solved");
        Assert.All(
            QueueFields.All[..((int)MeanBusy + 1)],
            field => Assert.InRange(Coverage(field, widthFactor: 1), 0.9, 1)
        );
        Assert.InRange(Coverage(MeanResponse, widthFactor: 0.2), 0, 0.8);

        double Coverage(QueueField field, double widthFactor) =>
            pairs.Average(pair =>
            {
                double said = pair.Said[field]!.Value;
                double truth = pair.True[field]!.Value;
                var (low, high) = pair.Said.IntervalOf(field)!.Value;
                double reach = truth < said ? said - low : high - said;
                return Math.Abs(truth - said) <= widthFactor * reach + 1e-9 * truth ? 1 : 0;
            });
    }

    [Fact]
    public void Every_interval_is_finite_and_holds_only_possible_values()
    {
        foreach (var metrics in Answers.SelectMany(answer => answer.Result.Classes.Append(answer.Result.Overall)))
        {
            foreach (var field in QueueFields.All[..((int)MeanBusy + 1)])
            {
                var (low, high) = metrics.IntervalOf(field)!.Value;
                Assert.InRange(low, 0, high);
                Assert.InRange(high, low, field is WaitProbability or LossProbability ? 1 : double.MaxValue);
            }

            Assert.InRange(metrics.ReliableProbability!.Value, 0, 1);
        }
    }

    [Fact]
    public void Littles_law_holds_and_the_work_fits_the_servers()
    {
        foreach (var (system, result) in Answers)
        {
            foreach (var metrics in result.Classes.Append(result.Overall))
            {
                Close.Relative((metrics.Throughput * metrics.MeanWait)!.Value, metrics.MeanInQueue, 1e-12);
                Close.Relative((metrics.Throughput * metrics.MeanResponse)!.Value, metrics.MeanInSystem, 1e-12);
            }

            Close.Relative(result.Classes.Sum(c => c.MeanInSystem!.Value), result.Overall.MeanInSystem, 1e-12);
            Close.Relative(
                system.TotalRate * (1 - result.Overall.LossProbability!.Value),
                result.Overall.Throughput,
                1e-12
            );
            Assert.InRange(result.Overall.MeanBusy!.Value, 0, system.Servers * (1 + 1e-12));
        }
    }

    [Fact]
    public void The_queue_fits_its_buffer()
    {
        foreach (var (system, result) in Answers.Where(answer => answer.System.Buffer is not null))
        {
            Assert.InRange(result.Overall.MeanInQueue!.Value, 0, system.Buffer!.Value * (1 + 1e-12));
        }
    }

    [Fact]
    public void Percentiles_are_ordered_and_a_response_is_no_shorter_than_its_service()
    {
        foreach (var (system, result) in Answers.Take(400))
        {
            Assert.All(
                result.Classes.Append(result.Overall),
                c => Assert.InRange(c.P95Response!.Value, c.P50Response!.Value, c.P99Response!.Value)
            );
            foreach (var (own, metrics) in system.Classes.Zip(result.Classes))
            {
                Assert.True(metrics.MeanResponse >= own.Service.Mean);
                Assert.All(
                    QueueFields.Percentiles,
                    p => Assert.True(own.Service.Cdf(metrics[p.Field]!.Value * 1.001) >= p.Level - 2e-4)
                );
            }
        }
    }

    [Fact]
    public void With_no_buffer_nobody_waits_and_the_response_is_the_service()
    {
        var answers = Answers.Where(answer => answer.System.Buffer == 0).ToArray();
        Assert.NotEmpty(answers);
        foreach (var (own, metrics) in answers.SelectMany(answer => answer.System.Classes.Zip(answer.Result.Classes)))
        {
            Assert.Equal((0, 0, own.Service.Mean), (metrics.MeanWait, metrics.WaitProbability, metrics.MeanResponse));
            Assert.InRange(own.Service.Cdf(metrics.P95Response!.Value * 0.999), 0, 0.9502);
            Assert.InRange(own.Service.Cdf(metrics.P95Response!.Value * 1.001), 0.9498, 1);
        }
    }

    [Fact]
    public void With_no_limit_and_no_balking_nothing_is_lost() =>
        Assert.All(
            Answers.Where(answer => answer.System.Buffer is null && answer.System.Classes.All(c => c.AlwaysJoins)),
            answer => Assert.Equal(new Interval(0, 0), answer.Result.Overall.IntervalOf(LossProbability))
        );

    [Theory]
    [InlineData(1e-9)]
    [InlineData(3600)]
    public void The_answer_is_the_same_in_any_unit_of_time(double scale)
    {
        foreach (var (system, result) in Answers.Take(300))
        {
            QueueClass[] classes =
            [
                .. from c in system.Classes
                let service = Distribution.FromMoments(c.Service.Mean * scale, c.Service.Scv, c.Service.Skewness)
                select new QueueClass(null, c.Rate / scale, service) { Join = c.Join },
            ];
            var scaled = Predictor.Default.Predict(
                new(system.Servers, system.Buffer, classes, system.Arrivals),
                Learned
            );
            foreach (var (before, after) in result.Classes.Zip(scaled.Classes))
            {
                Close.Relative(before.MeanResponse!.Value * scale, after.MeanResponse, 1e-5);
                Close.Relative(before.P99Response!.Value * scale, after.P99Response, 2e-4);
                Close.Absolute(before.LossProbability!.Value, after.LossProbability, 1e-6);
            }
        }
    }

    [Fact]
    public void A_batch_gives_what_single_calls_give() =>
        Assert.Equal(
            Answers.Select(answer => answer.Result.Overall.P95Response),
            Predictor
                .Default.PredictAll([.. Answers.Select(answer => answer.System)], Learned)
                .Select(result => result.Overall.P95Response)
        );
}
