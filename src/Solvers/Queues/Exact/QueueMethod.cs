namespace Surrogate.Solvers;

/// <summary>An analytic way to solve some queues.</summary>
internal abstract class QueueMethod
{
    /// <summary>What <see cref="SolveOptions.Method"/> calls it.</summary>
    public abstract string Name { get; }

    public virtual bool IsExact => true;

    /// <summary>Why the method does not apply, as a clause; null if it does.</summary>
    public abstract string? Obstacle(QueueSystem system);

    public virtual bool GivesDistribution(QueueSystem system) => true;

    /// <summary>Takes microseconds, however large the system.</summary>
    public abstract SolveCost Cost(QueueSystem system, bool percentiles);

    public abstract QueueSolution Solve(QueueSystem system, bool distribution, Work work);
}
