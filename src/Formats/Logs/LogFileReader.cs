using static System.TimeSpan;

namespace Surrogate.Formats;

/// <summary>Reads one file of a log. A row that is no request is skipped and counted.</summary>
internal sealed class LogFileReader
{
    private const int ReportEvery = 1 << 16;

    private readonly RowReader rows;
    private readonly LogTable whole;
    private readonly LogTable table;
    private readonly LogOptions options;
    private readonly LogCollector collector;
    private readonly RowSelection selection;
    private readonly LogLayout layout;
    private readonly StampColumn stamps;
    private readonly StampColumn? ends;
    private readonly StampColumn? begins;
    private readonly DurationColumn? services;
    private readonly DurationColumn? responses;
    private readonly DurationColumn? delays;
    private readonly WaitColumn? waits;
    private readonly int? classColumn;
    private readonly int? poolColumn;
    private readonly string? unitProof;
    private readonly List<string> doubts = [];
    private int stepsBackAnHour;
    private long? previous;

    /// <exception cref="InputException">It is no log, or its columns are unclear. The message has no place.</exception>
    public LogFileReader(RowReader rows, LogTable whole, LogFormat? format, LogOptions options, LogCollector collector)
    {
        if (whole.Header.Count == 0)
        {
            var row = whole.Sample[0];
            throw new InputException("", $"no {rows.Format.RowWord} can be read; of number {row.Number}, {row.Flaw}");
        }

        this.rows = rows;
        this.whole = whole;
        this.options = options;
        this.collector = collector;
        selection = new(whole, format, options);
        var trial = new RowSelection(whole, format, options);
        table = whole.Keeping(row => trial.Judge(row, out bool isAbandoned) is null && !isAbandoned);
        if (format is not { Stamps.Length: > 0 })
        {
            doubts.AddRange([.. IntervalCheck.Run(table, options), .. RowKindCheck.Run(table, options)]);
        }

        layout = new(table, format, options);
        stamps = layout.Stamps(layout.Stamp);
        if (layout.Duration is { } duration)
        {
            double? unit = options.DurationUnit ?? DurationColumn.StatedUnit(table, format, duration);
            if (unit is null && UnitEvidence.Find(table, layout) is var (shown, proof))
            {
                unit = shown;
                unitProof = proof;
            }

            services = new(table, duration, unit);
        }
        else
        {
            ends = layout.Stamps(layout.End!.Value);
            begins = layout.Began is { } began && began != layout.Time ? layout.Stamps(began) : null;
        }

        DurationColumn? Own(int? column) =>
            column is { } at && at != layout.Duration
                ? new(table, at, DurationColumn.StatedUnit(table, format, at))
                : null;

        responses = Own(layout.Response);
        delays = Own(layout.Find(format?.Delay));
        waits = layout.Wait is null ? null : new(table, layout, options, services);
        poolColumn = layout.Find(format?.Pool);

        // A short file may not show the classes that the first did.
        classColumn =
            collector.Readings is [var first, ..] && !layout.ClassesAreMeant
                ? layout.Find(first.ClassColumn)
                : layout.Class;
    }

    /// <exception cref="InputException">
    /// A value is ambiguous, or a limit is passed. The message has the place.
    /// </exception>
    public LogReading Read(Action<double> report, CancellationToken token)
    {
        var row = new LogRow(rows);
        for (long count = 0; rows.Read(); count++)
        {
            if (count % ReportEvery == 0)
            {
                token.ThrowIfCancellationRequested();
                report(rows.Share);
            }

            try
            {
                Take(row);
            }
            catch (InputException error)
            {
                throw error.At(rows.Place);
            }
        }

        return Describe();
    }

    private void Take(LogRow row)
    {
        if (rows.Flaw is { } flaw)
        {
            Skip(flaw, isFault: flaw != LineRows.OtherMessage);
        }
        else if (selection.Judge(row, out bool isAbandoned) is { } rule)
        {
            if (Skip(rule.Reason, isFault: false) && rule.AbandonedIf?.Invoke(whole) is { } condition)
            {
                collector.Skipped.AbandonedIf.Add(condition);
            }
        }
        else if (!stamps.TryRead(row, out long stamp))
        {
            Skip("no readable time", isFault: true, layout.Stamp);
        }
        else if (isAbandoned)
        {
            Add(row, stamp, null);
        }
        else if (Service(row, stamp) is var service && service >= 0)
        {
            Add(row, stamp, service);
        }
        else if (layout.OwnService is not null && row[layout.Duration].IsAbsent())
        {
            Skip("no duration", isFault: false, layout.Duration);
        }
        else
        {
            Skip(
                service is null ? "no readable duration" : "a negative duration",
                isFault: true,
                layout.Duration ?? layout.End
            );
        }
    }

    // True for the first row with this reason.
    private bool Skip(string reason, bool isFault, int? column = null)
    {
        if (collector.Skipped.TryCount(reason))
        {
            return false;
        }

        string place = collector.HasSeveralFiles ? rows.Place : $"{rows.Format.RowWord} {rows.Number}";
        string value = column is { } at ? $", where {table.Describe(at)} is {Wording.Quote(rows[at].ToString())}" : "";
        collector.Skipped.AddFirst(reason, place + value, isFault);
        return true;
    }

    private void Add(LogRow row, long stamp, double? service)
    {
        stepsBackAnHour += stamps.IsLocal && previous - stamp is > 50 * TicksPerMinute and <= TicksPerHour ? 1 : 0;
        previous = stamp;
        double? wait = waits?.Read(row, stamp, isAbandoned: service is null);
        double shift = layout.Time is null ? -TimeBeforeEnd(row, service, wait) : Math.Max(0, delays?.Read(row) ?? 0);
        if (poolColumn is { } pool && !row[pool].IsAbsent())
        {
            collector.Pools.NumberOf(row[pool]);
        }

        int kind = collector.Classes.NumberOf(row[classColumn]);
        if (collector.Classes.Overflowed && layout.ClassesAreMeant)
        {
            throw new InputException(
                "--class",
                $"{table.Describe(layout.Class!.Value)} has more than the limit of {Limits.Classes} "
                    + $"different values; name another column, or {LogOptions.NoClass}"
            );
        }

        collector.Add(stamp, shift, service, kind, wait);
    }

    // The whole response lies before a stamp that marks the end, even if only a part of it is service.
    private double TimeBeforeEnd(LogRow row, double? service, double? wait)
    {
        double? total = responses?.Read(row) ?? (layout.IncludesWaiting ? service ?? services!.Read(row) : null);
        return Math.Max(0, total ?? (service ?? 0) + (layout.WaitIsStamp ? 0 : wait ?? 0));
    }

    private double? Service(LogRow row, long stamp) =>
        services is not null ? services.Read(row)
        : begins is not null && !begins.TryRead(row, out stamp) ? null
        : ends!.SecondsSince(row, stamp);

    private LogReading Describe()
    {
        string pattern = stamps.DayPattern is { } digits ? $" ({digits})" : "";
        string stamp =
            (layout.Day is { } day ? $"{table.Describe(day)}{pattern} and " : "")
            + table.Describe(layout.Stamp)
            + (stamps.Numbers is { } numbers ? $" ({numbers})" : "")
            + (delays is null ? "" : $" plus {table.Describe(delays.Column)}");
        return new(rows.Source, layout.Format)
        {
            Stamp = stamp,
            StampIsEnd = layout.Time is null,
            StampUnitIsAssumed = stamps.UnitIsAssumed,
            StampsAreWhole = stamps.Numbers is not null && table.IsWhole(layout.Stamp),
            StampsAreDated = previous is { } last ? StampColumn.IsDated(last) : null,
            StampsAreLocal = stamps.IsLocal,
            FirstOffset = stamps.FirstOffset,
            OpenDate = stamps.OpenDate,
            StepsBackAnHour = stepsBackAnHour,
            Service =
                services?.ToString()
                ?? $"from {table.Describe(layout.Began ?? layout.Stamp)} to {table.Describe(layout.End!.Value)}",
            ServiceColumn = layout.Duration is { } column ? table.Header[column] : null,
            ServiceUnit = services is { IsBare: true } ? services.Unit : null,
            ServiceUnitIsAssumed = services is { IsBare: true, Unit: null },
            UnitProof = unitProof,
            IncludesWaiting = layout.IncludesWaiting,
            Wait = waits?.ToString(),
            WaitColumn = layout.Wait is { } waited ? table.Header[waited] : null,
            ClassColumn = classColumn is { } named ? table.Header[named] : null,
            Class = classColumn is { } described ? table.Describe(described) : null,
            ClassesAreMeant = layout.ClassesAreMeant,
            PoolColumn = options.Class is null && poolColumn is { } pool ? table.Header[pool] : null,
            Doubts = doubts,
        };
    }
}
