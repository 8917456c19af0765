namespace Surrogate.Solvers;

/// <summary>
/// What one batch of a queue's simulation saw. Arrivals count when they come, and waits when service starts.
/// </summary>
internal sealed class QueueTally(IReadOnlyList<TimeBuckets> buckets, TimeBuckets? waitBuckets)
{
    /// <summary>
    /// The surprises of gaps and of services, plain and weighted by the root of the queue that they met.
    /// </summary>
    public const int ControlCount = 4;

    public ClassCounts[] Classes { get; } = new ClassCounts[buckets.Count];

    /// <summary>Each class's histogram of response times, or of waits where the model counts those.</summary>
    public uint[][] Times { get; } = [.. buckets.Select(layout => new uint[layout.Count])];

    /// <summary>Each class's histogram of waits, where the model needs it beside that of responses.</summary>
    public uint[][] Waits { get; } = waitBuckets is { } layout ? [.. buckets.Select(_ => new uint[layout.Count])] : [];

    /// <summary>For each class, the time in service that sharing a speed has added.</summary>
    public double[] Slowdowns { get; } = new double[buckets.Count];

    /// <summary>Each class's requests that missed a limit or left.</summary>
    public ClassMisses[] Misses { get; } = new ClassMisses[buckets.Count];

    public double[] Controls { get; } = new double[ControlCount];

    /// <summary>Arrivals who found every server busy.</summary>
    public long FoundBusy { get; set; }

    /// <summary>Those of them who also found the buffer full.</summary>
    public long FoundFull { get; set; }
}

/// <param name="Arrivals">All who came.</param>
/// <param name="Lost">Those who did not join.</param>
/// <param name="Delayed">Those who started after a wait.</param>
/// <param name="Wait">The sum of their waits.</param>
internal record struct ClassCounts(long Arrivals, long Lost, long Delayed, double Wait);

/// <param name="StartedLate">Those who were served after a wait beyond its limit.</param>
/// <param name="EndedLate">Those whose response was beyond its limit.</param>
/// <param name="Left">Those whose patience ran out.</param>
/// <param name="WaitOfLeft">The sum of their waits.</param>
internal record struct ClassMisses(long StartedLate, long EndedLate, long Left, double WaitOfLeft);
