namespace Surrogate.Formats;

/// <summary>What most of a column's first cells hold.</summary>
internal enum Content
{
    Empty,
    Text,
    Number,
    Epoch,

    /// <summary>A duration with its unit.</summary>
    Duration,

    /// <summary>A time of day, or a duration written like one.</summary>
    Clock,
    Day,
    Stamp,
}

internal static class ColumnContent
{
    private const int Looked = 100;

    public static Content Of(LogTable table, int column) =>
        table
            .Sample.Select(row => Of(table, row[column], column))
            .Where(content => content != Content.Empty)
            .Take(Looked)
            .CountBy(content => content)
            .DefaultIfEmpty()
            .MaxBy(group => group.Key == Content.Text ? group.Value / 4.0 : group.Value)
            .Key;

    /// <summary>
    /// A number of about the cell's size, or null. An ambiguous one is refused only where it is used.
    /// </summary>
    public static double? Number(LogTable table, Cell cell, int column)
    {
        try
        {
            return table.Values.TryNumber(cell, column, out double number) ? number : null;
        }
        catch (InputException)
        {
            return 1;
        }
    }

    private static Content Of(LogTable table, Cell cell, int column)
    {
        if (cell.IsEmpty || cell.Text is "-")
        {
            return Content.Empty;
        }

        if (UpstreamTimes.IsList(cell.Text) && UpstreamTimes.Sum(cell.Text) is not null)
        {
            return Content.Number;
        }

        if (Number(table, cell, column) is { } number)
        {
            return StampColumn.IsEpoch(number) ? Content.Epoch : Content.Number;
        }

        if (StampColumn.TryParts(cell, out var date))
        {
            return date.Year == 0 ? Content.Clock
                : date.TimeOfDay is null || (cell.Kind == CellKind.Date && date.TimeOfDay == 0) ? Content.Day
                : Content.Stamp;
        }

        try
        {
            return table.Values.TryDuration(cell, column, out _) ? Content.Duration : Content.Text;
        }
        catch (InputException)
        {
            return Content.Duration;
        }
    }
}
