namespace Surrogate.Formats;

/// <summary>Dates that are bare digits, such as <c>250320</c> or <c>20250320</c>, or a spreadsheet's numbers.</summary>
internal sealed class CompactDays
{
    private const string Serial = "a spreadsheet's number";

    // As in POSIX, 69 is 1969 and 68 is 2068.
    private const int FirstOldYear = 69;

    private static readonly string[] YearFirst = ["YYYYMMDD", "YYMMDD"];
    private static readonly string[] DayFirst = ["DDMMYYYY", "DDMMYY"];
    private static readonly string[] MonthFirst = ["MMDDYYYY", "MMDDYY"];

    private DateOnly? first;
    private bool wentOn;

    private CompactDays(string pattern) => Pattern = pattern;

    public string Pattern { get; }

    /// <summary>
    /// The pattern that makes every value a date, and of several, the one that keeps them closest; null if none does.
    /// </summary>
    public static CompactDays? Of(LogTable table, int column)
    {
        long[] values = [.. table.Sample.Select(row => row[column].Whole()).OfType<long>().Distinct()];
        if (table.ContentOf(column) != Content.Number || values.Length == 0)
        {
            return null;
        }

        string[] patterns = table.Options.DateOrder switch
        {
            DateOrder.DayFirst => [YearFirst[0], .. DayFirst],
            DateOrder.MonthFirst => [YearFirst[0], .. MonthFirst],
            _ => [.. YearFirst, .. DayFirst, .. MonthFirst],
        };
        bool hasLeadingZero = table.Sample.Any(row => row[column].Text is ['0', ..]);
        return (hasLeadingZero ? patterns : patterns.Prepend(Serial))
            .Select(pattern => (pattern, Days: Array.ConvertAll(values, value => Parse(value, pattern)?.DayNumber)))
            .Where(reading => !reading.Days.Contains(null))
            .OrderBy(reading => reading.Days.Max() - reading.Days.Min())
            .Select(reading => new CompactDays(reading.pattern))
            .FirstOrDefault();
    }

    /// <exception cref="InputException">
    /// The first rows left the pattern open, and this one speaks against it.
    /// </exception>
    public bool TryRead(Cell cell, out DateText date)
    {
        date = default;
        if (cell.Whole() is not { } value || Parse(value, Pattern) is not { } day)
        {
            return false;
        }

        first ??= day;
        if (
            Pattern == YearFirst[1]
            && day != first
            && (day.Month, day.Day) == (first.Value.Month, first.Value.Day)
            && !wentOn
        )
        {
            throw new InputException(
                "",
                $"read as {Pattern}, {value} lies whole years from the dates before it; give --date-order dmy or mdy"
            );
        }

        wentOn |= day != first;
        date = new()
        {
            Year = day.Year,
            Month = day.Month,
            Day = day.Day,
        };
        return true;
    }

    private static DateOnly? Parse(long value, string pattern)
    {
        if (pattern == Serial)
        {
            return (double)value is >= StampColumn.FirstSerial and <= StampColumn.LastSerial
                ? DateOnly.FromDateTime(DateTime.FromOADate(value))
                : null;
        }

        // A container of numbers drops a leading zero.
        int digits = value <= 0 ? 0 : (int)Math.Log10(value) + 1;
        if (digits != pattern.Length && digits != pattern.Length - 1)
        {
            return null;
        }

        int Part(char letter) =>
            (int)(
                value
                / (long)Math.Pow(10, pattern.Length - 1 - pattern.LastIndexOf(letter))
                % (long)Math.Pow(10, pattern.AsSpan().Count(letter))
            );

        int year = Part('Y');
        year +=
            pattern.Length > 6 ? 0
            : year < FirstOldYear ? 2000
            : 1900;
        int month = Part('M');
        int day = Part('D');
        return
            year is > 1900 and < 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new(year, month, day)
            : null;
    }
}
