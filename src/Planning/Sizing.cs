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

    internal CountSizing Found { get; }
}
