namespace Surrogate.Formats;

/// <summary>
/// Finds the column that says when each row of a forecast starts, and any that says how long it lasts.
/// </summary>
internal sealed class ForecastTimes
{
    private readonly IReadOnlyList<KeptRow> rows;
    private readonly ForecastColumns columns;

    public ForecastTimes(IReadOnlyList<KeptRow> rows, ForecastColumns columns)
    {
        this.rows = rows;
        this.columns = columns;
        var titles = columns.Titles;
        int[] free = [.. Enumerable.Range(0, titles.Length).Except([columns.Calls, columns.HandleTime])];

        // Further right, a column of another name that holds times is likelier a figure, such as the speed of answer.
        int[] chosen = [.. free.Where(i => columns.IsChosen(i) && PlannerWords.IsStart(titles[i]))];
        var candidates = free.Where(i => PlannerWords.IsStart(titles[i]))
            .Concat(free.Where(i => columns.IsField(i, "name") || i < Math.Max(columns.Calls, 1)))
            .Distinct()
            .Where(i => chosen.Length == 0 || chosen.Contains(i))
            .Select(i => (Column: i, Slots: SlotsIn(i)))
            .Where(each => AreTimes(each.Column, each.Slots));

        // Of an hour and a half hour side by side, the finer is the row's.
        (StartColumn, Slots) = candidates
            .DefaultIfEmpty((-1, new TimeSlot?[rows.Count]))
            .MaxBy(each => (!PlannerWords.IsEnd(titles[Math.Max(0, each.Item1)]), Starts(each.Item2)));
        int[] others = [.. free.Except([StartColumn])];
        LengthColumn = others.Where(GivesLength).DefaultIfEmpty(-1).First();
        EndColumn = others.Where(i => StartColumn >= 0 && PlannerWords.IsEnd(titles[i])).DefaultIfEmpty(-1).First();
        foreach (var (i, end) in (EndColumn < 0 ? [] : SlotsIn(EndColumn)).Index())
        {
            if (Slots[i] is { } slot && end is { } last && TimeSlot.Between(slot.Start, last.Start) is > 0 and int span)
            {
                Slots[i] = slot with { Length = span };
            }
        }
    }

    /// <summary>A position, or -1 for none; so are the next two.</summary>
    public int StartColumn { get; }

    public int EndColumn { get; }

    public int LengthColumn { get; }

    /// <summary>One for each row; null where it has no time.</summary>
    public TimeSlot?[] Slots { get; }

    private static int Starts(TimeSlot?[] slots) => slots.OfType<TimeSlot>().DistinctBy(slot => slot.Start).Count();

    private TimeSlot?[] SlotsIn(int column)
    {
        var title = columns.Titles[column];
        var slots = TimeSlot.Read(rows, column);
        bool mayBeNumbers =
            (PlannerWords.IsStart(title) || PlannerWords.IsEnd(title))
            && (columns.UsesPlannersWords || !columns.IsField(column, "interval"));
        var numbers = mayBeNumbers
            ? TimeSlot.ReadNumbers(rows, column, areHours: title.Key is "hour" or "hr" or "hourof")
            : [];

        // 9.30 is a time as it is written, and 0.375 only as a number.
        return Starts(numbers) > Math.Max(1, Starts(slots)) ? numbers : slots;
    }

    private bool AreTimes(int column, TimeSlot?[] slots)
    {
        TimeSlot[] found = [.. slots.OfType<TimeSlot>()];
        bool isHeadedSo = PlannerWords.IsStart(columns.Titles[column]);
        if (found.Length == 0 || (isHeadedSo ? 4 : 2) * found.Length < rows.Count(row => !row[column].IsEmpty))
        {
            return false;
        }

        if (!columns.IsField(column, "interval"))
        {
            // 1.25 is a time only under a header that says so.
            return isHeadedSo || rows.Any(row => row[column].Kind > CellKind.Number || row[column].Text.Contains(':'));
        }

        // The field of that name is a length, which may be written as 00:30:00 or 1h too.
        bool hasUnits = rows.Any(row => row[column].Text is [.., 'h' or 'H'] && !row[column].Text.Contains('-'));
        bool hasClocks = rows.Any(row => row[column].Kind > CellKind.Number || row[column].Text.Contains(':'));
        return Array.Exists(found, slot => slot.Length is not null || slot.Day.Length > 0)
            || (
                columns.UsesPlannersWords
                    ? !hasUnits && Array.Exists(found, slot => slot.Start > TimeSlot.Hour) || Starts(slots) > 2
                    : hasClocks
                        && found.Length > 1
                        && Starts(slots[..Math.Min(3, slots.Length)]) == Math.Min(3, found.Length)
            );
    }

    private bool GivesLength(int column)
    {
        var title = columns.Titles[column];
        if (columns.IsField(column, "interval") && !columns.UsesPlannersWords && StartColumn < 0)
        {
            return true;
        }

        // Beside the times, bare numbers under Interval count the rows, or are in a unit that nothing names.
        bool HasUnit(Cell cell) => cell.Kind == CellKind.Clock || Quantity.Parse(cell.ToString()) is not { Unit: "" };
        bool isOwnField = columns.IsField(column, "interval") && !columns.UsesPlannersWords;
        return PlannerWords.IsLength(title)
            && rows.Any(row => row[column].IsFigure)
            && (
                title.Unit is not null
                || (isOwnField && columns.IsField(StartColumn, "name"))
                || rows.Any(row => row[column].IsFigure && HasUnit(row[column]))
            );
    }
}
