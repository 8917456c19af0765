namespace Surrogate.Planning;

/// <summary>The fewest servers that meet a set of targets.</summary>
public sealed class Sizing
{
    internal Sizing(int servers, QueueResult result)
    {
        Servers = servers;
        Result = result;
    }

    /// <summary>The count.</summary>
    public int Servers { get; }

    /// <summary>How the system performs with that many. Its warnings include those about the count.</summary>
    public QueueResult Result { get; }

    /// <summary>
    /// False where even a solver could not tell whether this count meets the targets, or one fewer misses them.
    /// </summary>
    public bool IsConfirmed { get; internal init; }

    /// <summary>Null where there is no such count.</summary>
    internal Trial? OneFewer { get; init; }

    internal Trial Chosen { get; init; } = null!;

    internal Trial? OneMore { get; init; }
}
