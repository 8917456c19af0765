using static Surrogate.Solvers.Distribution;

namespace Surrogate.Solvers.Tests;

public sealed class TimeLimitTests
{
    private static readonly SimulationOptions Short = new() { Customers = 300_000, Threads = 1 };

    [Theory]
    [InlineData("closed-form", null)]
    [InlineData("chain", 150)]
    [InlineData("qbd", null)]
    [InlineData("fluid", null)]
    [InlineData("truncated-chain", null)]
    public void Every_method_gives_the_shares_of_one_exponential_server(string method, int? buffer)
    {
        const double Load = 0.7;
        foreach (double limit in (double[])[1e-6, 2, 40, 1e12])
        {
            var system = new QueueSystem(1, buffer, [new(null, Load, Exponential(1))])
            {
                WaitLimit = limit,
                ResponseLimit = limit,
            };
            var overall = QueueSolver.Solve(system, new() { Method = method }).Overall;
            Close.Absolute(1 - Load * Math.Exp((Load - 1) * limit), overall.ServiceLevel, 1e-6);
            Close.Absolute(1 - Math.Exp((Load - 1) * limit), overall.OnTimeProbability, 1e-6);
        }
    }

    [Theory]
    [InlineData(1, null, 0)]
    [InlineData(1, null, 3)]
    [InlineData(2, 3, 0.5)]
    [InlineData(2, 0, 0)]
    public void The_simulator_agrees_with_the_solvers(int servers, int? buffer, double scv)
    {
        QueueClass[] classes =
        [
            new("a", 0.3 * servers, FromMoments(1, scv)),
            new("b", 0.7 * servers, Exponential(0.5)) { Join = [0.9] },
        ];
        var system = new QueueSystem(servers, buffer, classes) { WaitLimit = 0.4, ResponseLimit = 1 };
        Agreement.WithSimulation(QueueSolver.Solve(system), QueueSimulator.Simulate(system, Short));
    }

    [Fact]
    public void A_limit_of_zero_counts_those_who_never_wait_even_with_the_means_only()
    {
        var system = new QueueSystem(2, 3, [new(null, 2, Exponential(1))]) { WaitLimit = 0 };
        var overall = QueueSolver.Solve(system, new() { MeansOnly = true }).Overall;
        Close.Relative(3.0 / 11, overall.ServiceLevel, 1e-12);
        Assert.Null(overall.P95Response);
    }

    [Fact]
    public void Limits_change_no_other_simulated_figure()
    {
        QueueMetrics Run(double? limit) =>
            QueueSimulator
                .Simulate(new(3, 9, [new(null, 2.7, FromMoments(1, 2))]) { WaitLimit = limit }, Short)
                .Overall;
        var plain = Run(null);
        var limited = Run(1);
        Assert.All(QueueFields.All.Where(plain.Has), field => Assert.Equal(plain[field], limited[field]));
        Assert.Null(plain.ServiceLevel);
    }
}
