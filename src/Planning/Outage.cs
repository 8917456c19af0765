using static Surrogate.Solvers.Require;

namespace Surrogate.Planning;

/// <summary>The replicas that a fleet must be able to lose, while all its traffic goes to the others.</summary>
public sealed record Outage
{
    internal const int MostSpare = 1000;

    internal static readonly Outage None = new();

    /// <summary>
    /// The replicas are spread evenly over this many zones, from 2 to 10,000, and the largest is lost. The default,
    /// null, loses no zone.
    /// </summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public int? Zones
    {
        get;
        init => field = value is { } count ? Between("zones", count, 2, Limits.Replicas) : null;
    }

    /// <summary>This many are lost, besides any zone. From 0, the default, to 1,000.</summary>
    /// <exception cref="InputException">It is out of range.</exception>
    public int Spare
    {
        get;
        init => field = Between("spare", value, 0, MostSpare);
    }

    /// <summary>Below 1 where none is left.</summary>
    internal int Survivors(int replicas) =>
        replicas - (Zones is { } zones ? (replicas + zones - 1) / zones : 0) - Spare;

    /// <summary>The fewest replicas of which so many are left.</summary>
    internal int Needed(int survivors) =>
        CountSearch.First(survivors, 2 * Limits.Replicas, replicas => Survivors(replicas) >= survivors).Count;

    /// <summary>Such as "one zone of 3 and 1 more replica".</summary>
    internal string Describe()
    {
        string replicas = Spare == 1 ? "replica" : "replicas";
        return Zones is null ? $"{Spare} {replicas}"
            : Spare == 0 ? $"one zone of {Zones}"
            : $"one zone of {Zones} and {Spare} more {replicas}";
    }
}
