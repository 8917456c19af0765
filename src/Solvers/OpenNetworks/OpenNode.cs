using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>What becomes of a request that meets a full buffer.</summary>
public enum WhenFull
{
    /// <summary>It is lost.</summary>
    Lose,

    /// <summary>
    /// It keeps the server that it is leaving until there is room. One from outside the network has none, and is lost.
    /// </summary>
    Block,
}

/// <summary>A node of an open network: identical servers, by default first come first served. Immutable.</summary>
public sealed class OpenNode
{
    /// <summary>Describes a node.</summary>
    /// <param name="name">What classes and results call it.</param>
    /// <param name="servers">From 1 to 1,000,000; null for as many as are needed.</param>
    /// <param name="buffer">Waiting places, from 0 to 10,000,000; null for no limit.</param>
    /// <exception cref="InputException">A value is out of range, or has no meaning beside another.</exception>
    public OpenNode(string name, int? servers = 1, int? buffer = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        Name = name;
        Servers = servers is { } count ? Between("servers", count, 1, Limits.Servers) : null;
        Buffer = buffer is { } places ? Between("buffer", places, 0, Limits.Buffer) : null;
        if (servers is null && buffer is not null)
        {
            throw new InputException(
                "buffer",
                $"{buffer} means nothing at node '{name}', whose servers are infinite; leave it out"
            );
        }
    }

    /// <summary>What classes and results call it.</summary>
    public string Name { get; }

    /// <summary>The number of servers; null for as many as are needed.</summary>
    public int? Servers { get; }

    /// <summary>Waiting places; null for no limit.</summary>
    public int? Buffer { get; }

    /// <summary>What a full buffer does. The default is to lose the request.</summary>
    /// <exception cref="InputException">It blocks, but has no buffer limit.</exception>
    public WhenFull WhenFull
    {
        get;
        init =>
            field =
                value == WhenFull.Block && Buffer is null
                    ? throw new InputException(
                        "whenFull",
                        $"node '{Name}' has no buffer limit, so it is never full; give it a buffer"
                    )
                    : value;
    }

    /// <summary>
    /// The default is first come first served. With processor sharing, all who are there are served at once, and share
    /// the servers equally, at most one each.
    /// </summary>
    /// <exception cref="InputException">It is none of the named values.</exception>
    public Discipline Discipline
    {
        get;
        init =>
            field = Enum.IsDefined(value) ? value : throw new InputException("discipline", $"{value} is no discipline");
    } = Discipline.FirstComeFirstServed;

    /// <summary>Whether requests slow each other down, which with infinite servers they never do.</summary>
    internal bool Shares => Discipline == Discipline.ProcessorSharing && Servers is not null;

    internal bool Blocks => WhenFull == WhenFull.Block;
}
