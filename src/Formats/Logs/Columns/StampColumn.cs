using static System.TimeSpan;

namespace Surrogate.Formats;

/// <summary>
/// Reads a column of time stamps as ticks on one clock: dates in any zone, times of day, epochs or plain offsets.
/// </summary>
internal sealed class StampColumn
{
    private const double LeastEpoch = 1e8;
    private const double EpochRange = 100;

    // A spreadsheet's numbers for the years 2000 to 2050.
    public const double FirstSerial = 36526;
    public const double LastSerial = 54789;

    private static readonly TimeUnit[] EpochUnits =
    [
        TimeUnit.Second,
        TimeUnit.Millisecond,
        TimeUnit.Microsecond,
        TimeUnit.Nanosecond,
    ];

    private readonly LogTable table;
    private readonly int column;
    private readonly int? dayColumn;
    private readonly CompactDays? compactDays;
    private readonly TimeUnit unit = TimeUnit.Second;
    private readonly long origin;
    private readonly bool isEpoch;
    private readonly bool passesMidnight;
    private DateOrder? order;
    private (string Text, int Day, int Month)? open;
    private bool? zoned;
    private long? previous;

    /// <param name="table">The log.</param>
    /// <param name="column">The stamps.</param>
    /// <param name="dayColumn">Their dates, where they are times of day.</param>
    /// <param name="given">The unit of bare numbers.</param>
    public StampColumn(LogTable table, int column, int? dayColumn, TimeUnit? given)
    {
        this.table = table;
        this.column = column;
        this.dayColumn = dayColumn;
        compactDays = dayColumn is { } days ? CompactDays.Of(table, days) : null;
        order =
            table.Options.DateOrder
            ?? table
                .Sample.Select(row => OrderShown(row[dayColumn ?? column]))
                .FirstOrDefault(shown => shown is not null);
        long[] times =
        [
            .. table.Sample.Select(row => TryParts(row[column], out var stamp) ? stamp.TimeOfDay : null).OfType<long>(),
        ];
        var stepsBack = times.Zip(times.Skip(1), (before, after) => (before - after + TicksPerDay) % TicksPerDay);
        passesMidnight = stepsBack.Count(step => step is > TicksPerHour and < TicksPerDay / 2) <= times.Length / 100;
        double[] numbers = [.. table.Numbers(column).Order()];
        if (2 * numbers.Length <= table.Sample.Count(row => !row[column].IsEmpty))
        {
            return;
        }

        double typical = numbers[numbers.Length / 2];

        // nginx's $msec holds seconds.
        var stated =
            given ?? (HeaderRow.Key(table.Header[column]) == "msec" ? null : ColumnNames.Unit(table.Header[column]));
        if (stated is null && numbers[0] >= FirstSerial && numbers[^1] <= LastSerial && numbers[^1] - numbers[0] < 400)
        {
            throw new InputException(
                table.Header[column],
                $"{Require.Show(typical)} is ambiguous; give --time-unit d if it is a "
                    + "spreadsheet's date, or --time-unit s if it is seconds"
            );
        }

        unit =
            stated
            ?? Array.Find(EpochUnits, each => IsEpoch(typical, each))
            ?? (
                typical < LeastEpoch
                    ? unit
                    : throw new InputException(
                        table.Header[column],
                        $"{Require.Show(typical)} is no date in any usual unit since 1970; give --time-unit"
                    )
            );
        isEpoch = IsEpoch(typical, unit);
        origin =
            isEpoch ? DateTime.UnixEpoch.Ticks
            : unit == TimeUnit.Day && typical >= FirstSerial ? new DateTime(1899, 12, 30).Ticks
            : 0;
        Numbers = $"in {unit.Symbol}{(isEpoch ? " since 1970" : "")}";
        UnitIsAssumed = stated is null && !isEpoch;
    }

    /// <summary>How bare numbers are read; null where the stamps are not numbers.</summary>
    public string? Numbers { get; }

    /// <summary>Whether they are numbers that nothing gives a unit, and so are read as seconds.</summary>
    public bool UnitIsAssumed { get; }

    /// <summary>How dates that are bare digits are read, such as <c>YYMMDD</c>.</summary>
    public string? DayPattern => compactDays?.Pattern;

    /// <summary>What the last stamp's zone adds to UTC, in ticks; null where it has none.</summary>
    public long? LastOffset { get; private set; }

    /// <summary>The first date, if nothing has shown whether its day or its month comes first.</summary>
    public string? OpenDate => order is null ? open?.Text : null;

    /// <summary>Whether the stamps are a local clock's, in no known zone.</summary>
    public bool IsLocal => zoned == false && table.Options.TimeZone is null;

    /// <summary>What the first stamp's zone adds to UTC, in ticks.</summary>
    public long? FirstOffset { get; private set; }

    /// <exception cref="InputException">The stamp is ambiguous.</exception>
    public bool TryRead(LogRow row, out long ticks)
    {
        var cell = row[column];
        ticks = 0;
        if (Numbers is not null)
        {
            return table.Values.TryNumber(cell, column, out double number) && TryNumber(number, out ticks);
        }

        if (!TryParts(cell, out var stamp) || stamp.TimeOfDay is not { } time)
        {
            return false;
        }

        var date = stamp;
        cell = row[dayColumn ?? column];
        bool hasDate = dayColumn is null || (compactDays?.TryRead(cell, out date) ?? TryParts(cell, out date));
        if (!hasDate || !TryDay(date, cell, out long day))
        {
            return false;
        }

        // Where the rows are roughly in order, a time of day lies on the day that is nearest to the row before.
        ticks =
            date.Year > 0
                ? ToUniversal(day + time, stamp.Offset, cell)
                : time
                    + (
                        passesMidnight
                            ? Math.Max(0, (previous ?? time) - time + TicksPerDay / 2) / TicksPerDay * TicksPerDay
                            : 0
                    );
        previous = ticks;
        return true;
    }

    /// <summary>
    /// A stamp or a date among the first rows, or null. An ambiguous one is refused only where it is used.
    /// </summary>
    public long? Peek(KeptRow row)
    {
        try
        {
            return TryRead(new(row), out long ticks) || TryReadDay(new(row), out ticks) ? ticks : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The seconds from an earlier stamp to this row's; null where it has none.</summary>
    /// <exception cref="InputException">The stamp is ambiguous.</exception>
    public double? SecondsSince(LogRow row, long start)
    {
        if (!TryRead(row, out long end))
        {
            return null;
        }

        // With times of day, an end before its start is past midnight.
        bool wraps = start - end > TicksPerDay / 2 && Numbers is null && (dayColumn is not null || !IsDated(start));
        return (double)(end - start + (wraps ? TicksPerDay : 0)) / TicksPerSecond;
    }

    /// <summary>Whether a stamp is on the calendar, rather than a time of day or an offset from some origin.</summary>
    public static bool IsDated(long ticks) => ticks > new DateTime(1800, 1, 1).Ticks;

    /// <summary>Reads a cell that holds a date and no time.</summary>
    /// <exception cref="InputException">The date is ambiguous.</exception>
    public bool TryReadDay(LogRow row, out long ticks)
    {
        ticks = 0;
        return TryParts(row[column], out var date) && date.Year > 0 && TryDay(date, row[column], out ticks);
    }

    public static bool TryParts(Cell cell, out DateText date)
    {
        date = cell.Kind switch
        {
            CellKind.Date => new()
            {
                Year = cell.Date.Year,
                Month = cell.Date.Month,
                Day = cell.Date.Day,
                TimeOfDay = cell.Date.TimeOfDay.Ticks,
                Offset = cell.Date.Kind == DateTimeKind.Utc ? 0 : null,
            },
            CellKind.Clock => new() { TimeOfDay = (long)Math.Round(cell.Number * TicksPerSecond) },
            _ => default,
        };
        return cell.Kind is CellKind.Date or CellKind.Clock
            || (cell.Kind == CellKind.Text && DateText.TryParse(cell.Text, out date));
    }

    /// <summary>Whether a number is a date from 1973 to 2286 in some usual unit.</summary>
    public static bool IsEpoch(double number) => Array.Exists(EpochUnits, unit => IsEpoch(number, unit));

    private static bool IsEpoch(double number, TimeUnit unit) =>
        number * unit.Nanoseconds / 1e9 is >= LeastEpoch and < LeastEpoch * EpochRange;

    private static DateOrder? OrderShown(Cell cell) => TryParts(cell, out var date) ? OrderShown(date) : null;

    private static DateOrder? OrderShown(DateText date) =>
        !date.IsOpen ? null
        : date.Day > 12 ? DateOrder.DayFirst
        : date.Month > 12 ? DateOrder.MonthFirst
        : null;

    private bool TryNumber(double number, out long ticks)
    {
        // A double holds an epoch to a microsecond, and a spreadsheet's date to a millisecond; finer digits are noise.
        long grain =
            origin == 0 ? 1
            : isEpoch ? TicksPerMicrosecond
            : TicksPerMillisecond;
        double grains = Math.Round(number * (unit.Nanoseconds / NanosecondsPerTick / grain));
        ticks = origin + (long)grains * grain;
        return isEpoch ? IsEpoch(number, unit) : Math.Abs(grains * grain) * NanosecondsPerTick < RequestLog.Longest;
    }

    private bool TryDay(DateText date, Cell cell, out long ticks)
    {
        if (date.IsOpen && order is null)
        {
            // Within one day the order moves no figure. It is taken as day first, and a second day must bear that out.
            open ??= (cell.ToString(), date.Day, date.Month);
            if (
                (date.Day, date.Month) != (open.Value.Day, open.Value.Month)
                && (order = OrderShown(date)) != DateOrder.DayFirst
            )
            {
                throw new InputException(
                    "",
                    $"{Wording.Quote(open.Value.Text)} and {Wording.Quote(cell.ToString())} could start with "
                        + "the day or the month; give --date-order dmy or --date-order mdy"
                );
            }
        }

        var (day, month) =
            date.IsOpen && order == DateOrder.MonthFirst ? (date.Month, date.Day) : (date.Day, date.Month);
        if (month > 12 && date.IsOpen && day <= 12)
        {
            throw new InputException(
                "",
                $"{Wording.Quote(cell.ToString())} has no month {month}; write every date in one order, "
                    + "and give that as --date-order"
            );
        }

        bool isReal =
            date.Year is > 1900 and < 2200
            && month is >= 1 and <= 12
            && day >= 1
            && day <= DateTime.DaysInMonth(date.Year, month);
        ticks = isReal ? new DateTime(date.Year, month, day).Ticks : 0;
        return isReal || date.Year == 0;
    }

    private long ToUniversal(long local, long? offset, Cell cell)
    {
        var zone = table.Options.TimeZone;
        if ((zoned ??= offset is not null) != offset is not null && zone is null)
        {
            throw new InputException(
                "",
                $"{Wording.Quote(cell.ToString())} names {(offset is null ? "no" : "a")} time zone, unlike the "
                    + "stamps before it; give --time-zone for those that name none"
            );
        }

        offset ??= zone?.OffsetOf(local, near: previous ?? 0);
        FirstOffset ??= offset;
        LastOffset = offset;
        return local - (offset ?? 0);
    }
}
