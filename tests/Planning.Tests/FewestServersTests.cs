using CsCheck;
using static Surrogate.Planning.Tests.Queues;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Planning.Tests;

public class FewestServersTests
{
    private static readonly SizeOptions OneThread = new() { Threads = 1 };

    // The top class waits 0.690, 0.752 and 0.830 at 8, 9 and 10 servers.
    private static readonly QueueSystem Overloaded = new(
        1,
        30,
        [new("top", 11, Distribution.Exponential(1)), new("low", 0.55, Distribution.Exponential(1))]
    );

    [Fact]
    public void AgreesWithErlangB()
    {
        foreach (
            var (offered, loss) in Gen.Select(Seeded.LogUniform(0.01, 3000), Seeded.LogUniform(1e-12, 0.9)).Draw(60)
        )
        {
            var sizing = Planner.FewestServers(Poisson(offered, buffer: 0), [Target.AtMost(LossProbability, loss)]);
            Assert.Equal(First(n => ErlangLoss(n, offered) <= loss), sizing.Servers);
            Assert.True(sizing.IsConfirmed);
        }
    }

    [Fact]
    public void AgreesWithErlangCAndSoDoesTheComparison()
    {
        var cases = Gen.Select(Seeded.LogUniform(0.01, 2000), Seeded.LogUniform(1e-4, 10), Seeded.Uniform(0.5, 0.99));
        foreach (var (offered, wait, level) in cases.Draw(40))
        {
            var system = new QueueSystem(1, null, Poisson(offered).Classes) { WaitLimit = 0.1 };
            Target[] targets = [Target.AtMost(MeanWait, wait), Target.AtLeast(ServiceLevel, level)];
            int expected = First(
                n =>
                    ErlangWait(n, offered) <= wait
                    && 1 - ErlangDelay(n, offered) * Math.Exp(-0.1 * (n - offered)) >= level,
                (int)offered + 1
            );
            Assert.Equal(expected, Planner.FewestServers(system, targets).Servers);
            Assert.Equal(expected, ErlangC.FewestServers(system, targets));
        }
    }

    [Fact]
    public void TheComparisonHasTheSolversPercentiles()
    {
        foreach (var (offered, limit) in Gen.Select(Seeded.LogUniform(0.3, 50), Seeded.LogUniform(3.01, 20)).Draw(15))
        {
            Target[] targets = [Target.AtMost(P95Response, limit)];
            Assert.Equal(
                First(n => Meets(Poisson(offered, servers: n), targets)),
                ErlangC.FewestServers(Poisson(offered), targets)
            );
        }
    }

    [Fact]
    public void AgreesWithTryingEveryCountOnTheExactSolver()
    {
        var cases = Gen.Select(
            Seeded.Uniform(1, 7),
            Gen.Int[1, 8],
            Seeded.LogUniform(0.6, 8),
            Seeded.Uniform(0.2, 0.8),
            Gen.Int[0, 4],
            Seeded.Uniform(0, 1)
        );
        foreach (var (offered, buffer, scv, share, kind, tightness) in cases.Draw(25))
        {
            QueueClass[] classes =
            [
                new("a", offered * share / 0.5, Distribution.Exponential(0.5)),
                new("b", offered * (1 - share), Distribution.Exponential(1)) { Join = [0.9] },
            ];
            var system = new QueueSystem(1, buffer, classes, Arrivals.FromMoments(scv));
            Target[] targets = kind switch
            {
                0 => [Target.AtMost(LossProbability, Math.Pow(10, -1 - 6 * tightness))],
                1 => [Target.AtMost(MeanWait, 0.01 + 0.4 * tightness, "a")],
                2 => [Target.AtMost(P95Response, 3.1 + 2 * tightness, "b"), Target.AtMost(LossProbability, 0.05, "a")],
                3 => [Target.AtMost(MeanResponse, 1.02 + tightness, "b")],
                _ => [Target.UtilizationAtMost(0.4 + 0.5 * tightness), Target.AtMost(WaitProbability, 0.3)],
            };
            var sizing = Planner.FewestServers(system, targets, OneThread);
            Assert.Equal(First(n => Meets(system.WithServers(n), targets)), sizing.Servers);
            Assert.True(sizing.IsConfirmed);
            Assert.All(targets, target => Assert.True(target.IsMetBy(sizing.Result)));
            Assert.NotNull(sizing.Result.Overall.P99Response);
        }
    }

    [Theory]
    [InlineData(0.62)]
    [InlineData(0.7)]
    [InlineData(0.8)]
    public void FindsACountThatMoreServersWouldSpoil(double wait)
    {
        Target[] targets = [Target.AtMost(MeanWait, wait, "top")];
        var sizing = Planner.FewestServers(Overloaded, targets, OneThread);
        Assert.Equal(First(n => Meets(Overloaded.WithServers(n), targets)), sizing.Servers);
    }

    [Fact]
    public void SaysWhenOneMoreServerMissesTheTargets()
    {
        Target[] targets = [Target.AtMost(MeanWait, 0.8, "top"), Target.AtMost(LossProbability, 0.25)];
        var sizing = Planner.FewestServers(Overloaded, targets, OneThread);
        Assert.Equal(9, sizing.Servers);
        Assert.Contains("10 servers would miss top.meanWait<=0.8", Assert.Single(sizing.Result.Warnings));
    }

    [Fact]
    public void WarnsWhenATargetIsMetByLosingRequests()
    {
        var sizing = Planner.FewestServers(Poisson(50, buffer: 0), [Target.AtMost(MeanWait, 0.1)]);
        Assert.Equal(1, sizing.Servers);
        Assert.Contains("lossProbability", Assert.Single(sizing.Result.Warnings));
    }

    // Such patience leaves only the simulator for a queue, and constant service does for a loss system. Neither moves
    // Erlang's figures.
    private static QueueSystem OnlySimulated(double offered, int? buffer)
    {
        var service = Distribution.FromMoments(1, scv: buffer == 0 ? 0 : 1);
        return new(
            1,
            buffer,
            [new(null, offered, service) { Patience = Distribution.FromMoments(2e3, 0) }],
            Arrivals.FromMoments(1.0001)
        );
    }

    [Theory]
    [InlineData(8.0, 0.02)]
    [InlineData(30.0, 0.2)]
    public void SimulatesUntilItIsSure(double offered, double wait)
    {
        var sizing = Planner.FewestServers(OnlySimulated(offered, null), [Target.AtMost(MeanWait, wait)], OneThread);
        Assert.Equal(Methods.Simulation, sizing.Result.Method);
        Assert.Equal(First(n => ErlangWait(n, offered) <= wait), sizing.Servers);
        Assert.True(sizing.IsConfirmed);
    }

    [Fact]
    public void SimulatesLongEnoughForARareLoss()
    {
        var sizing = Planner.FewestServers(OnlySimulated(2, 0), [Target.AtMost(LossProbability, 3e-6)], OneThread);
        Assert.Equal(First(n => ErlangLoss(n, 2) <= 3e-6), sizing.Servers);
        Assert.True(sizing.IsConfirmed);
    }

    [Fact]
    public void SaysSoWhenTheLossIsTooRareToSee()
    {
        var sizing = Planner.FewestServers(
            OnlySimulated(2, 0),
            [Target.AtMost(LossProbability, 1e-12)],
            OneThread with
            {
                Customers = 500_000,
            }
        );
        Assert.False(sizing.IsConfirmed);
        Assert.Contains(
            sizing.Result.Warnings,
            warning => warning.Contains("More may be needed", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void SaysSoWhenAFigureSitsOnItsLimit()
    {
        var sizing = Planner.FewestServers(
            OnlySimulated(8, null),
            [Target.AtMost(MeanWait, ErlangWait(11, 8))],
            OneThread with
            {
                Customers = 500_000,
            }
        );
        Assert.False(sizing.IsConfirmed);
        Assert.InRange(sizing.Servers, 11, 12);
        Assert.Contains("with 11 servers", Assert.Single(sizing.Result.Warnings));
        Assert.Contains(sizing.Servers == 11 ? "12 are sure to do" : "fewer may do", sizing.Result.Warnings[0]);
    }

    [Theory]
    [InlineData(MeanResponse, true, 0.9, "service alone takes 1")]
    [InlineData(MeanResponse, true, 1, "service alone takes 1")]
    [InlineData(P95Response, true, 2.9, "service alone takes 2.99573")]
    [InlineData(MeanWait, true, 0, "by chance")]
    [InlineData(LossProbability, true, 0, "by chance")]
    [InlineData(Throughput, false, 5.5, "only 5 arrive")]
    [InlineData(ServiceLevel, false, 0.8, "waitLimit")]
    [InlineData(AbandonProbability, true, 0.1, "patience")]
    [InlineData(MeanBusy, false, 6, "the nearest is")]
    public void ExplainsATargetThatCannotBeMet(QueueField field, bool ceiling, double limit, string cause)
    {
        var target = ceiling ? Target.AtMost(field, limit) : Target.AtLeast(field, limit);
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => Planner.FewestServers(Poisson(5, buffer: 3), [target])).Message
        );
    }

    [Fact]
    public void AVariantKeepsEveryOtherProperty()
    {
        var own = new QueueClass("a", 2, Distribution.Exponential(1))
        {
            Join = [0.5],
            Patience = Distribution.Exponential(3),
            Priority = 2,
            Arrivals = Arrivals.FromMoments(3),
            Backlog = 2,
            Timeout = 5,
            Retries = 1,
            Backoff = Distribution.Exponential(2),
            BackoffFactor = 2,
        };
        var other = new QueueClass("b", 1, Distribution.Exponential(1)) { Priority = 1 };
        var system = new QueueSystem(3, 4, [own, other], Arrivals.FromMoments(2))
        {
            Name = "n",
            Percentiles = [90],
            Fleet = new() { Replicas = 2 },
            Periods = [new(3)],
            Repeat = true,
            WaitLimit = 1,
            ResponseLimit = 2,
        };
        var copy = system.WithServers(3).WithRatesTimes(1);
        foreach (var (before, after) in new (object, object)[] { (system, copy), (own, copy.Classes[0]) })
        {
            foreach (
                var property in before
                    .GetType()
                    .GetProperties()
                    .Where(property => property.Name != nameof(QueueSystem.Classes))
            )
            {
                Assert.NotNull(property.GetValue(before));
                Assert.Equal(property.GetValue(before), property.GetValue(after));
            }
        }
    }

    [Fact]
    public void SearchesAnEvaluatorAskingOnceForEachCount()
    {
        var asked = new HashSet<int>();
        QueueResult? Evaluate(int servers)
        {
            Assert.True(asked.Add(servers));
            return servers > 400 ? QueueSolver.Solve(Poisson(400, servers: servers)) : null;
        }

        Target[] targets = [Target.AtMost(MeanWait, 0.001)];
        var trials = TrialCache.Over(Evaluate, targets);
        var found = new CountSizer(new(1, 400, false), trials, targets, OneThread.Show).Run();
        Assert.Equal(First(n => ErlangWait(n, 400) <= 0.001), found.Count);
        Assert.InRange(asked.Count, 3, 12);
    }

    [Fact]
    public void StopsWhenCancelled() =>
        Assert.Throws<OperationCanceledException>(() =>
            Planner.FewestServers(Poisson(5), [Target.AtMost(MeanWait, 1)], null, new CancellationToken(canceled: true))
        );
}
