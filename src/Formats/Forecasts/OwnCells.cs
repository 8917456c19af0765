namespace Surrogate.Formats;

/// <summary>A planner's own cells, ready to be written beside the results.</summary>
internal static class OwnCells
{
    /// <summary>
    /// The row's filled columns. Text that is plainly a number becomes one, and all else stays as it is.
    /// </summary>
    public static KeptCell[] Of(RowReader table, KeptRow row, ForecastLayout layout, double? calls) =>
        Array.ConvertAll(
            layout.Columns,
            column =>
            {
                var cell = row[column.Position];
                double? number =
                    cell.Kind != CellKind.Text || column.Use == ColumnUse.Label ? null
                    : column.Use == ColumnUse.Calls ? calls
                    : NumberIn(table, cell, column.Position);
                return number is { } plain ? KeptCell.Of(plain) : KeptCell.Of(cell);
            }
        );

    // A code such as 007 or a telephone number is text.
    private static double? NumberIn(RowReader table, Cell cell, int column)
    {
        if (
            cell.Text is [] or ['+', ..] or ['0', >= '0' and <= '9', ..] or { Length: > 12 }
            || cell.Text.ContainsAny("eE ")
        )
        {
            return null;
        }

        try
        {
            return table.Values.TryNumber(cell, column, out double number) ? number : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
