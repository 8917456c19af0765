namespace Surrogate.Solvers;

/// <summary>How a node of a closed network divides its capacity among those who are there.</summary>
public enum Discipline
{
    /// <summary>All share it equally.</summary>
    ProcessorSharing,

    /// <summary>The first to come share it, as many as there are servers, while the others wait.</summary>
    FirstComeFirstServed,
}

/// <summary>
/// A resource of a closed network. By default it is one server, shared equally by all who are there. Immutable.
/// </summary>
/// <param name="name">What classes and results call it.</param>
/// <param name="servers">From 1 to 1,000,000; null for as many as are needed, as for users who are thinking.</param>
/// <exception cref="InputException">The number of servers is out of range.</exception>
public sealed class ClosedNode(string name, int? servers = 1)
{
    /// <summary>What classes and results call it.</summary>
    public string Name { get; } = name ?? throw new ArgumentNullException(nameof(name));

    /// <summary>The number of servers; null for as many as are needed.</summary>
    public int? Servers { get; } = servers is { } count ? Require.Between("servers", count, 1, Limits.Servers) : null;

    /// <summary>
    /// The whole node's capacity with 1, 2, ... customers in it, in place of the busy servers. The last value repeats.
    /// </summary>
    /// <exception cref="InputException">The list is empty, or a speed is not above 0.</exception>
    public IReadOnlyList<double>? Speed
    {
        get;
        init => field = value is null ? null : ClosedRegion.CheckSpeeds(value);
    }

    /// <summary>The name of the region that it lies in, if any.</summary>
    public string? Region { get; init; }

    /// <summary>The default is processor sharing.</summary>
    public Discipline Discipline { get; init; }

    internal bool IsFirstCome => Discipline == Discipline.FirstComeFirstServed;

    internal bool HonoursPriorities => Servers == 1 && Speed is null;
}
