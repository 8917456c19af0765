namespace Surrogate.Solvers;

/// <summary>An analytic way to solve some queues.</summary>
internal abstract class QueueMethod
{
    /// <summary>What a method that works on matrices, and finds the wait's distribution, supports.</summary>
    public const Traits Markovian =
        Traits.ArrivalMatrices | Traits.ServiceMatrices | Traits.JoinList | Traits.Questions;

    /// <summary>What <see cref="SolveOptions.Method"/> calls it.</summary>
    public abstract string Name { get; }

    public virtual bool IsExact => true;

    /// <summary>Whether it finds the distribution of the wait, and so percentiles and shares within a limit.</summary>
    public virtual bool GivesPercentiles => true;

    protected abstract Traits Supported { get; }

    /// <summary>Why the method does not apply, as a clause; null if it does.</summary>
    public string? Obstacle(QueueSystem system) => TraitObstacle(system) ?? OwnObstacle(system);

    /// <summary>The field that the method cannot honour, as a clause; null if there is none.</summary>
    public string? TraitObstacle(QueueSystem system)
    {
        const Traits OfWaiting = Traits.Patience | Traits.Priorities | Traits.Preemption;
        var unused = system.Has(OfWaiting) && system.Capacity == 0 ? OfWaiting : Traits.None;
        return system.FindUnsupported(Supported | unused) is var (field, problem)
            ? $"{field} {problem}, which it does not model"
            : null;
    }

    public virtual bool GivesDistribution(QueueSystem system) => true;

    /// <summary>Takes microseconds, however large the system.</summary>
    public abstract SolveCost Cost(QueueSystem system, bool percentiles);

    public abstract QueueSolution Solve(QueueSystem system, bool distribution, Work work);

    /// <summary>As <see cref="Obstacle"/>, for a system whose traits the method supports.</summary>
    protected abstract string? OwnObstacle(QueueSystem system);
}
