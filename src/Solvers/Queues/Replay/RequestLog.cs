namespace Surrogate.Solvers;

/// <summary>
/// Requests in order of arrival. Times are whole nanoseconds, so that a service which ends as another request arrives
/// is never late by a rounding error. Immutable.
/// </summary>
internal sealed class RequestLog
{
    public const double PerSecond = 1e9;

    /// <summary>The most nanoseconds that a log may span, and that its services may sum to: over a century.</summary>
    public const double Longest = 4e18;

    private readonly ReadOnlyMemory<long> arrivals;
    private readonly ReadOnlyMemory<long> services;
    private readonly ReadOnlyMemory<byte> classes;

    /// <param name="arrivals">Rising; at least one.</param>
    /// <param name="services">0 or more.</param>
    /// <param name="classes">Each request's position in <paramref name="logClasses"/>.</param>
    /// <param name="logClasses">In order of rank.</param>
    public RequestLog(
        ReadOnlyMemory<long> arrivals,
        ReadOnlyMemory<long> services,
        ReadOnlyMemory<byte> classes,
        IReadOnlyList<LogClass> logClasses
    )
    {
        this.arrivals = arrivals;
        this.services = services;
        this.classes = classes;
        Classes = logClasses;
        foreach (long service in services.Span)
        {
            Work += service / PerSecond;
        }
    }

    public int Count => arrivals.Length;

    public ReadOnlySpan<long> Arrivals => arrivals.Span;

    /// <summary>
    /// For a request that left unserved, one drawn from its class. <see cref="Served"/> has none such.
    /// </summary>
    public ReadOnlySpan<long> Services => services.Span;

    /// <summary>Whether each request left unserved. Empty where the log does not say.</summary>
    public ReadOnlyMemory<bool> Abandoned { get; init; }

    /// <summary>
    /// Each request's wait as the log has it, until it was served or left: in seconds, or NaN where it has none. Empty
    /// where the log holds no waits.
    /// </summary>
    public ReadOnlyMemory<double> MeasuredWaits { get; init; }

    public ReadOnlySpan<byte> ClassOf => classes.Span;

    public IReadOnlyList<LogClass> Classes { get; }

    /// <summary>The sum of the services, in seconds.</summary>
    public double Work { get; }

    public double MeanService => Work / Count;

    /// <summary>From the first arrival to the last.</summary>
    public double Seconds => (Arrivals[^1] - Arrivals[0]) / PerSecond;

    /// <summary>One over the mean gap; 0 where all arrive at once.</summary>
    public double Rate => Seconds > 0 ? (Count - 1) / Seconds : 0;

    /// <summary>How many servers the requests keep busy on average.</summary>
    public double OfferedLoad => Rate * MeanService;

    /// <summary>The position of the first request that arrives at or after <paramref name="time"/>.</summary>
    public int CountBefore(long time)
    {
        var low = 0;
        var high = Count;
        while (low < high)
        {
            int middle = low + (high - low) / 2;
            (low, high) = Arrivals[middle] < time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The requests in each of so many equal parts of the log's time.</summary>
    public double[] CountsPerWindow(int windows)
    {
        double[] counts = new double[windows];
        for (int window = 0, before = 0; window < windows; window++)
        {
            int upTo =
                window == windows - 1
                    ? Count
                    : CountBefore(Arrivals[0] + (long)(Seconds * PerSecond * (window + 1) / windows));
            counts[window] = upTo - before;
            before = upTo;
        }

        return counts;
    }

    public bool IsAbandoned(int request) => !Abandoned.IsEmpty && Abandoned.Span[request];

    /// <summary>The requests whose services were measured; null if there are none.</summary>
    public RequestLog? Served()
    {
        if (!Abandoned.Span.Contains(true))
        {
            return this;
        }

        int[] kept = [.. Enumerable.Range(0, Count).Where(request => !IsAbandoned(request))];
        T[] Kept<T>(ReadOnlyMemory<T> all) => all.IsEmpty ? [] : Array.ConvertAll(kept, request => all.Span[request]);

        return kept.Length == 0
            ? null
            : new(Kept(arrivals), Kept(services), Kept(classes), Classes) { MeasuredWaits = Kept(MeasuredWaits) };
    }

    public RequestLog Slice(Range range) =>
        new(arrivals[range], services[range], classes[range], Classes)
        {
            Abandoned = Abandoned.IsEmpty ? default : Abandoned[range],
            MeasuredWaits = MeasuredWaits.IsEmpty ? default : MeasuredWaits[range],
        };

    /// <summary>The same requests as one class, first come first served.</summary>
    public RequestLog Pooled() => Classes is [{ Name: null }] ? this : WithClasses(new byte[Count], [new(null, 0)]);

    private RequestLog WithClasses(ReadOnlyMemory<byte> classOf, IReadOnlyList<LogClass> logClasses) =>
        new(arrivals, services, classOf, logClasses) { Abandoned = Abandoned, MeasuredWaits = MeasuredWaits };
}

/// <param name="Name">Null where the log has no classes.</param>
/// <param name="Rank">From 0, which is served first. Classes of one rank share a line.</param>
internal sealed record LogClass(string? Name, int Rank);
