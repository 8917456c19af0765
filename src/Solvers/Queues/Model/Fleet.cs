namespace Surrogate.Solvers;

/// <summary>
/// How many copies of a queue there are, how requests are spread over them, and how each shares its speed. A queue's
/// servers and buffer are each replica's; its rates and results are the whole fleet's.
/// </summary>
public sealed record Fleet
{
    /// <summary>With a <see cref="Speed"/>, this many servers stand for no limit on the threads.</summary>
    public const int NoThreadLimit = Limits.Servers;

    internal static readonly Fleet Single = new();

    /// <summary>From 1, the default, to 10,000.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public int Replicas
    {
        get;
        init => field = Require.Between("replicas", value, 1, Limits.Replicas);
    } = 1;

    /// <summary>Chooses each request's replica. It stays there, and is lost if that buffer is full.</summary>
    /// <exception cref="InputException">It is none of the named values.</exception>
    public Balancer Balancer
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new InputException("balancer", $"{value} is no balancer");
    }

    /// <summary>
    /// The speed that a replica's requests in service share. Its servers are then its thread limit, and a service is
    /// the time that a request takes alone. The default, null, gives each server a speed of its own.
    /// </summary>
    public SharedSpeed? Speed { get; init; }

    /// <summary>
    /// Whether a request that finds no free server interrupts the latest arrival of the lowest priority below its own.
    /// That one resumes from the head of its line, and its time put aside counts as waiting.
    /// </summary>
    public bool Preemptive { get; init; }
}

/// <summary>How a <see cref="Fleet"/> chooses a replica.</summary>
public enum Balancer
{
    /// <summary>Each in turn.</summary>
    RoundRobin,

    /// <summary>Any, with equal probability.</summary>
    Random,

    /// <summary>The one with the fewest requests present, with ties settled at random.</summary>
    LeastConnections,

    /// <summary>The emptier of two different ones that are chosen at random.</summary>
    TwoChoices,

    /// <summary>All replicas take from one line, whose buffer is the sum of theirs.</summary>
    Shared,
}
