namespace Surrogate.Planning;

/// <summary>The most load that a system's servers can take and still meet a set of targets.</summary>
public sealed class Headroom
{
    internal Headroom(double loadFactor, QueueResult result)
    {
        LoadFactor = loadFactor;
        Result = result;
    }

    /// <summary>What all rates can be multiplied by; below 1 where the system misses the targets as it is.</summary>
    public double LoadFactor { get; }

    /// <summary>How the system performs at that load. Its warnings include those about the factor.</summary>
    public QueueResult Result { get; }

    /// <summary>
    /// From a factor that was shown to meet the targets, or 0, to one that was shown to miss them, or infinity.
    /// </summary>
    public Interval Bounds { get; internal init; }

    /// <summary>Whether the <see cref="Bounds"/> lie within 5% of each other.</summary>
    public bool IsConfirmed => Bounds.High <= 1.05 * Bounds.Low;
}
