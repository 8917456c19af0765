namespace Surrogate.Solvers;

/// <summary>The whole Markov chain of a queue whose length is bounded.</summary>
internal sealed class FiniteChain : QueueMethod
{
    public override string Name => "chain";

    protected override Traits Supported => Markovian;

    protected override string? OwnObstacle(QueueSystem system) =>
        QueueChain.Obstacle(system) ?? (system.Capacity is null ? "it needs a limited buffer" : null);

    public override SolveCost Cost(QueueSystem system, bool percentiles) =>
        new ChainSize(system, system.Capacity!.Value).Total(percentiles, Timescales.Reach(system, 25));

    public override QueueSolution Solve(QueueSystem system, bool distribution, Work work)
    {
        var steady = SteadyQueue.Solve(system, system.Capacity!.Value, work);
        return new(
            steady.Outcomes(),
            seconds => ChainWaits.Solve(steady, seconds, work),
            distribution ? steady.Masses : null
        );
    }
}
