namespace Surrogate.Formats;

/// <summary>Looks in a log's first rows for what shows the unit of durations that name none.</summary>
internal static class UnitEvidence
{
    private const int FewestOutOfOrder = 5;
    private const double PerSecond = TimeSpan.TicksPerSecond;

    private static readonly double[] Units = [1, 1e-3, 1e-6, 1e-9, 60];

    /// <returns>The seconds in a duration of 1, and a clause that says what shows it; null if nothing does.</returns>
    public static (double Unit, string Proof)? Find(LogTable table, LogLayout layout)
    {
        int column = layout.Duration!.Value;
        var numbers = new DurationColumn(table, column, null);
        if (
            !numbers.IsBare
            || layout.Time is not { } time
            || layout.Stamps(time) is not { UnitIsAssumed: false } stamps
        )
        {
            return null;
        }

        var ends = layout.Finish is { } finish ? layout.Stamps(finish) : null;
        List<(double Start, double Number, double? Length)> rows = [];
        long? origin = null;
        foreach (var row in table.Sample)
        {
            if (stamps.Peek(row) is { } stamp && ColumnContent.Number(table, row[column], column) is { } number)
            {
                origin ??= stamp;
                rows.Add(((stamp - origin.Value) / PerSecond, number, (ends?.Peek(row) - stamp) / PerSecond));
            }
        }

        var timed = rows.FindAll(row => row.Length >= 0);
        double ratio = timed.Sum(row => row.Length!.Value) / timed.Sum(row => row.Number);
        if (Array.Find(Units, unit => Math.Abs(ratio / unit - 1) < 0.1) is > 0 and var fitting)
        {
            return (fitting, $"only so does it agree with {table.Describe(layout.Finish!.Value)}");
        }

        // A server writes a row as its request ends, so starts that are out of order are in order again with the right
        // unit.
        int StepsBack(IEnumerable<double> times, double slack) =>
            times.Zip(times.Skip(1)).Count(pair => pair.Second < pair.First - slack);

        int outOfOrder = StepsBack(rows.Select(row => row.Start), 0.002);
        double[] ordering = Array.FindAll(
            Units,
            unit =>
                10 * StepsBack(rows.Select(row => row.Start + row.Number * unit), 0.002 + Math.Min(unit, 1))
                <= outOfOrder
        );
        bool isSortedByLength = 10 * StepsBack(rows.Select(row => row.Number), 0) <= outOfOrder;
        return outOfOrder >= FewestOutOfOrder && !isSortedByLength && ordering is [var only]
            ? (only, "only so are the rows in the order in which the requests ended")
            : null;
    }
}
