using static Surrogate.Planning.Tests.Queues;

namespace Surrogate.Planning.Tests;

public class FleetSizingTests
{
    private static readonly SharedSpeed Thrashing = SharedSpeed.FromScalability(0.05, 0.002);

    [Theory]
    [InlineData(null, 0, 18)]
    [InlineData(null, 2, 20)]
    [InlineData(3, 0, 27)]
    [InlineData(4, 0, 24)]
    [InlineData(5, 0, 23)]
    [InlineData(3, 1, 29)]
    public void Replicas_behind_a_random_balancer_are_each_an_Erlang_queue(int? zones, int spare, int replicas)
    {
        var system = Fleet(97, servers: 8, Balancer.Random);
        var sizing = Planner.FewestReplicas(system, [MeanAtMost(1.1)], new() { Zones = zones, Spare = spare });

        Assert.Equal((replicas, 18, true), (sizing.Replicas, sizing.Survivors, sizing.IsConfirmed));
        Assert.Equal(18, First(count => ErlangWait(8, 97.0 / count) <= 0.1));
        Close.Relative(1 + ErlangWait(8, 97.0 / 18), sizing.OutageResult.Overall.MeanResponse, 1e-9);
        Close.Relative(1 + ErlangWait(8, 97.0 / replicas), sizing.Result.Overall.MeanResponse, 1e-9);
        Close.Relative(97, sizing.Result.Overall.Throughput, 1e-9);

        int shared = First(count => ErlangWait(8 * count, 97) <= 0.1);
        int Left(int count) => count - (int)Math.Ceiling((double)count / zones ?? 0) - spare;
        Assert.Equal(First(count => Left(count) >= shared), sizing.SharedLineReplicas);
    }

    // Nobody ever waits, and yet every replica helps: the mean is the service over the share of the cores that is idle.
    [Theory]
    [InlineData(1, 1.26, 39)]
    [InlineData(0.5, 2.52, 78)]
    public void Replicas_with_no_thread_limit_follow_processor_sharing(double cores, double limit, int replicas)
    {
        var system = Fleet(8, Solvers.Fleet.NoThreadLimit, Balancer.Random, SharedSpeed.FromCores(cores));

        Assert.Equal(replicas, First(count => count * cores > 8 && 1 / (cores - 8.0 / count) <= limit));
        Assert.Equal(replicas, Planner.FewestReplicas(system, [MeanAtMost(limit)], options: Short).Replicas);
    }

    [Fact]
    public void The_floor_of_a_response_follows_the_fastest_speed()
    {
        var slow = Fleet(1, 4, Balancer.Random, SharedSpeed.FromCores(0.5));
        var fast = Fleet(1, 1, Balancer.Random, SharedSpeed.FromList([2]));

        string refusal = Assert.Throws<InputException>(() => Planner.FewestReplicas(slow, [MeanAtMost(1.9)])).Message;
        Assert.Contains("no number of replicas can meet", refusal, StringComparison.Ordinal);
        Assert.Equal(4, Planner.FewestReplicas(fast, [MeanAtMost(0.58)], options: Short).Replicas);
    }

    [Fact]
    public void A_balancer_that_must_be_simulated_lies_between_one_line_and_chance()
    {
        int Replicas(Balancer balancer) =>
            Planner.FewestReplicas(Fleet(16, 2, balancer), [MeanAtMost(1.15)], options: Short).Replicas;

        int random = First(count => ErlangWait(2, 16.0 / count) <= 0.15);
        int shared = First(count => ErlangWait(2 * count, 16) <= 0.15);
        Assert.Equal((random, shared), (Replicas(Balancer.Random), Replicas(Balancer.Shared)));
        Assert.InRange(Replicas(Balancer.TwoChoices), shared + 1, random - 1);
    }

    [Fact]
    public void Servers_and_load_are_found_for_each_replica()
    {
        var system = Fleet(32, 4, Balancer.Random, replicas: 10);

        Assert.Equal(
            First(servers => ErlangWait(servers, 3.2) <= 0.05),
            Planner.FewestServers(system, [MeanAtMost(1.05)]).Servers
        );
        double factor = Planner.MostLoad(system, [MeanAtMost(1.5)]).LoadFactor;
        Close.Relative(0.5, ErlangWait(4, 3.2 * factor), 1e-6);
        Assert.Null(ErlangC.Solve(system));
    }

    [Theory]
    [InlineData(1, 6.4, 2.6)]
    [InlineData(1, 6.4, 10)]
    [InlineData(5, 6.9, 6)]
    [InlineData(1, 2, 1.2)]
    public void Thread_limits_agree_with_trying_every_one(int replicas, double each, double limit)
    {
        var system = Fleet(replicas * each, 1, Balancer.Random, Thrashing, replicas);
        var sizing = Planner.FewestServers(system, [MeanAtMost(limit)]);

        int[] meeting = [.. Enumerable.Range(1, 400).Where(threads => ThrashingMean(threads, each) <= limit)];
        double least = meeting.Min(threads => ThrashingMean(threads, each));
        Assert.Equal(meeting[0], sizing.Servers);
        Assert.Equal(meeting[^1], sizing.Threads!.Most);
        Close.Relative(least, ThrashingMean(sizing.BestServers!.Value, each), 1.5e-3);
    }

    [Fact]
    public void Work_beyond_the_peak_speed_asks_for_replicas()
    {
        var system = Fleet(8, 1, Balancer.Random, Thrashing);

        string refusal = Assert.Throws<InputException>(() => Planner.FewestServers(system, [MeanAtMost(9)])).Message;
        Assert.Contains("at least 2 replicas", refusal, StringComparison.Ordinal);
    }

    private static SizeOptions Short => new() { Customers = 200_000, Threads = 1 };

    private static Target MeanAtMost(double limit) => Target.AtMost(QueueField.MeanResponse, limit);

    private static QueueSystem Fleet(
        double rate,
        int servers,
        Balancer balancer,
        SharedSpeed? speed = null,
        int replicas = 1
    ) =>
        new(servers, null, [new(null, rate, Distribution.Exponential(1))])
        {
            Fleet = new()
            {
                Replicas = replicas,
                Balancer = balancer,
                Speed = speed,
            },
        };

    // The number present is a birth-death chain, summed here term by term.
    private static double ThrashingMean(int threads, double rate)
    {
        static double Speed(double n) => n / (1 + 0.05 * (n - 1) + 0.002 * n * (n - 1));
        double weight = 1;
        double total = 1;
        double present = 0;
        for (int n = 1; n <= 20_000 && Speed(threads) > rate; n++)
        {
            weight *= rate / Speed(Math.Min(n, threads));
            total += weight;
            present += n * weight;
        }

        return Speed(threads) > rate ? present / total / rate : double.PositiveInfinity;
    }
}
