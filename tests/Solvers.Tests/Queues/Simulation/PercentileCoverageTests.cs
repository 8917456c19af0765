namespace Surrogate.Solvers.Tests;

public class PercentileCoverageTests
{
    // Many busy servers have rare, long spells of congestion, which most short runs do not see.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AHighPercentileIsSeldomAboveItsInterval(bool asksForMore)
    {
        var system = new QueueSystem(20, null, [new(null, 18.6, Distribution.FromMoments(1, 2))])
        {
            Percentiles = asksForMore ? [90] : [],
        };
        double exact = QueueSolver.Solve(system).Overall.P99Response!.Value;
        int tooLow = Enumerable
            .Range(1, 100)
            .Select(seed =>
                QueueSimulator.Simulate(
                    system,
                    new()
                    {
                        Customers = 1 << 17,
                        Seed = (ulong)seed,
                        Threads = 1,
                    }
                )
            )
            .Count(result => result.Overall.IntervalOf(QueueField.P99Response)!.Value.High < exact);
        Assert.InRange(tooLow, 0, 6);
    }
}
