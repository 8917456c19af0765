namespace Surrogate.Formats;

/// <summary>A row under the header that gives the columns' units, such as <c>hh:mm, calls, sec</c>.</summary>
internal static class UnitsRow
{
    /// <summary>Where the first of the rows is one, moves its units into the names, as in <c>AHT (s)</c>.</summary>
    public static void MoveToHeader(List<KeptRow> rows, string[] header)
    {
        if (rows is not [{ Flaw: null } first, var second, ..] || first.Cells.Any(cell => cell.Cell.IsFigure))
        {
            return;
        }

        string?[] units =
        [
            .. header.Select((_, i) => second[i].IsFigure ? ColumnTitle.UnitIn(first[i].ToString()) : null),
        ];
        if (Array.TrueForAll(units, unit => unit is null) && !first.Cells.All(cell => SaysNoUnit(cell.Cell)))
        {
            return;
        }

        rows.RemoveAt(0);
        for (int i = 0; i < header.Length; i++)
        {
            if (units[i] is { } unit && header[i].Length > 0 && ColumnTitle.Parse(header[i]).Unit != unit)
            {
                header[i] += $" ({unit})";
            }
        }
    }

    private static bool SaysNoUnit(Cell cell) => cell.Text.Trim("()[]") is "" or "-" or "\u2013" or "n/a" or "count";
}
