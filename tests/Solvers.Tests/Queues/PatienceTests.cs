using static Surrogate.Solvers.Distribution;

namespace Surrogate.Solvers.Tests;

public sealed class PatienceTests
{
    private static readonly SimulationOptions Short = new() { Customers = 300_000, Threads = 1 };

    [Theory]
    [InlineData(50, 48, 2, null, 1)]
    [InlineData(1, 0.8, 0.5, null, 1)]
    [InlineData(10, 14, 3, 6, 1)]
    [InlineData(5, 6, 1, 12, 0.7)]
    [InlineData(20, 60, 10, null, 1)]
    public void The_simulator_agrees_with_Erlang_A(int servers, double rate, double patience, int? buffer, double join)
    {
        QueueClass only = new(null, rate, Exponential(1)) { Patience = Exponential(patience), Join = [1, 1, join] };
        var system = new QueueSystem(servers, buffer, [only])
        {
            WaitLimit = rate > 2 * servers ? 11 : 0.3,
            ResponseLimit = 12 * rate / 60,
        };
        Agreement.WithSimulation(QueueSolver.Solve(system), QueueSimulator.Simulate(system, Short));
    }

    [Theory]
    [InlineData(3, 5)]
    [InlineData(100_000, 99_900)]
    [InlineData(100_000, 130_000)]
    public void With_patience_as_long_as_service_the_number_present_is_Poisson(int servers, double rate)
    {
        var overall = QueueSolver.Solve(ErlangA(servers, rate, 1), new() { Distribution = true }).Overall;
        Close.Relative(rate, overall.MeanInSystem, 1e-9);
        Close.Relative(overall.MeanInQueue!.Value / rate, overall.AbandonProbability, 1e-9);
        Close.Relative(
            MathNet.Numerics.Distributions.Poisson.PMF(rate, (int)rate),
            overall.Distribution![(int)rate],
            1e-7
        );
    }

    [Fact]
    public void In_a_huge_overload_everyone_served_waits_until_enough_others_have_left()
    {
        double wait = 2 * Math.Log(1.3);
        double? Level(double limit) => QueueSolver.Solve(ErlangA(100_000, 130_000, 2, limit)).Overall.ServiceLevel;
        Close.Absolute(0, Level(0.9 * wait), 1e-6);
        Close.Absolute(0.5 / 1.3, Level(wait), 2e-3);
        Close.Absolute(1 / 1.3, Level(1.1 * wait), 1e-6);
    }

    [Theory]
    [InlineData(3.5, null)]
    [InlineData(6, 500)]
    public void Endless_patience_changes_nothing(double rate, int? buffer)
    {
        QueueMetrics Solve(Distribution? patience) =>
            QueueSolver
                .Solve(
                    new(4, buffer, [new(null, rate, Exponential(1)) { Patience = patience }])
                    {
                        WaitLimit = buffer / 4 ?? 1,
                    }
                )
                .Overall;
        var never = Solve(null);
        var late = Solve(Exponential(1e13));
        Assert.All(
            QueueFields.All.Where(never.Has),
            field => Close.Absolute(never[field]!.Value, late[field], 1e-5 * never[field]!.Value + 1e-9, field.Name())
        );
    }

    [Fact]
    public void Constant_patience_matches_Barrers_formula()
    {
        const double Load = 1.2;
        const double Patience = 2;
        double decay = Math.Exp(-(1 - Load) * Patience);
        double abandon = (1 - Load) * Load * decay / (1 - Load * Load * decay);
        QueueClass only = new(null, Load, Exponential(1)) { Patience = FromMoments(Patience, 0) };
        var overall = QueueSimulator.Simulate(new(1, null, [only]) { WaitLimit = Patience }, Short).Overall;
        Close.Relative(abandon, overall.AbandonProbability, 0.01);
        Close.Relative(1 - abandon, overall.ServiceLevel, 0.01);
    }

    [Fact]
    public void Classes_that_hardly_ever_leave_behave_as_in_the_exact_chain()
    {
        QueueSystem System(Distribution? patience) =>
            new(
                2,
                4,
                [
                    new("a", 1, FromMoments(0.8, 2)) { Patience = patience },
                    new("b", 1.2, Exponential(1)) { Join = [1, 0.8] },
                ],
                Arrivals.FromMoments(2)
            )
            {
                WaitLimit = 0.5,
                ResponseLimit = 2,
            };
        Agreement.WithSimulation(
            QueueSolver.Solve(System(null)),
            QueueSimulator.Simulate(System(Exponential(1e9)), Short)
        );
    }

    [Fact]
    public void A_class_that_is_never_served_still_waits_out_its_patience()
    {
        QueueClass Class(string name, double rate) =>
            new(name, rate, Exponential(1)) { Patience = FromMoments(20, 0.5) };
        var system = new QueueSystem(1, null, [Class("high", 10), Class("low", 2)])
        {
            WaitLimit = 1,
            ResponseLimit = 1,
        };
        var low = QueueSimulator.Simulate(system, Short)["low"];
        Assert.Equal(
            (1, 0, null, null),
            (low.AbandonProbability, low.ServiceLevel, low.OnTimeProbability, low.MeanWait)
        );
        Close.Relative(40, low.MeanInQueue, 0.02);
    }

    [Fact]
    public void Only_classes_that_stay_and_those_above_them_can_make_a_queue_unstable()
    {
        QueueClass Stays(double rate) => new("stays", rate, Exponential(1));
        QueueClass leaves = new("leaves", 3, Exponential(1)) { Patience = Exponential(5) };
        string Refusal(params QueueClass[] classes) =>
            Assert.Throws<InputException>(() => QueueSimulator.Simulate(new(2, null, classes))).Message;

        var result = QueueSimulator.Simulate(new(2, null, [Stays(1), leaves]), Short);
        Assert.Equal(0, result["stays"].LossProbability);
        Close.Relative(2.0 / 3, result["leaves"].AbandonProbability, 0.01);
        Assert.Contains(
            "is unstable: class 'stays' has no patience",
            Refusal(Stays(2), leaves),
            StringComparison.Ordinal
        );
        Assert.Contains("may be unstable", Refusal(leaves, Stays(1)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(null, null)]
    [InlineData("closed-form", null)]
    [InlineData("chain", 5)]
    [InlineData("qbd", null)]
    [InlineData("fluid", null)]
    [InlineData("truncated-chain", null)]
    public void No_exact_method_ignores_patience(string? method, int? buffer)
    {
        var system = new QueueSystem(1, buffer, [new(null, 0.5, FromMoments(1, 2)) { Patience = Exponential(1) }]);
        var error = Assert.Throws<InputException>(() => QueueSolver.Solve(system, new() { Method = method }));
        Assert.Contains("patience", error.Message, StringComparison.Ordinal);
    }

    private static QueueSystem ErlangA(int servers, double rate, double patience, double? waitLimit = null) =>
        new(servers, null, [new(null, rate, Exponential(1)) { Patience = Exponential(patience) }])
        {
            WaitLimit = waitLimit,
        };
}
