using static Surrogate.Solvers.QueueField;

namespace Surrogate.Planning.Tests;

public class HeavyTrafficTests
{
    [Theory]
    [InlineData(100, 0.5, 1, 1)]
    [InlineData(2000, 0.7, 1, 1)]
    [InlineData(2000, 12, 1, 1)]
    [InlineData(120, 2, 4, 1)]
    [InlineData(100, 0.4, 0.5, 1)]
    public void ItsIntervalsHoldTheExactFigures(int servers, double spare, double arrivalScv, double serviceScv)
    {
        var system = new QueueSystem(
            servers,
            null,
            [new(null, servers - spare, Distribution.FromMoments(1, serviceScv))],
            Arrivals.FromMoments(arrivalScv)
        )
        {
            WaitLimit = 0.2,
            ResponseLimit = 3,
            Percentiles = [99.9],
        };
        var exact = QueueSolver.Solve(system).Overall;
        var estimate = HeavyTraffic.Estimate(system, 0.1)!.Overall;
        MetricKey[] keys =
        [
            MeanWait,
            MeanInSystem,
            WaitProbability,
            P50Response,
            P99Response,
            ServiceLevel,
            OnTimeProbability,
            .. system.AskedKeys,
        ];
        foreach (var key in keys)
        {
            var (low, high) = estimate.IntervalOf(key)!.Value;
            Assert.InRange(exact[key]!.Value, low, high);
            Close.Relative(exact[key]!.Value, estimate[key]!.Value, 0.03);
        }
    }

    [Fact]
    public void ItDeclinesWhatItDoesNotModel()
    {
        QueueClass Half(string name) => new(name, 249.5, Distribution.Exponential(1));
        QueueClass[] shared =
        [
            new("a", 249.5, Distribution.Exponential(1)) { Priority = 1 },
            new("b", 249.5, Distribution.Exponential(1)) { Priority = 1 },
        ];
        Assert.NotNull(HeavyTraffic.Estimate(new(500, null, shared), 0.1));
        Assert.Null(HeavyTraffic.Estimate(new(500, null, [Half("a"), Half("b")]), 0.1));
        Assert.Null(HeavyTraffic.Estimate(new(500, 1000, shared), 0.1));
        Assert.Null(HeavyTraffic.Estimate(new(600, null, shared), 0.1));
        Assert.Null(HeavyTraffic.Estimate(new(500, null, shared, Arrivals.FromMoments(2, lag1: 0.1)), 0.1));
    }

    // A Weibull with an scv next to 1 is all but exponential, and no exact method takes it.
    [Theory]
    [InlineData(480.3, 0.45)]
    [InlineData(5000.5, 0.33)]
    public void ALargeFleetIsSizedAndConfirmedWithNoSimulation(double offered, double wait)
    {
        var system = new QueueSystem(1, null, [new(null, offered, Distribution.Weibull(1, 1.001))]);
        var sizing = Planner.FewestServers(system, [Target.AtMost(MeanWait, wait)]);
        Assert.Equal(Queues.First(n => Queues.ErlangWait(n, offered) <= wait, (int)offered + 1), sizing.Servers);
        Assert.Equal((true, Methods.HeavyTraffic), (sizing.IsConfirmed, sizing.Result.Method));
    }
}
