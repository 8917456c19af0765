using static System.TimeSpan;

namespace Surrogate.Formats;

/// <summary>Reads a log with a row per request. A row that is no completed request is skipped and counted.</summary>
internal sealed class LogReader
{
    private const int ReportEvery = 1 << 16;
    private const string NoTime = "no readable time";
    private const string NoDuration = "no readable duration";
    private const string Negative = "a negative duration";

    private readonly RowReader rows;
    private readonly LogOptions options;
    private readonly LogLayout layout;
    private readonly StampColumn stamps;
    private readonly StampColumn? ends;
    private readonly StampColumn? begins;
    private readonly RequestList requests = new();
    private readonly ClassNames classes = new();
    private readonly ClassNames pools = new();
    private readonly LogNotes notes;
    private long? origin;
    private long previous;
    private double work;

    private LogReader(RowReader rows, LogOptions options)
    {
        this.rows = rows;
        this.options = options;
        layout = Placed(() =>
            rows.Sample.Count > 0 ? new LogLayout(rows, options) : throw new InputException("", "it holds no requests")
        );
        StampColumn Column(int column) => new(rows, column, layout.Day, options.TimeUnit);
        stamps = Column(layout.Stamp);
        ends = layout.Duration is null ? Column(layout.End!.Value) : null;
        begins = layout.Began is { } began && began != layout.Time ? Column(began) : null;
        notes = new(rows, layout, options);
    }

    /// <param name="stream">In any format that <see cref="RowReader"/> reads, or a server's own. Left open.</param>
    /// <param name="source">What messages call it.</param>
    /// <param name="options">What the user says of it.</param>
    /// <param name="progress">Told the share that has been read.</param>
    /// <param name="token">Stops the reading.</param>
    /// <exception cref="InputException">It is no log, or a value is ambiguous.</exception>
    public static LoadedLog Read(
        Stream stream,
        string source,
        LogOptions options,
        IProgress<double>? progress = null,
        CancellationToken token = default
    )
    {
        var remarks = new List<string>();
        using var rows = RowReader.Open(stream, source, options.Table, remarks.Add, AccessLogRows.Recognise);
        var reader = new LogReader(rows, options);
        for (long count = 0; rows.Read(); count++)
        {
            if (count % ReportEvery == 0)
            {
                token.ThrowIfCancellationRequested();
                progress?.Report(rows.Share);
            }

            try
            {
                reader.TakeRow();
            }
            catch (InputException error)
            {
                throw error.At(rows.Place);
            }
        }

        return reader.Placed(() => reader.Finish(remarks));
    }

    private T Placed<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error)
        {
            throw error.At(rows.Source);
        }
    }

    private void TakeRow()
    {
        if (rows.Flaw is { } flaw)
        {
            notes.Skip(flaw, isFault: true);
        }
        else if (layout.Dialect?.Unfinished() is { } unfinished)
        {
            notes.Skip(unfinished, isFault: false);
        }
        else if (!stamps.TryRead(out long stamp))
        {
            notes.Skip(NoTime, isFault: true, layout.Stamp);
        }
        else if (Service(stamp) is var service && service is not >= 0)
        {
            notes.Skip(service is null ? NoDuration : Negative, isFault: true, layout.Duration ?? layout.End);
        }
        else
        {
            Add(stamp, service.Value);
        }
    }

    private void Add(long stamp, double service)
    {
        origin ??= stamp;
        work += service;
        if (
            Math.Max(Math.Abs(stamp - origin.Value) * 2.0 * NanosecondsPerTick, work * RequestLog.PerSecond)
            > RequestLog.Longest
        )
        {
            throw new InputException(
                "",
                "the log passes the limit of 60 years of time, or 120 of service in all; check this row and the units"
            );
        }

        if (requests.Count == RequestList.Most)
        {
            throw new InputException(
                "",
                $"the log is longer than the limit of {RequestList.Most} requests; take a part of it"
            );
        }

        notes.StepsBackAnHour +=
            stamps.IsLocal && previous - stamp is > 50 * TicksPerMinute and <= TicksPerHour ? 1 : 0;
        previous = stamp;

        // Where the stamp is the end, the whole response lies before it, even if only a part of that is service.
        double shift =
            layout.Time is null
                ? -(layout.Dialect is { StampIsEnd: true } own ? Seconds(own.Duration) ?? service : service)
            : layout.Dialect?.Delay is { } delay ? Math.Max(0, Seconds(delay) ?? 0)
            : 0;
        if (layout.Dialect?.Pool is { } pool)
        {
            pools.NumberOf(rows[pool]);
        }

        int kind = layout.Class is { } column && !classes.Overflowed ? classes.NumberOf(rows[column]) : 0;
        if (classes.Overflowed && layout.ClassesAreMeant)
        {
            throw new InputException(
                "--class",
                $"{layout.Describe(layout.Class!.Value)} has more than the limit of {Limits.Classes} "
                    + $"different values; name another column, or {LogOptions.NoClass}"
            );
        }

        requests.Add(
            (stamp - origin.Value) * NanosecondsPerTick,
            RequestList.Nanoseconds(shift),
            RequestList.Nanoseconds(service),
            kind
        );
    }

    private double? Service(long stamp)
    {
        if (ends is null)
        {
            return Seconds(layout.Duration!.Value);
        }

        if (!ends.TryRead(out long end) || (begins is not null && !begins.TryRead(out stamp)))
        {
            return null;
        }

        // With times of day, an end before its start is past midnight.
        bool wraps =
            stamp - end > TicksPerDay / 2
            && ends.Numbers is null
            && (layout.Day is not null || stamp < 366 * TicksPerDay);
        return (double)(end - stamp + (wraps ? TicksPerDay : 0)) / TicksPerSecond;
    }

    private double? Seconds(int column)
    {
        var cell = rows[column];
        return rows.Values.TryNumber(cell, column, out double number) ? number * (layout.DurationUnit ?? 1)
            : rows.Values.TryDuration(
                cell,
                column,
                out double seconds,
                layout.DurationUnit is 1 or 60 ? options.DurationUnit : null
            )
                ? seconds
            : null;
    }

    private LoadedLog Finish(List<string> remarks)
    {
        notes.RequireMostRead(requests.Count);
        if (work == 0)
        {
            throw new InputException("", "every duration is 0; name a column with finer ones with --duration");
        }

        var (ranked, positions) =
            layout.Class is null || classes.Overflowed
                ? ([new(null, 0)], new byte[Limits.Classes])
                : classes.Rank(options.Priority);
        var log = requests.ToLog(ranked, positions, !options.KeepStamps, out long first);
        var start = new DateTime(Math.Max(0, origin!.Value + first / NanosecondsPerTick));
        var zone = start.Year > 1 ? options.Table.TimeZone : null;
        return new(
            log,
            start.AddTicks(
                zone?.GetUtcOffset(DateTime.SpecifyKind(start, DateTimeKind.Utc)).Ticks ?? stamps.FirstOffset ?? 0
            ),
            layout.ClassesAreMeant,
            [.. remarks, .. notes.Guesses(log, stamps)],
            [.. notes.Caveats(log, requests, pools.Names)]
        );
    }
}
