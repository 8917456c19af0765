namespace Surrogate.Solvers.Tests;

public class ReplayTests
{
    private static readonly LogClass[] Ranked = [new("gold", 0), new("plain", 1)];

    [Fact]
    public void A_small_log_gives_the_figures_worked_by_hand()
    {
        // Plain runs 0-4 and gold 4-5; the second plain runs 5-7, and the one at 3 finds the room full.
        var log = Log([0, 1, 2, 3], [4, 2, 1, 9], [1, 1, 0, 1], Ranked);
        var result = QueueReplay
            .Run(
                log,
                new(1)
                {
                    Buffer = 2,
                    WaitLimit = 2,
                    ResponseLimit = 4,
                },
                default
            )
            .Result;

        Assert.Equal((2, 3), (result["gold"].MeanWait, result["gold"].P99Response));
        Assert.Equal((2, 4, 6), (result["plain"].MeanWait, result["plain"].P50Response, result["plain"].P95Response));
        Close.Relative(13.0 / 3, result.Overall.MeanResponse, 1e-12);
        Close.Relative(0.25, result.Overall.LossProbability, 1e-12);
        Close.Relative(2.0 / 3, result.Overall.WaitProbability, 1e-12);
        Close.Relative(0.5, result.Overall.ServiceLevel, 1e-12);
        Close.Relative(2.0 / 3, result.Overall.OnTimeProbability, 1e-12);
        Close.Relative(3.0 / 7, result.Overall.Throughput, 1e-12);
        Close.Relative(1, result.Utilization, 1e-12);
    }

    [Fact]
    public void A_request_that_arrives_as_a_service_ends_does_not_wait() =>
        Assert.Equal(
            0,
            QueueReplay
                .Run(Log([0.1, 0.3], [0.2, 0.2], [0, 1], Ranked), new(1) { Buffer = 0 }, default)
                .Result.Overall.LossProbability
        );

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Classes_of_one_rank_follow_the_recursion_for_one_line(int servers)
    {
        var log = RandomLog(3000, 0.9 * servers, [new("a", 0), new("b", 0)]);
        long[] free = new long[servers];
        double[] responses = new double[log.Count];
        for (int i = 0; i < log.Count; i++)
        {
            Array.Sort(free);
            free[0] = Math.Max(free[0], log.Arrivals[i]) + log.Services[i];
            responses[i] = (free[0] - log.Arrivals[i]) / 1e9;
        }

        var overall = QueueReplay.Run(log, new(servers), default).Result.Overall;
        Close.Relative(responses.Average(), overall.MeanResponse, 1e-10);
        Close.Relative(responses.Average() - log.MeanService, QueueReplay.MeanWait(log, servers, default), 1e-9);
        Assert.Equal(responses.Order().ElementAt(2849), overall.P95Response);
    }

    [Fact]
    public void A_long_random_log_agrees_with_the_exact_solver()
    {
        var service = Distribution.Exponential(1);
        var exact = QueueSolver.Solve(new(3, 4, [new("gold", 1.4, service), new("plain", 1.4, service)]));
        var replay = QueueReplay
            .Run(RandomLog(300_000, 1.4, Ranked), new(3) { Buffer = 4, LoadFactor = 2 }, default)
            .Result;

        foreach (var field in QueueFields.All.Where(exact.Overall.Has))
        {
            Close.Relative(exact["gold"][field]!.Value, replay["gold"][field], 0.04, $"gold's {field}");
            Close.Relative(exact["plain"][field]!.Value, replay["plain"][field], 0.04, $"plain's {field}");
        }
    }

    [Fact]
    public void A_request_leaves_when_its_patience_ends_and_frees_its_place()
    {
        // The one at 1 leaves at 3, so the one at 3 gets the only place and starts at 4. The one at 2 is refused.
        var log = Log([0, 1, 2, 3], [4, 1, 1, 1], [1, 1, 1, 0], Ranked);
        var options = new ReplayOptions(1) { Buffer = 1, Behaviours = [new("plain", [1], Distribution.Constant(2))] };
        var result = QueueReplay.Run(log, options, default).Result;

        Assert.Equal(1, result["gold"].MeanWait);
        Close.Relative(1.0 / 3, result["plain"].AbandonProbability, 1e-12);
        Close.Relative(2.0 / 3, result["plain"].LossProbability, 1e-12);
        Close.Relative(3.0 / 5, result.Overall.MeanInQueue, 1e-12);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Patience_join_and_percentiles_agree_with_Erlang_A()
    {
        var patience = Distribution.Exponential(2);
        var only = new QueueClass(null, 3.3, Distribution.Exponential(1)) { Patience = patience, Join = [1, 0.8] };
        var exact = QueueSolver.Solve(new(3, null, [only]) { Percentiles = [90] }).Overall;
        var options = new ReplayOptions(3) { Behaviours = [new(null, only.Join, patience)], Percentiles = [90] };
        var replay = QueueReplay.Run(RandomLog(200_000, 3.3, [new("a", 0), new("b", 0)]), options, default).Result;

        Assert.All(exact.Keys, key => Close.Relative(exact[key]!.Value, replay.Overall[key], 0.03, key.Name));
        Assert.Contains("seed", Assert.Single(replay.Warnings));
    }

    [Fact]
    public void Too_few_servers_give_a_warning_that_the_queue_only_grows() =>
        Assert.Contains(
            "grows",
            Assert.Single(QueueReplay.Run(RandomLog(500, 3, Ranked), new(2), default).Result.Warnings)
        );

    private static RequestLog RandomLog(int count, double rate, LogClass[] classes)
    {
        var random = new ScalarRandom(3);
        var each = Enumerable.Range(0, count);
        return Log(
            ScalarRandom.RunningSums(each.Select(_ => random.Exponential() / rate)),
            [.. each.Select(_ => random.Exponential())],
            [.. each.Select(_ => (byte)(random.Bits() & 1))],
            classes
        );
    }

    private static RequestLog Log(double[] arrivals, double[] services, byte[] kinds, LogClass[] classes)
    {
        static long Nanoseconds(double seconds) => (long)Math.Round(1e9 * seconds);
        return new(Array.ConvertAll(arrivals, Nanoseconds), Array.ConvertAll(services, Nanoseconds), kinds, classes);
    }
}
