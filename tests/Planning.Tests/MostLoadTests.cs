using CsCheck;
using static Surrogate.Planning.Tests.Queues;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Planning.Tests;

public class MostLoadTests
{
    private static readonly SizeOptions OneThread = new() { Threads = 1 };

    [Fact]
    public void ReachesTheLimitOfErlangsFormulas()
    {
        var cases = Gen.Select(Gen.Int[1, 300], Seeded.LogUniform(0.01, 1000), Seeded.LogUniform(1e-6, 0.5));
        foreach (var (servers, rate, limit) in cases.Draw(20))
        {
            Target[] onWait = [Target.AtMost(MeanWait, limit)];
            var waiting = Planner.MostLoad(Poisson(rate, servers: servers), onWait);
            Close.Relative(limit, ErlangWait(servers, rate * waiting.LoadFactor), 1e-6);
            Close.Relative(waiting.LoadFactor, ErlangC.MostLoad(Poisson(rate, servers: servers), onWait), 1e-3);
            var losing = Planner.MostLoad(Poisson(rate, 0, servers), [Target.AtMost(LossProbability, limit)]);
            Close.Relative(limit, ErlangLoss(servers, rate * losing.LoadFactor), 1e-6);
            Assert.True(waiting.IsConfirmed && losing.IsConfirmed);
        }
    }

    [Fact]
    public void IsWhereTheExactSolverStartsToMiss()
    {
        foreach (
            var (servers, scv, limit) in Gen.Select(
                    Gen.Int[1, 6],
                    Seeded.LogUniform(0.6, 8),
                    Seeded.LogUniform(1e-5, 0.1)
                )
                .Draw(8)
        )
        {
            var system = new QueueSystem(
                servers,
                6,
                [new("a", 2, Distribution.FromMoments(1, 2))],
                Arrivals.FromMoments(scv)
            );
            var target = Target.AtMost(LossProbability, limit);
            double factor = Planner.MostLoad(system, [target], OneThread).LoadFactor;
            Assert.True(Meets(system.WithRatesTimes(factor), target));
            Assert.False(Meets(system.WithRatesTimes(factor * 1.005), target));
        }
    }

    [Fact]
    public void BoundsASimulatedFactor()
    {
        // Pollaczek and Khinchine: with constant service, the wait is 1 at a load of 2/3. The patience forces a
        // simulation.
        var system = new QueueSystem(
            1,
            null,
            [new(null, 0.1, Distribution.FromMoments(1, 0)) { Patience = Distribution.FromMoments(1e6, 0) }]
        );
        var headroom = Planner.MostLoad(system, [Target.AtMost(MeanWait, 1)], OneThread with { Customers = 2_000_000 });
        Assert.Equal(Methods.Simulation, headroom.Result.Method);
        Assert.True(headroom.IsConfirmed && headroom.Bounds.Contains(20 / 3.0));
        Close.Relative(20 / 3.0, headroom.LoadFactor, 0.005);
    }

    [Fact]
    public void SpeedsUpAStreamGivenAsMatrices()
    {
        var system = new QueueSystem(
            1,
            null,
            [new(null, null, Distribution.Exponential(1))],
            Arrivals.FromMatrices(
                [
                    [-2],
                ],
                [
                    [
                        [2],
                    ],
                ]
            )
        );
        Close.Relative(0.25, Planner.MostLoad(system, [Target.AtMost(MeanResponse, 2)]).LoadFactor, 1e-6);
    }

    [Fact]
    public void FindsANarrowWindowAboveAFloor()
    {
        var headroom = Planner.MostLoad(
            Poisson(1),
            [Target.AtLeast(Throughput, 0.745), Target.AtMost(MeanResponse, 4)]
        );
        Close.Relative(0.75, headroom.LoadFactor, 1e-6);
    }

    [Fact]
    public void RefusesTargetsThatNoLoadMisses()
    {
        var error = Assert.Throws<InputException>(() =>
            Planner.MostLoad(Poisson(1, buffer: 2), [Target.AtMost(MeanWait, 5)])
        );
        Assert.Contains("add a target on the loss", error.Message);
    }
}
