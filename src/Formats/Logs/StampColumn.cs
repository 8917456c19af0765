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
    private const double FirstSerial = 36526;
    private const double LastSerial = 54789;

    private static readonly TimeUnit[] EpochUnits =
    [
        TimeUnit.Second,
        TimeUnit.Millisecond,
        TimeUnit.Microsecond,
        TimeUnit.Nanosecond,
    ];

    private readonly RowReader rows;
    private readonly int column;
    private readonly int? dayColumn;
    private readonly TimeUnit unit = TimeUnit.Second;
    private readonly long origin;
    private readonly bool isEpoch;
    private readonly bool passesMidnight;
    private DateOrder? order;
    private (string Text, int Day, int Month)? open;
    private bool? zoned;
    private long? previous;

    /// <param name="rows">The table.</param>
    /// <param name="column">The stamps.</param>
    /// <param name="dayColumn">Their dates, where they are times of day.</param>
    /// <param name="given">The unit of bare numbers.</param>
    public StampColumn(RowReader rows, int column, int? dayColumn, TimeUnit? given)
    {
        this.rows = rows;
        this.column = column;
        this.dayColumn = dayColumn;
        order =
            rows.Options.DateOrder
            ?? rows.Sample.Select(row => OrderShown(row[dayColumn ?? column]))
                .FirstOrDefault(shown => shown is not null);
        long[] times =
        [
            .. rows.Sample.Select(row => TryParts(row[column], out var stamp) ? stamp.TimeOfDay : null).OfType<long>(),
        ];
        var stepsBack = times.Zip(times.Skip(1), (before, after) => (before - after + TicksPerDay) % TicksPerDay);
        passesMidnight = stepsBack.Count(step => step is > TicksPerHour and < TicksPerDay / 2) <= times.Length / 100;
        double[] numbers =
        [
            .. rows.Sample.Select(row => ColumnContent.Number(rows, row[column], column)).OfType<double>().Order(),
        ];
        if (2 * numbers.Length <= rows.Sample.Count(row => !row[column].IsEmpty))
        {
            return;
        }

        double typical = numbers[numbers.Length / 2];

        // nginx's $msec holds seconds.
        var stated =
            given ?? (HeaderRow.Key(rows.Header[column]) == "msec" ? null : ColumnNames.Unit(rows.Header[column]));
        if (stated is null && numbers[0] >= FirstSerial && numbers[^1] <= LastSerial && numbers[^1] - numbers[0] < 400)
        {
            throw new InputException(
                rows.Header[column],
                $"{Require.Show(typical)} is ambiguous; give --time-unit d if it is a "
                    + "spreadsheet's date, or --time-unit s if it is seconds"
            ).At(rows.Source);
        }

        unit =
            stated
            ?? Array.Find(EpochUnits, each => IsEpoch(typical, each))
            ?? (
                typical < LeastEpoch
                    ? unit
                    : throw new InputException(
                        rows.Header[column],
                        $"{Require.Show(typical)} is no date in any usual unit since 1970; give --time-unit"
                    ).At(rows.Source)
            );
        isEpoch = IsEpoch(typical, unit);
        origin =
            isEpoch ? DateTime.UnixEpoch.Ticks
            : unit == TimeUnit.Day && typical >= FirstSerial ? new DateTime(1899, 12, 30).Ticks
            : 0;
        Numbers = $"in {unit.Symbol}{(isEpoch ? " since 1970" : "")}";
    }

    /// <summary>How bare numbers are read; null where the stamps are not numbers.</summary>
    public string? Numbers { get; }

    /// <summary>The first date, if nothing has shown whether its day or its month comes first.</summary>
    public string? OpenDate => order is null ? open?.Text : null;

    /// <summary>Whether the stamps are a local clock's, in no known zone.</summary>
    public bool IsLocal => zoned == false && rows.Options.TimeZone is null;

    /// <summary>What the first stamp's zone adds to UTC, in ticks.</summary>
    public long? FirstOffset { get; private set; }

    /// <exception cref="InputException">The stamp is ambiguous.</exception>
    public bool TryRead(out long ticks)
    {
        var cell = rows[column];
        ticks = 0;
        if (Numbers is not null)
        {
            return rows.Values.TryNumber(cell, column, out double number) && TryNumber(number, out ticks);
        }

        if (!TryParts(cell, out var stamp) || stamp.TimeOfDay is not { } time)
        {
            return false;
        }

        var date = stamp;
        if ((dayColumn is { } days && !TryParts(cell = rows[days], out date)) || !TryDay(date, cell, out long day))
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
        var zone = rows.Options.TimeZone;
        if ((zoned ??= offset is not null) != offset is not null && zone is null)
        {
            throw new InputException(
                "",
                $"{Wording.Quote(cell.ToString())} names {(offset is null ? "no" : "a")} time zone, unlike the "
                    + "stamps before it; give --time-zone for those that name none"
            );
        }

        if (offset is null && zone is not null)
        {
            // The hour that the clocks repeat is the one nearer to the row before.
            var time = new DateTime(local);
            offset = zone.IsAmbiguousTime(time)
                ? Nearest(zone.GetAmbiguousTimeOffsets(time), local)
                : zone.GetUtcOffset(time).Ticks;
        }

        FirstOffset ??= offset;
        return local - (offset ?? 0);
    }

    private long Nearest(TimeSpan[] offsets, long local) =>
        offsets.MinBy(each => Math.Abs(local - each.Ticks - (previous ?? 0))).Ticks;
}
