using CsCheck;

namespace Surrogate.Solvers.Tests;

public class FleetTests
{
    private static readonly Distribution Unit = Distribution.Exponential(1);
    private static readonly SimulationOptions Run = new() { Customers = 800_000 };

    [Theory]
    [InlineData(Balancer.Random, 1)]
    [InlineData(Balancer.Random, 4)]
    [InlineData(Balancer.RoundRobin, 1)]
    [InlineData(Balancer.RoundRobin, 0.5)]
    [InlineData(Balancer.RoundRobin, 4)]
    [InlineData(Balancer.Shared, 4)]
    public void A_fleet_that_reduces_to_one_queue_agrees_with_its_simulation(Balancer balancer, double scv)
    {
        var system = new QueueSystem(
            2,
            3,
            [new("a", 2, Unit), new("b", 1.5, Distribution.FromMoments(1.5, 2))],
            Arrivals.FromMoments(scv)
        )
        {
            Fleet = new() { Replicas = 3, Balancer = balancer },
            Percentiles = [90],
        };
        var exact = QueueSolver.Solve(system);
        var simulated = QueueSimulator.Simulate(system, Run);

        Assert.Equal(Methods.Exact, exact.Method);
        Agreement.WithSimulation(exact, simulated);
        Close.Relative(exact.Utilization, simulated.Utilization, 0.005);
    }

    [Fact]
    public void Round_robin_on_single_servers_follows_the_root_for_Erlang_gaps()
    {
        double root = 0.5;
        for (int step = 0; step < 2000; step++)
        {
            root = Math.Pow(8 / (9 - root), 10);
        }

        var result = QueueSolver.Solve(new(1, null, [new(null, 8, Unit)]) { Fleet = new() { Replicas = 10 } });
        Close.Relative(1 / (1 - root), result.Overall.MeanResponse, 1e-8);
        Close.Relative(8, result.Overall.Throughput, 1e-12);
    }

    [Fact]
    public void Least_connections_with_no_buffers_loses_as_Erlang_B_does()
    {
        QueueClass[] classes = [new(null, 9, Distribution.Lognormal(1, 2))];
        var fleet = new QueueSystem(2, 0, classes)
        {
            Fleet = new() { Replicas = 5, Balancer = Balancer.LeastConnections },
        };
        Agreement.WithSimulation(QueueSolver.Solve(new(10, 0, classes)), QueueSimulator.Simulate(fleet, Run));
    }

    [Fact]
    public void Two_choices_among_many_replicas_follow_the_mean_field_limit()
    {
        var fleet = new QueueSystem(1, null, [new(null, 0.7 * 300, Unit)])
        {
            Fleet = new() { Replicas = 300, Balancer = Balancer.TwoChoices },
        };
        double limit = Enumerable.Range(1, 8).Sum(i => Math.Pow(0.7, Math.Pow(2, i) - 2));
        Close.Relative(limit, QueueSimulator.Simulate(fleet, Run).Overall.MeanResponse, 0.01);
    }

    [Theory]
    [InlineData(Fleet.NoThreadLimit, null)]
    [InlineData(5, 0)]
    public void Sharing_with_no_queue_slows_every_shape_alike(int threads, int? buffer)
    {
        var system = new QueueSystem(
            threads,
            buffer,
            [new("a", 0.8, Distribution.Lognormal(1, 3)), new("b", 0.2, Distribution.Constant(3))]
        )
        {
            Fleet = new() { Speed = SharedSpeed.FromList([1, 1.7, 2.2]) },
        };
        var exact = QueueSolver.Solve(system, new() { MeansOnly = true });

        Close.Relative(3 * exact["a"].MeanResponse!.Value, exact["b"].MeanResponse, 1e-12);
        Agreement.WithSimulation(exact, QueueSimulator.Simulate(system, Run));
    }

    [Fact]
    public void One_shared_core_has_the_textbook_mean_and_says_that_it_has_no_percentiles()
    {
        var system = new QueueSystem(Fleet.NoThreadLimit, null, [new(null, 0.8, Distribution.Weibull(1, 6))])
        {
            Fleet = new() { Speed = SharedSpeed.FromCores(1) },
        };
        var result = QueueSolver.Solve(system);

        Close.Relative(5, result.Overall.MeanResponse, 1e-9);
        Close.Relative(0.8, result.Utilization, 1e-12);
        Assert.Contains("only means", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_pool_that_can_thrash_is_warned_of_or_refused()
    {
        QueueSystem With(int? buffer) =>
            new(60, buffer, [new(null, 6.4, Unit)])
            {
                Fleet = new() { Speed = SharedSpeed.FromScalability(0.05, 0.002) },
            };

        Assert.Contains(
            "A limit of 22 servers",
            Assert.Single(QueueSolver.Solve(With(20), new() { MeansOnly = true }).Warnings)
        );
        Assert.Contains(
            "Set servers to 22",
            Assert.Throws<InputException>(() => QueueSimulator.Simulate(With(null))).Message
        );
    }

    [Fact]
    public void Preemption_on_one_server_agrees_with_its_closed_form()
    {
        var system = new QueueSystem(
            1,
            null,
            [
                new("a", 0.1, Distribution.Uniform(1, 3)) { Priority = 2 },
                new("b", 0.3, Distribution.FromMoments(1, 2)) { Priority = 1 },
                new("c", 0.3, Distribution.Constant(0.5)) { Priority = 2 },
            ]
        )
        {
            Fleet = new() { Preemptive = true },
        };
        Agreement.WithSimulation(
            QueueSolver.Solve(system, new() { MeansOnly = true }),
            QueueSimulator.Simulate(system, Run)
        );
    }

    [Fact]
    public void A_class_that_preempts_has_the_servers_to_itself()
    {
        QueueClass first = new("first", 2, Unit) { Patience = Unit };
        var both = new QueueSystem(3, null, [first, new("second", 0.3, Distribution.Lognormal(2, 2))])
        {
            Fleet = new() { Preemptive = true },
            Percentiles = [90],
        };
        var alone = QueueSolver.Solve(new(3, null, [first]) { Percentiles = [90] })["first"];
        var simulated = QueueSimulator.Simulate(both, Run)["first"];

        Assert.All(alone.Keys, key => Close.Relative(alone[key]!.Value, simulated[key], 0.025, key.Name));
    }

    [Fact]
    public void Any_mix_of_features_replays_as_a_plain_pass_over_all_requests_does()
    {
        var cases =
            from replicas in Gen.Int[1, 3]
            from threads in Gen.Int[1, 4]
            from buffer in Gen.Int[0, 6]
            from cores in Seeded.Uniform(0.7, 4)
            from preemptive in Gen.Bool
            from patience in Seeded.Uniform(0.5, 9)
            from seed in Gen.ULong
            select (
                Options: new ReplayOptions(threads)
                {
                    Buffer = buffer,
                    Fleet = new()
                    {
                        Replicas = replicas,
                        Speed = SharedSpeed.FromCores(cores),
                        Preemptive = preemptive,
                    },
                    Behaviours = [new(null, [1], Distribution.Constant(Math.Round(patience, 6)))],
                },
                Seed: seed
            );
        foreach (var (options, seed) in cases.Draw(60))
        {
            var random = new ScalarRandom(seed);
            var each = Enumerable.Range(0, 300);
            double rate = options.Fleet.Replicas * options.Fleet.Speed!.At(options.Servers);
            var log = new RequestLog(
                Array.ConvertAll(
                    ScalarRandom.RunningSums(each.Select(_ => random.Exponential() / rate)),
                    time => (long)(1e9 * time)
                ),
                each.Select(_ => (long)(1e9 * random.Exponential())).ToArray(),
                each.Select(_ => (byte)(random.Bits() % 3)).ToArray(),
                [new("a", 0), new("b", 1), new("c", 2)]
            );
            double[] expected = PlainFleet.Waits(log, options);
            Assert.All(
                QueueReplay.Waits(log, options, default).Zip(expected),
                pair => Assert.Equal(pair.Second, pair.First, 1e-6)
            );
        }
    }
}
