namespace Surrogate.Solvers.Tests;

public class PatternedArrivalsTests
{
    private static readonly MomentArrivals Random = (MomentArrivals)Arrivals.Poisson;

    [Fact]
    public void Steps_of_one_rate_are_a_Poisson_stream()
    {
        var result = QueueSimulator.Simulate(Queue(1, 0.5, new([1, 30, 2], [2, 60, 4], Random)));

        Close.Relative(2, result.Overall.MeanResponse, 0.02);
    }

    [Fact]
    public void Long_steps_queue_each_at_its_own_rate()
    {
        // Loads of 0.2, 0 and 0.6, so a quarter of the requests take 1/0.8 and the others 1/0.4.
        var pattern = new PatternedArrivals([1, 2, 1], [5000, 0, 15_000], Random);
        var result = QueueSimulator.Simulate(Queue(1, 0.2, pattern));

        Close.Relative(0.25 / 0.8 + 0.75 / 0.4, result.Overall.MeanResponse, 0.02);
    }

    [Fact]
    public void A_step_of_no_length_is_a_batch()
    {
        // Each of a Poisson number with a mean of 20 finds on average 10 before it.
        var result = QueueSimulator.Simulate(Queue(1, 0.01, new([0, 1], [20, 0], Random)));

        Close.Relative(11, result.Overall.MeanResponse, 0.02);
    }

    [Fact]
    public void Solve_takes_the_moments_beside_a_pattern_and_says_so_or_else_declines()
    {
        var moments = new MomentArrivals(4, null, 0, null);
        var result = QueueSolver.Solve(Queue(2, 1, new([1, 9], [50, 50], Random) { Moments = moments }));
        var plain = QueueSolver.Solve(new(2, null, [new(null, 1, Distribution.Exponential(1))], moments));

        Assert.Equal((Methods.MomentFit, plain.Overall.MeanWait), (result.Method, result.Overall.MeanWait));
        var error = Assert.Throws<InputException>(() => QueueSolver.Solve(Queue(2, 1, new([1, 9], [50, 50], Random))));
        Assert.Contains("arrivals.pattern", error.Message, StringComparison.Ordinal);
    }

    private static QueueSystem Queue(int servers, double rate, PatternedArrivals pattern) =>
        new(servers, null, [new(null, rate, Distribution.Exponential(1))], pattern);
}
