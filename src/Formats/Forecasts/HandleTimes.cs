namespace Surrogate.Formats;

/// <summary>Settles the unit of a forecast's handle times from the column as a whole.</summary>
internal sealed class HandleTimes
{
    // A smaller number could as well be minutes, and a larger one milliseconds or a total.
    private const double LeastSeconds = 60;
    private const double MostSeconds = 7200;

    private readonly int column;
    private readonly bool slipped;

    /// <param name="table">The forecast.</param>
    /// <param name="rows">Its intervals that have calls.</param>
    /// <param name="column">Of the handle times.</param>
    /// <param name="unit">What its header gives.</param>
    /// <exception cref="InputException">The times can be read in two ways.</exception>
    public HandleTimes(RowReader table, IReadOnlyList<KeptRow> rows, int column, string? unit)
    {
        this.column = column;
        string header = Wording.Quote(table.Header[column]);
        string Headed(string with) => Wording.Quote($"{table.Header[column]} ({with})");
        InputException Refusal(string problem) =>
            new InputException("", problem).At(SystemTable.Place(table.Source, 0, table.Header[column]));

        double[] bare = Values(rows, cell => table.Values.TryNumber(cell, column, out double n) ? n : null);
        double[] clocks = Values(
            rows,
            cell => IsClock(cell) && table.Values.TryDuration(cell, column, out double s, 1) ? s : null
        );
        bool hasTwoParts = rows.Any(row => FullWidth.Fold(row[column].Text).Count(':') == 1);
        if (unit is null && bare.Length > 0)
        {
            AreSeconds = bare[bare.Length / 2] is >= LeastSeconds and < MostSeconds;
            Note = AreSeconds ? $"{header} names no unit, so times without one are taken as seconds" : null;
            Doubt = AreSeconds
                ? null
                : Refusal(
                    $"a handle time of {Require.Show(bare[bare.Length / 2])} has no unit; head the column "
                        + $"{Headed("s")}, {Headed("min")} or {Headed("ms")}, or give --set timeUnit=min"
                );
        }

        if (clocks.Length == 0 || unit is ColumnTitle.HoursAndMinutes or "hh:mm:ss" or "h")
        {
            return;
        }

        // A spreadsheet takes a typed 4:36 for hours and minutes, and may go on showing it as it was typed.
        slipped = clocks[clocks.Length / 2] >= TimeSlot.Hour && Array.TrueForAll(clocks, time => time % 60 == 0);
        bool showsSeconds = !rows.Any(row =>
            row[column].Format?.Contains('s', StringComparison.OrdinalIgnoreCase) == false
        );
        if (unit is null && ((slipped && showsSeconds) || (hasTwoParts && clocks[^1] < 30)))
        {
            throw Refusal(
                "these could be minutes and seconds or hours and minutes; head the column "
                    + $"{Headed(ColumnTitle.MinutesAndSeconds)} or {Headed(ColumnTitle.HoursAndMinutes)}"
            );
        }

        Note ??= unit is null && (slipped || hasTwoParts) ? $"{header} is taken as minutes and seconds" : null;
    }

    /// <summary>Whether the column has bare numbers, which can only be seconds.</summary>
    public bool AreSeconds { get; }

    /// <summary>What was assumed, as a clause.</summary>
    public string? Note { get; }

    /// <summary>Why its bare numbers cannot be read, unless their unit is set.</summary>
    public InputException? Doubt { get; }

    /// <summary>The row with its handle time as the planner meant it.</summary>
    public KeptRow Corrected(KeptRow row, CellValues values) =>
        slipped && IsClock(row[column]) && values.TryDuration(row[column], column, out double seconds, 60)
            ? row.With(column, new(CellKind.Clock, Number: seconds / 60))
            : row;

    private static bool IsClock(Cell cell) => cell.Kind == CellKind.Clock || cell.Text.ContainsAny(':', '\uFF1A');

    // Rising, and without zeros. A cell that is ambiguous fails its own row later.
    private double[] Values(IReadOnlyList<KeptRow> rows, Func<Cell, double?> read)
    {
        var values = new List<double>();
        foreach (var row in rows)
        {
            try
            {
                values.AddRange(read(row[column]) is > 0 and double value ? [value] : []);
            }
            catch (InputException)
            {
                continue;
            }
        }

        return [.. values.Order()];
    }
}
