namespace Surrogate.Solvers.Tests;

public class QueueSolverTests
{
    private static readonly Distribution Varied = Distribution.FromMoments(1, 0.7);

    private static QueueSystem TwoClasses(int servers, int? buffer, double load = 0.6) =>
        new(
            servers,
            buffer,
            [new("a", load * servers / 2, Varied), new("b", load * servers / 4, Distribution.FromMoments(2, 3))],
            Arrivals.FromMoments(2)
        );

    [Theory]
    [InlineData("magic", "closed-form, chain, qbd, fluid, truncated-chain")]
    [InlineData("qbd", "one class")]
    [InlineData("closed-form", "Poisson")]
    public void A_wrong_method_is_refused_with_the_reason(string method, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => QueueSolver.Solve(TwoClasses(2, 5), new() { Method = method })).Message
        );

    [Fact]
    public void What_cannot_be_solved_points_to_simulate_and_has_no_estimate()
    {
        QueueSystem huge = TwoClasses(200, 900);
        QueueSystem constant = new(2, 5, [new(null, 1, Distribution.FromMoments(1, 0))]);
        Assert.Matches("states.*simulate", Assert.Throws<InputException>(() => QueueSolver.Solve(huge)).Message);
        Assert.Matches("constant.*simulate", Assert.Throws<InputException>(() => QueueSolver.Solve(constant)).Message);
        Assert.All(
            [huge, constant, TwoClasses(2, null), TwoClasses(1, null, 1.1)],
            system => Assert.Null(QueueSolver.Estimate(system, new()))
        );
    }

    [Fact]
    public void The_estimate_counts_the_states_of_Sokolovs_table()
    {
        var five = ReferenceCase.Solved().Single(c => c.Name.EndsWith("8, 5 servers", StringComparison.Ordinal));
        Assert.Equal(455_455, QueueSolver.Estimate(five.System, five.Options)?.States);
    }

    [Fact]
    public void Threads_do_not_change_the_answer()
    {
        QueueMetrics Overall(int threads) => QueueSolver.Solve(TwoClasses(4, 6), new() { Threads = threads }).Overall;
        var one = Overall(1);
        var three = Overall(3);
        Assert.All(QueueFields.All, field => Assert.Equal(one[field], three[field]));
    }

    [Fact]
    public void A_truncation_says_so() =>
        Assert.Equal("truncated-chain", QueueSolver.Solve(TwoClasses(2, null, 0.3), new() { MeansOnly = true }).Method);

    [Fact]
    public void A_long_buffer_in_overload_loses_the_excess_and_starves_a_class_that_never_joins()
    {
        QueueSystem system = new(2, 3000, [new(null, 4, Varied)], Arrivals.FromMoments(4, lag1: 0.2, decay: 0.9));
        Close.Relative(0.5, QueueSolver.Solve(system, new() { MeansOnly = true }).Overall.LossProbability, 1e-9);
        var starved = QueueSolver.Solve(new(1, 40, [new(null, 5, Varied), new(null, 1, Varied) { Join = [0] }]));
        Assert.Null(starved.Classes[1].P50Response);
        Assert.Contains("is served", Assert.Single(starved.Warnings));
    }

    [Fact]
    public void Work_stops_at_its_allowance_or_when_cancelled()
    {
        Assert.Throws<ConvergenceException>(() =>
            SteadyQueue.Solve(TwoClasses(3, 20), 20, new(1e-3, 1e-2, new SolveOptions(), default))
        );
        Assert.ThrowsAny<OperationCanceledException>(() =>
            SteadyQueue.Solve(TwoClasses(3, 20), 20, new(1, 60, new SolveOptions(), new(true)))
        );
    }
}
