namespace Surrogate.Solvers.Tests;

public class TimelineTests
{
    private static readonly Distribution Unit = Distribution.Exponential(1);
    private static readonly SimulationOptions Run = new() { Customers = 1_000_000 };

    [Theory]
    [InlineData(false, null, null)]
    [InlineData(true, 2.0, null)]
    [InlineData(false, 4.0, 6)]
    [InlineData(true, null, 9)]
    public void The_forward_equations_agree_with_the_simulator(bool repeat, double? patience, int? buffer)
    {
        QueueClass only = new(null, 3, Unit)
        {
            Patience = patience is { } mean ? Distribution.Exponential(mean) : null,
            Join = [1, 1, 0.9],
        };
        var system = new QueueSystem(5, buffer, [only])
        {
            Periods =
            [
                new(6),
                new(3) { Load = 2.5, Servers = 7 },
                new(0.8) { Servers = 0 },
                new(2) { Servers = 2 },
                new(9) { Load = 0.6 },
            ],
            Repeat = repeat,
            WaitLimit = 1.1,
        };
        var exact = QueueSolver.Solve(system, new() { MeansOnly = true });

        Assert.Equal(Methods.Exact, exact.Method);
        Agreement.WithSimulation(exact, QueueSimulator.Simulate(system, Run));
    }

    [Fact]
    public void A_cycle_of_equal_periods_is_the_steady_state()
    {
        var steady = new QueueSystem(4, null, [new(null, 4.4, Unit) { Patience = Distribution.Exponential(3) }])
        {
            WaitLimit = 0.5,
        };
        var expected = QueueSolver.Solve(steady).Overall;
        var cycle = QueueSolver.Solve(
            new(4, null, steady.Classes)
            {
                WaitLimit = 0.5,
                Periods = [new(7), new(0.2)],
                Repeat = true,
            }
        );

        Assert.All(
            cycle.Periods,
            period =>
                Assert.All(
                    period.Overall.Keys,
                    key => Close.Relative(expected[key]!.Value, period.Overall[key], 1e-6, key.Name)
                )
        );
    }

    [Fact]
    public void Ample_servers_fill_as_endless_ones_do()
    {
        var result = QueueSolver.Solve(new(200, null, [new(null, 20, Unit)]) { Periods = [new(2)] });
        Close.Relative(20 * (1 - (1 - Math.Exp(-2)) / 2), result.Overall.MeanBusy, 1e-9);
    }

    [Fact]
    public void A_cycle_with_too_much_work_is_refused() =>
        Assert.Contains(
            "unstable",
            Assert
                .Throws<InputException>(() =>
                    QueueSimulator.Simulate(
                        new(2, null, [new(null, 1, Unit)]) { Periods = [new(1), new(1) { Load = 3 }], Repeat = true }
                    )
                )
                .Message
        );

    [Theory]
    [InlineData(null, 90.0 / 20)]
    [InlineData(15.0, 90.0 / 5)]
    public void A_backlog_drains_as_a_random_walk_does(double? rate, double mean)
    {
        var drain = QueueSimulator
            .Simulate(new(10, null, [new(null, rate, Distribution.Exponential(0.5)) { Backlog = 100 }]), Run)
            .Drain!;

        Close.Relative(mean, drain.DrainTime, 0.025);
        Assert.InRange(drain.Percentile(95)!.Value, 1.1 * mean, 2.5 * mean);
    }

    [Fact]
    public void A_timeout_fails_the_responses_beyond_it()
    {
        var result = QueueSimulator.Simulate(new(1, null, [new(null, 0.5, Unit) { Timeout = 4 }]), Run).Overall;

        Close.Relative(Math.Exp(-2), result.FailureProbability, 0.03);
        Assert.Equal(1, result.MeanAttempts);
    }

    [Fact]
    public void With_ample_servers_each_attempt_times_out_by_itself()
    {
        QueueClass only = new(null, 5, Unit)
        {
            Timeout = 1,
            Retries = 2,
            Backoff = Unit,
            BackoffFactor = 2,
        };
        var result = QueueSimulator.Simulate(new(100, null, [only]), Run);
        double late = Math.Exp(-1);

        Close.Relative(Math.Pow(late, 3), result.Overall.FailureProbability, 0.02);
        Close.Relative(1 + late + late * late, result.Overall.MeanAttempts, 0.005);
        Close.Relative(5 * (1 + late + late * late), result.Overall.MeanBusy, 0.01);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_retry_storm_is_warned_of_until_patience_cures_it_and_refused_where_it_starts_by_itself()
    {
        QueueResult With(double rate, Distribution? patience) =>
            QueueSimulator.Simulate(
                new(
                    10,
                    null,
                    [
                        new(null, rate, Unit)
                        {
                            Timeout = 8,
                            Retries = 2,
                            Patience = patience,
                        },
                    ]
                ),
                new() { Customers = 200_000 }
            );

        Assert.Contains("retry storm", Assert.Single(With(5, null).Warnings));
        Assert.Empty(With(5, Distribution.Constant(1)).Warnings);
        Assert.True(Assert.Throws<InputException>(() => With(9.5, null)).IsInstability);
    }

    [Theory]
    [InlineData(Balancer.Random)]
    [InlineData(Balancer.Shared)]
    public void Long_periods_of_a_fleet_come_to_their_own_steady_states(Balancer balancer)
    {
        var system = new QueueSystem(2, null, [new(null, 4, Unit)])
        {
            Fleet = new() { Replicas = 4, Balancer = balancer },
            Periods = [new(30), new(300), new(30) { Replicas = 3 }, new(300) { Replicas = 3 }],
        };
        var result = QueueSimulator.Simulate(system, Run);
        foreach (int p in (int[])[1, 3])
        {
            Close.Relative(
                QueueSolver.Solve(system.During(system.Timeline.Stages[p])).Overall.MeanResponse!.Value,
                result.Periods[p].Overall.MeanResponse,
                0.025
            );
        }
    }
}
