namespace Surrogate.Planning;

/// <summary>The fewest replicas that meet a set of targets, with any <see cref="Outage"/>.</summary>
public sealed class FleetSizing
{
    internal FleetSizing(int replicas, CountSizing found, QueueResult result, QueueResult outageResult)
    {
        Replicas = replicas;
        Found = found;
        Result = result;
        OutageResult = outageResult;
    }

    /// <summary>The count to run.</summary>
    public int Replicas { get; }

    /// <summary>How many of them the outage leaves.</summary>
    public int Survivors => Found.Count;

    /// <summary>How the fleet performs on a normal day. Its warnings include those about the count.</summary>
    public QueueResult Result { get; }

    /// <summary>How the survivors perform. With no outage, it is <see cref="Result"/>.</summary>
    public QueueResult OutageResult { get; }

    /// <summary>
    /// False where even a solver could not tell whether this count meets the targets, or one fewer misses them.
    /// </summary>
    public bool IsConfirmed => Found.IsConfirmed;

    /// <summary>
    /// What <see cref="Replicas"/> would be with one line for all, which shows what the balancer costs. It is found by
    /// shorter runs. Null where no count would do.
    /// </summary>
    public int? SharedLineReplicas { get; internal init; }

    internal bool IsSharedLineConfirmed { get; init; }

    /// <summary>Counts the survivors.</summary>
    internal CountSizing Found { get; }

    /// <summary>For a fitted system, the 95% range of the count that its traffic needs.</summary>
    internal (int Low, int High)? Range { get; init; }
}
