namespace Surrogate.Solvers;

/// <summary>An analytic way to solve some queues.</summary>
internal abstract class QueueMethod
{
    /// <summary>What <see cref="SolveOptions.Method"/> calls it.</summary>
    public abstract string Name { get; }

    public virtual bool IsExact => true;

    protected virtual bool KnowsPatience => false;

    /// <summary>Why the method does not apply, as a clause; null if it does.</summary>
    public string? Obstacle(QueueSystem system) =>
        system.HasPatience && !KnowsPatience && system.Capacity != 0
            ? "it does not model patience"
            : OwnObstacle(system);

    public virtual bool GivesDistribution(QueueSystem system) => true;

    /// <summary>Takes microseconds, however large the system.</summary>
    public abstract SolveCost Cost(QueueSystem system, bool percentiles);

    public abstract QueueSolution Solve(QueueSystem system, bool distribution, Work work);

    /// <summary>As <see cref="Obstacle"/>, for a system whose patience the method knows or can ignore.</summary>
    protected abstract string? OwnObstacle(QueueSystem system);
}
