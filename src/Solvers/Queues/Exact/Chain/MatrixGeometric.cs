namespace Surrogate.Solvers;

/// <summary>One class with no buffer limit: past the join list, the chain is a quasi-birth-death process.</summary>
internal sealed class MatrixGeometric : QueueMethod
{
    public override string Name => "qbd";

    protected override Traits Supported => Markovian;

    protected override string? OwnObstacle(QueueSystem system) =>
        QueueChain.Obstacle(system)
        ?? (system.Classes.Count > 1 || system.Capacity is not null ? "it needs one class and no buffer limit" : null);

    public override SolveCost Cost(QueueSystem system, bool percentiles)
    {
        int listed = system.Classes[0].Join.Count;
        var size = new ChainSize(system, listed);
        double block = size.BlockSize;
        double reach = Timescales.Reach(system, 25);
        double doublings = 3 + Math.Log2(reach);
        var cost = size.Direct.Plus(
            doublings * 11 * (1e-6 + 1e-8 * block * block + CostModel.Product(block, block, block)),
            200 * block * block
        );
        if (!percentiles)
        {
            return cost;
        }

        double levels = Math.Min(reach, listed + size.LevelsWorthOneFeed);
        var waits = size.Tagged(0, levels, false, Timescales.LongWait(system, 0, reach));
        return cost.Plus(
            waits.Seconds + 4 * CostModel.Stream * levels * block * block + ResponsePercentiles.Seconds(system),
            waits.Bytes
        );
    }

    public override QueueSolution Solve(QueueSystem system, bool distribution, Work work)
    {
        var chain = new QueueChain(system, system.Classes[0].Join.Count, work);
        var (vector, tail) = QuasiBirthDeath.Solve(chain.Levels(work), work);
        var steady = new SteadyQueue(chain, vector, tail);
        return new(
            steady.Outcomes(),
            seconds => ChainWaits.Solve(steady, seconds, work),
            distribution ? Distribution(steady, tail, work) : null
        );
    }

    private static double[] Distribution(SteadyQueue steady, GeometricTail tail, Work work)
    {
        double beyond = steady.Masses[^1];
        if (tail.MeanExcess * Math.Log(beyond / QueueSolution.NegligibleTail) > QueueSolution.LongestDistribution)
        {
            throw QueueSolution.DistributionTooLong();
        }

        var levels = tail.Levels(work).TakeWhile(level => beyond * level.Remaining >= QueueSolution.NegligibleTail);
        return [.. steady.Masses[..^1], .. levels.Select(level => beyond * Kernels.Mass(level.Vector))];
    }
}
