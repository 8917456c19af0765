using CsCheck;

namespace Surrogate.Solvers.Tests;

public class ShapedQueueTests
{
    private static readonly Distribution Unit = Distribution.Exponential(1);
    private static readonly SimulationOptions Run = new() { Customers = 1_500_000 };

    private static readonly Distribution HitsAndTimeouts = Distribution.Mix([
        (0.9, Distribution.Lognormal(0.3, 0.2)),
        (0.07, Distribution.Gamma(2, 0.3)),
        (0.03, Distribution.Constant(8)),
    ]);

    [Fact]
    public void With_servers_to_spare_the_percentiles_that_go_in_come_out()
    {
        double[] percents = [25, 50, 90, 99, 99.9];
        foreach (double[] steps in Seeded.LogUniform(0.02, 1.5).Array[5].Draw(12))
        {
            double[] times = [.. ScalarRandom.RunningSums(steps).Select(Math.Exp)];
            var service = Distribution.FromTable(percents.Zip(times).ToDictionary());
            var calm = new QueueSystem(400, null, [new(null, 2 / service.Mean, service)]) { Percentiles = percents };
            var solved = QueueSolver.Solve(calm);
            var bursty = QueueSimulator.Simulate(
                calm.With(arrivals: Arrivals.FromMoments(4)),
                new() { Customers = 20_000 }
            );

            Assert.Equal(Methods.Exact, solved.Method);
            foreach (var (percent, time) in percents.Zip(times))
            {
                Close.Relative(time, solved.Overall[MetricKey.ResponsePercentile(percent)], 1e-8);
                Close.Relative(time, bursty.Overall[MetricKey.ResponsePercentile(percent)], 1e-6);
                Assert.Equal(0, bursty.Overall[MetricKey.WaitPercentile(percent)]);
            }
        }
    }

    [Fact]
    public void Shapes_on_one_server_are_exact_and_agree_with_the_simulator()
    {
        var table = Distribution.FromTable(
            new Dictionary<double, double>
            {
                [50] = 0.5,
                [90] = 1.5,
                [99] = 5,
            },
            max: 9
        );
        var system = new QueueSystem(1, null, [new("a", 0.4, HitsAndTimeouts), new("b", 0.3, table)])
        {
            Percentiles = [90, 99.5],
            WaitLimit = 1,
            ResponseLimit = 4,
        };
        var exact = QueueSolver.Solve(system);

        Assert.Equal(Methods.Exact, exact.Method);
        Agreement.WithSimulation(exact, QueueSimulator.Simulate(system, Run));
    }

    [Fact]
    public void Waits_and_services_added_afterwards_give_the_percentiles_of_counted_responses()
    {
        var system = new QueueSystem(
            3,
            6,
            [new("a", 1, Distribution.FromMoments(1, 4)), new("b", 1, Distribution.Constant(1.5))]
        );
        var counted = QueueSimulator.Simulate(system, Run);
        var added = QueueSimulator.Simulate(system.With(percentiles: [90]), Run);
        foreach (var (one, other) in counted.Classes.Append(counted.Overall).Zip(added.Classes.Append(added.Overall)))
        {
            Assert.All(QueueFields.Percentiles, p => Close.Relative(one[p.Field]!.Value, other[p.Field], 0.01));
        }
    }

    [Fact]
    public void Percentiles_of_the_wait_follow_Erlang_C()
    {
        var result = QueueSolver.Solve(new(10, null, [new(null, 8.5, Unit)]) { Percentiles = [40, 99.9] }).Overall;

        Assert.Equal(0, result[MetricKey.WaitPercentile(40)]);
        Close.Relative(
            Math.Log(result.WaitProbability!.Value / 0.001) / 1.5,
            result[MetricKey.WaitPercentile(99.9)],
            1e-5
        );
    }

    [Fact]
    public void A_run_lasts_until_the_asked_percentile_is_precise()
    {
        var system = new QueueSystem(2, null, [new(null, 1.2, Unit)]) { Percentiles = [99.9] };
        var key = MetricKey.ResponsePercentile(99.9);
        var result = QueueSimulator.Simulate(system, new() { Precision = 0.02 }).Overall;

        Assert.InRange(result.IntervalOf(key)!.Value.Reach(result[key]!.Value), 0, 0.02);
        Close.Relative(QueueSolver.Solve(system).Overall[key]!.Value, result[key], 0.03);
    }

    [Fact]
    public void Gamma_gaps_follow_the_root_of_their_transform()
    {
        double root = 0.5;
        for (int step = 0; step < 2000; step++)
        {
            root = Math.Pow(1 + 4 * (1 - root) / 0.6, -0.25);
        }

        var system = new QueueSystem(1, null, [new(null, 0.6, Unit)], Arrivals.FromGaps(Distribution.Gamma(7, 4)));
        Close.Relative(1 / (1 - root), QueueSimulator.Simulate(system, Run).Overall.MeanResponse, 0.02);
    }

    [Fact]
    public void Gaps_that_mix_exponentials_are_exact()
    {
        var gaps = Distribution.Mix([(0.8, Unit), (0.2, Distribution.Exponential(9))]);
        var system = new QueueSystem(2, 5, [new("a", 1, Unit), new("b", 0.5, Unit)], Arrivals.FromGaps(gaps));
        Agreement.WithSimulation(
            QueueSolver.Solve(system, new() { Method = Methods.Exact }),
            QueueSimulator.Simulate(system, Run)
        );
    }

    [Fact]
    public void A_shape_with_no_exact_method_is_never_called_exact()
    {
        var system = new QueueSystem(3, 10, [new(null, 2, Distribution.Lognormal(1, 2))]);
        var result = QueueSolver.Solve(system);

        Assert.Equal(Methods.MomentFit, result.Method);
        Assert.Contains("classes.0.service", Assert.Single(result.Warnings));
        Assert.Null(QueueSolver.Estimate(system, new()));
        Assert.Contains(
            "classes.0.service",
            Assert.Throws<InputException>(() => QueueSolver.Solve(system, new() { Method = Methods.Exact })).Message
        );
        Close.Relative(
            QueueSimulator.Simulate(system, Run).Overall.MeanResponse!.Value,
            result.Overall.MeanResponse,
            0.05
        );
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(2, 4)]
    public void Classes_that_share_a_line_are_solved_as_one(int servers, int? buffer)
    {
        var system = new QueueSystem(
            servers,
            buffer,
            [
                new("a", 0.2 * servers, Unit) { Priority = 7 },
                new("b", 0.3 * servers, Distribution.FromMoments(0.5, 2)) { Priority = 1 },
                new("c", 0.1 * servers, Distribution.FromMoments(3, 0.5)) { Priority = 7 },
            ],
            Arrivals.FromMoments(2)
        )
        {
            Percentiles = [90],
        };
        var exact = QueueSolver.Solve(system);

        Assert.Equal(exact["a"].MeanWait, exact["c"].MeanWait);
        Assert.True(exact["b"].MeanWait < exact["a"].MeanWait);
        Agreement.WithSimulation(exact, QueueSimulator.Simulate(system, Run));
    }

    [Fact]
    public void A_patient_class_is_stable_in_a_line_that_others_leave()
    {
        QueueSystem With(int priority) =>
            new(
                1,
                null,
                [
                    new("leaves", 2, Unit) { Patience = Unit, Priority = 1 },
                    new("stays", 0.5, Unit) { Priority = priority },
                ]
            );

        Assert.True(With(1).IsStable);
        Assert.False(With(2).IsStable);
        Close.Relative(0.5, QueueSimulator.Simulate(With(1), Run)["stays"].Throughput, 1e-9);
    }

    [Fact]
    public void Playing_a_system_faster_keeps_every_class_as_it_was()
    {
        var own = Arrivals.FromMatrices(
            [
                [-2],
            ],
            [
                [
                    [2],
                ],
            ]
        );
        var faster = new QueueClass("a", null, Unit)
        {
            Arrivals = own,
            Priority = 3,
            Patience = Unit,
            Join = [0.5],
        }.Faster(1.5);

        Assert.Equal((3, Unit, 0.5), (faster.Priority, faster.Patience, faster.Join[0]));
        Assert.Equal(3, new QueueSystem(4, null, [faster]).TotalRate);
    }
}
