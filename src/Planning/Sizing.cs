namespace Surrogate.Planning;

/// <summary>The fewest servers that meet a set of targets.</summary>
public sealed class Sizing
{
    internal Sizing(CountSizing found, QueueResult result)
    {
        Found = found;
        Result = result;
    }

    /// <summary>The count.</summary>
    public int Servers => Found.Count;

    /// <summary>How the system performs with that many. Its warnings include those about the count.</summary>
    public QueueResult Result { get; }

    /// <summary>
    /// False where even a solver could not tell whether this count meets the targets, or one fewer misses them.
    /// </summary>
    public bool IsConfirmed => Found.IsConfirmed;

    /// <summary>
    /// With a <see cref="Fleet.Speed"/>, where more threads can be worse: the limit that leaves the most room.
    /// </summary>
    public int? BestServers => Threads?.Best;

    internal CountSizing Found { get; }

    internal ThreadLimits? Threads { get; init; }

    /// <summary>From a log or a system fitted to one, the 95% range of the count that its traffic needs.</summary>
    internal (int Low, int High)? Range { get; init; }

    /// <summary>Where the count is to do for a share of a log's like, the fewest that do for the log itself.</summary>
    internal int? FewestForLog { get; init; }
}
