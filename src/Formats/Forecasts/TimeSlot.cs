using System.Globalization;
using System.Text.RegularExpressions;

namespace Surrogate.Formats;

/// <summary>When a row of a forecast starts, and how long it lasts where its cell gives a range.</summary>
/// <param name="Start">In seconds since midnight.</param>
/// <param name="Day">Whatever stands before the time, such as a date; else empty.</param>
/// <param name="Length">In seconds.</param>
internal readonly partial record struct TimeSlot(int Start, string Day = "", int? Length = null)
{
    public const int Hour = 3600;
    public const int FullDay = 24 * Hour;

    private const int HalfDay = FullDay / 2;
    private const string Half = @"\s*(?<half>[ap])\.?m\.?";
    private const string Clock =
        $@"(?<hour>[0-9]{{1,2}})([:.h](?<minute>[0-9]{{2}})(:(?<second>[0-9]{{2}}(\.[0-9]+)?))?({Half})?|{Half}|h)";
    private const string Dash = @"\s*([-\u2010-\u2015\u2212~\u301C]|to|bis)\s*";
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    /// <summary>Each row's time in a column; null where a row has none.</summary>
    public static TimeSlot?[] Read(IReadOnlyList<KeptRow> rows, int column)
    {
        TimeSlot?[] slots = [.. rows.Select(row => Of(row[column]))];
        TimeSlot[] found = [.. slots.OfType<TimeSlot>()];

        // A date alone is midnight among time stamps, and a day's heading among times of day.
        bool hasStamps = 2 * found.Count(slot => slot.Day.Length > 0) > found.Length;

        // After a stamp, -05:00 is an offset from UTC, which does not move on as an end does.
        int ends = found.Select(slot => slot.Start + slot.Length).Distinct().Count();
        bool hasOffsets = hasStamps && ends <= 2 && ends < found.DistinctBy(slot => slot.Start).Count();
        return
        [
            .. slots.Select(
                (slot, i) =>
                    slot is { } own ? (hasOffsets ? own with { Length = null } : own)
                    : hasStamps && IsDate(rows[i][column]) ? new TimeSlot(0, rows[i][column].ToString())
                    : (TimeSlot?)null
            ),
        ];
    }

    /// <summary>
    /// As <see cref="Read"/>, for a column of bare numbers: hours, 930 for 09:30, or the ways in which spreadsheets and
    /// data frames store a time.
    /// </summary>
    public static TimeSlot?[] ReadNumbers(IReadOnlyList<KeptRow> rows, int column, bool areHours)
    {
        double?[] numbers = [.. rows.Select(row => NumberIn(row[column]))];
        double[] all = [.. numbers.OfType<double>()];
        bool areWhole = Array.TrueForAll(all, double.IsInteger);
        Func<double, TimeSlot>? convert = (all.DefaultIfEmpty(-1).Min(), all.DefaultIfEmpty().Max()) switch
        {
            (>= 0, <= 24) when areHours => hours => At(hours * Hour),
            (>= 0, < 1) => days => At(days * FullDay),
            (>= 0, >= 100 and <= 2400) when areWhole && Array.TrueForAll(all, time => time % 100 < 60) => time =>
                At((int)time / 100 * Hour + time % 100 * 60),
            (> 3e4, < 8e4) when !areWhole => days => Of(DateTime.FromOADate(days)),
            (> 1e9, < 4e9) => seconds => Of(DateTime.UnixEpoch.AddSeconds(seconds)),
            (> 1e12, < 4e12) => milliseconds => Of(DateTime.UnixEpoch.AddMilliseconds(milliseconds)),
            _ => null,
        };
        return Array.ConvertAll(numbers, number => number is { } given ? convert?.Invoke(given) : null);
    }

    /// <summary>The seconds from one time of day to a later one. An end such as 09:29 includes its minute.</summary>
    public static int Between(int start, int end)
    {
        // A clock of twelve hours goes from 12:30 to 1:00.
        int length = (end - start + FullDay) % FullDay;
        length = length > HalfDay && end < start && start < HalfDay + Hour ? length - HalfDay : length;
        return length % 60 == 59 ? length + 1
            : length % 300 == 240 ? length + 60
            : length;
    }

    /// <summary>Whether it is a date or a day of the week.</summary>
    public static bool IsDay(Cell cell) =>
        IsDate(cell) || (!cell.IsFigure && Enum.TryParse<DayOfWeek>(cell.Text, ignoreCase: true, out _));

    public override string ToString() =>
        $"{Day} {TimeSpan.FromSeconds(Start).ToString(Start % 60 == 0 ? @"hh\:mm" : "c", null)}".TrimStart();

    // A spreadsheet's 09:30 may be 09:29:59.9999.
    private static TimeSlot At(double seconds) => new((int)(Math.Round(seconds) % FullDay));

    private static TimeSlot Of(DateTime stamp)
    {
        var rounded = stamp.Year < 9999 ? stamp.AddSeconds(0.5) : stamp;
        return new((int)rounded.TimeOfDay.TotalSeconds, rounded.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture));
    }

    private static TimeSlot? Of(Cell cell) =>
        cell.Kind switch
        {
            CellKind.Clock when cell.Number is >= 0 and <= 2 * FullDay => At(cell.Number),
            CellKind.Date when cell.Date.TimeOfDay > TimeSpan.Zero => Of(cell.Date),
            CellKind.Text when cell.Text.Length <= 80 => Parse(FullWidth.Fold(cell.ToString())),
            _ => null,
        };

    private static bool IsDate(Cell cell) => cell.Kind == CellKind.Date || DateText.TryParse(cell.Text, out _);

    private static double? NumberIn(Cell cell) =>
        cell.Kind == CellKind.Number ? cell.Number
        : NodeValues.TryParseNumber(FullWidth.Fold(cell.Text), out double number) ? number
        : null;

    private static TimeSlot? Parse(string text)
    {
        var match = DayAndTimes().Match(text) is { Success: true } timed ? timed : BareRange().Match(text);
        string first = match.Groups["start"].Value;
        string last = match.Groups["end"].Value;
        if (!match.Success || SecondsOf(first) is not { } start)
        {
            return null;
        }

        string day = match.Groups["day"].Value.TrimEnd(' ', ',', '-');
        if (last.Length == 0)
        {
            return new(start, day);
        }

        if (SecondsOf(last) is not { } end)
        {
            return null;
        }

        // In 1:00-1:30 PM, the end's half of the day holds for both.
        if (!HasHalf(first) && HasHalf(last))
        {
            start = (end - (end - start + FullDay) % HalfDay + FullDay) % FullDay;
        }

        return new(start, day, Between(start, end) is > 0 and int length ? length : FullDay);
    }

    private static bool HasHalf(string clock) => clock.Contains('m', StringComparison.OrdinalIgnoreCase);

    private static int? SecondsOf(string text)
    {
        var match = OneClock().Match(text);
        double Part(string name) => NodeValues.TryParseNumber(match.Groups[name].ValueSpan, out double n) ? n : 0;

        string half = match.Groups["half"].Value;
        double hour = Part("hour");
        if (!match.Success || hour > (half.Length > 0 ? 12 : 24) || Part("minute") >= 60 || Part("second") >= 60)
        {
            return null;
        }

        hour = half.Length == 0 ? hour : hour % 12 + (half is "p" or "P" ? 12 : 0);
        return At(hour * Hour + 60 * Part("minute") + Part("second")).Start;
    }

    [GeneratedRegex(
        $@"^((?<day>.*?)(\s+|(?<=\d)T))??(?<start>{Clock})({Dash}(\S+\s+)??(?<end>{Clock}))?"
            + @"\s*([a-z]{1,4})?([-+][0-9]{2}(:?[0-9]{2})?)?$",
        Options
    )]
    private static partial Regex DayAndTimes();

    [GeneratedRegex($@"^(?<start>[0-9]{{1,4}}){Dash}(?<end>[0-9]{{1,4}}|{Clock})$", Options)]
    private static partial Regex BareRange();

    [GeneratedRegex($@"^({Clock}|(?<hour>[0-9]{{1,2}})(?<minute>[0-9]{{2}})?)$", Options)]
    private static partial Regex OneClock();
}
