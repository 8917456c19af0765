using static Surrogate.Solvers.QueueField;

namespace Surrogate.Solvers.Tests;

public class QueueSimulatorTests
{
    private static readonly Distribution Unit = Distribution.Exponential(1);
    private static readonly Distribution Constant = Distribution.FromMoments(1, scv: 0);

    private static readonly QueueSystem Bursty = new(
        3,
        10,
        [
            new("high", 12, Distribution.FromMoments(0.05, 2)),
            new("low", 30, Distribution.FromMoments(0.06, 0.6)) { Join = [1, 0.9, 0.5] },
        ],
        Arrivals.FromMoments(4, 5, 0.2, 0.9)
    );

    [Fact]
    public void One_exponential_server_has_an_exponential_response()
    {
        var overall = Simulate(new(1, null, [new(null, 0.8, Unit)]), 2_000_000).Overall;
        AssertNear(5, overall, MeanResponse);
        AssertNear(5 * Math.Log(2), overall, P50Response);
        AssertNear(5 * Math.Log(100), overall, P99Response);
        AssertNear(0.8, overall, WaitProbability);
        AssertNear(4, overall, MeanInSystem);
        Assert.Equal(new Interval(0, 0), overall.IntervalOf(LossProbability));
    }

    [Fact]
    public void Priorities_on_one_server_wait_as_Cobham_says()
    {
        var result = Simulate(
            new(1, null, [new(null, 0.3, Constant), new(null, 0.2, Distribution.FromMoments(2, 3))]),
            2_000_000
        );
        double residual = (0.3 + 0.2 * 16) / 2;
        AssertNear(residual / 0.7, result.Classes[0], MeanWait);
        AssertNear(residual / (0.7 * 0.3), result.Classes[1], MeanWait);
    }

    [Fact]
    public void A_bursty_queue_with_balking_matches_its_Markov_chain()
    {
        var result = Simulate(Bursty, 4_000_000);
        AssertNear(0.0199318468, result["high"], MeanWait);
        AssertNear(0.0355287446, result["high"], LossProbability);
        AssertNear(0.755481571, result["high"], WaitProbability);
        AssertNear(0.0720431529, result["low"], MeanWait);
        AssertNear(0.317893397, result["low"], LossProbability);
        AssertNear(0.654260793, result["low"], WaitProbability);
    }

    [Fact]
    public void Many_servers_with_no_buffer_lose_what_Erlang_says_for_any_law()
    {
        double blocked = Enumerable.Range(1, 3000).Aggregate(1.0, (loss, n) => 3100 * loss / (n + 3100 * loss));
        AssertNear(
            blocked,
            Simulate(new(3000, 0, [new(null, 3100, Distribution.FromMoments(1, 0.3))]), 4_000_000).Overall,
            LossProbability
        );
    }

    [Fact]
    public void A_clockwork_queue_at_full_load_never_waits()
    {
        var tenth = Distribution.FromMoments(0.3, scv: 0);
        var overall = Simulate(new(3, 0, [new(null, 10, tenth)], Arrivals.FromMoments(scv: 0)), 300_000).Overall;
        Assert.Equal(
            (0, 0, 0.3, 0.3),
            (overall.LossProbability, overall.MeanWait, overall.P50Response, overall.P99Response)
        );
    }

    [Fact]
    public void Constant_services_are_the_exact_percentiles_of_a_mix()
    {
        var overall = Simulate(
            new(50, null, [new(null, 0.9, Constant), new(null, 0.1, Distribution.FromMoments(7.3, 0))]),
            50_000
        ).Overall;
        Assert.Equal((1, 7.3), (overall.P50Response, overall.P95Response));
    }

    [Fact]
    public void Threads_do_not_change_the_result_but_the_seed_does()
    {
        static double?[] Figures(SimulationOptions options) =>
            [
                .. QueueSimulator
                    .Simulate(Bursty, options)
                    .Classes.SelectMany(c => QueueFields.All.Select(field => c[field])),
            ];

        var options = new SimulationOptions
        {
            Precision = 0.002,
            Seed = 7,
            Threads = 1,
        };
        Assert.Equal(Figures(options), Figures(options with { Threads = 5 }));
        Assert.NotEqual(Figures(options), Figures(options with { Seed = 8 }));
    }

    [Fact]
    public void A_precision_is_reached_for_every_class()
    {
        var result = QueueSimulator.Simulate(Bursty, new() { Precision = 0.001 });
        Assert.All(result.Classes, c => Assert.InRange(c.ResponseReach, 0.0002, 0.001));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_starved_class_exhausts_the_budget_and_has_no_times()
    {
        var system = new QueueSystem(1, 200, [new("flood", 30, Unit), new("starved", 1e-6, Unit) { Join = [0] }]);
        var result = QueueSimulator.Simulate(system, new() { Precision = 0.01, Customers = 500_000 });
        Assert.Null(result["starved"].MeanResponse);
        Assert.Null(result["starved"].P95Response);
        Assert.Contains(result.Warnings, warning => warning.Contains("budget", StringComparison.Ordinal));
        Assert.Contains(result.Warnings, warning => warning.Contains("'starved'", StringComparison.Ordinal));
    }

    [Fact]
    public void A_loss_that_was_never_seen_has_a_bound_above_zero()
    {
        var overall = Simulate(new(1, 60, [new(null, 0.5, Unit)]), 100_000).Overall;
        Assert.Equal(0, overall.LossProbability);
        Assert.InRange(overall.IntervalOf(LossProbability)!.Value.High, 1e-6, 0.01);
    }

    [Fact]
    public void A_run_too_short_for_its_system_says_so() =>
        Assert.Contains(
            "too slowly",
            Assert.Single(Simulate(new(1, null, [new(null, 0.995, Unit)]), 100_000).Warnings),
            StringComparison.Ordinal
        );

    [Fact]
    public void Intervals_cover_about_95_times_in_100()
    {
        var system = new QueueSystem(1, null, [new(null, 0.7, Unit)]);
        int covered = Enumerable
            .Range(0, 300)
            .Count(seed =>
                QueueSimulator
                    .Simulate(system, new() { Customers = 50_000, Seed = (ulong)seed })
                    .Overall.IntervalOf(MeanResponse)!
                    .Value.Contains(1 / 0.3)
            );
        Assert.InRange(covered, 273, 296);
    }

    [Fact]
    public void A_longer_run_allocates_nothing_per_customer()
    {
        static long Allocated(long customers)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            QueueSimulator.Simulate(Bursty, new() { Customers = customers, Threads = 1 });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Allocated(20_000_000) - Allocated(5_000_000), -1_000_000, 1_000_000);
    }

    [Fact]
    public void Cancelling_stops_a_long_run()
    {
        using var source = new StopAt(0);
        var options = new SimulationOptions { Customers = Limits.Customers, Progress = source };
        Assert.ThrowsAny<OperationCanceledException>(() => QueueSimulator.Simulate(Bursty, options, source.Token));
    }

    [Fact]
    public void An_unstable_queue_is_refused_with_its_load() =>
        Assert.Contains(
            "1.5",
            Assert.Throws<InputException>(() => Simulate(new(2, null, [new(null, 3, Unit)]), 10)).Message,
            StringComparison.Ordinal
        );

    private static QueueResult Simulate(QueueSystem system, long customers) =>
        QueueSimulator.Simulate(system, new() { Customers = customers });

    // Within four standard errors, which must themselves be small.
    private static void AssertNear(double truth, QueueMetrics metrics, QueueField field)
    {
        var (low, high) = metrics.IntervalOf(field)!.Value;
        Close.Absolute(truth, metrics[field], high - low, field.Name());
        Assert.InRange(high - low, 0, 0.06 * truth);
    }
}
