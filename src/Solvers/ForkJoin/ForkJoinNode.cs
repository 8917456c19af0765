namespace Surrogate.Solvers;

/// <summary>A place where jobs and their fragments are served. Immutable.</summary>
public sealed class ForkJoinNode
{
    /// <summary>Describes a node.</summary>
    /// <param name="name">What routing and branches call it.</param>
    /// <param name="service">The distribution of one visit's service.</param>
    /// <param name="servers">From 1 to 1,000,000, first come first served; null for as many as are needed.</param>
    /// <exception cref="InputException">The number of servers is out of range.</exception>
    public ForkJoinNode(string name, Distribution service, int? servers = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(service);
        Name = name;
        Service = service;
        Servers = servers is { } count ? Require.Between("servers", count, 1, Limits.Servers) : null;
    }

    /// <summary>What routing and branches call it.</summary>
    public string Name { get; }

    /// <summary>The distribution of one visit's service.</summary>
    public Distribution Service { get; }

    /// <summary>Null for as many as are needed, so that nobody waits.</summary>
    public int? Servers { get; }
}
