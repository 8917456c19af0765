using static System.TimeSpan;

namespace Surrogate.Formats;

/// <summary>What the files of a log have given so far.</summary>
internal sealed class LogCollector(bool hasSeveralFiles)
{
    public bool HasSeveralFiles => hasSeveralFiles;

    public List<LogReading> Readings { get; } = [];

    public RequestList Requests { get; } = new();

    public ClassNames Classes { get; } = new();

    public ClassNames Pools { get; } = new();

    public SkippedRows Skipped { get; } = new();

    /// <summary>The first stamp that was read, in ticks, from which the others count.</summary>
    public long? Origin { get; private set; }

    /// <summary>The sum of the measured services, in seconds.</summary>
    public double Work { get; private set; }

    /// <summary>
    /// A request that arrives <paramref name="shift"/> seconds after its stamp; with no service, it left.
    /// </summary>
    /// <exception cref="InputException">A limit is passed.</exception>
    public void Add(long stamp, double shift, double? service, int kind, double? wait)
    {
        long since = stamp - (Origin ??= stamp);
        Work += service ?? 0;
        if (
            Math.Max(Math.Abs(since) * 2.0 * NanosecondsPerTick, Math.Max(Work, Math.Abs(shift)) * RequestLog.PerSecond)
            > RequestLog.Longest
        )
        {
            throw new InputException(
                "",
                "the log passes the limit of 60 years of time, or 120 of service in all; check this row, "
                    + "--time-unit and --duration-unit"
            );
        }

        if (Requests.Count == RequestList.Most)
        {
            throw new InputException(
                "",
                $"the log is longer than the limit of {RequestList.Most} requests; take a part of it"
            );
        }

        Requests.Add(
            since * NanosecondsPerTick,
            RequestList.Nanoseconds(shift),
            service is { } seconds ? RequestList.Nanoseconds(seconds) : null,
            kind,
            wait
        );
    }
}
