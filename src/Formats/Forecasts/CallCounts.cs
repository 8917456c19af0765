namespace Surrogate.Formats;

/// <summary>Reads a forecast's column of calls.</summary>
internal static class CallCounts
{
    /// <summary>Each row's calls; null where they are no number.</summary>
    public static double?[] Read(IReadOnlyList<KeptRow> rows, int column, RowReader table)
    {
        double?[] calls = new double?[rows.Count];
        var open = new List<int>();
        for (int i = 0; column >= 0 && i < calls.Length; i++)
        {
            try
            {
                // The accounting format shows 0 as a dash.
                var cell = rows[i][column];
                calls[i] =
                    table.Values.TryNumber(cell, column, out double number) ? number
                    : cell.Text is "-" or "\u2013" or "\u2014" ? 0
                    : null;
                bool hasPoint = cell.Text.Contains('.') && CellValues.IsOpen(cell.Text, cell.Text.IndexOf('.'));
                open.AddRange(hasPoint && table.Options.DecimalMark is null ? [i] : []);
            }
            catch (InputException)
            {
                open.Add(i);
            }
        }

        // Among whole numbers that reach the hundreds, neither 1,200 nor 1.200 is 1.2.
        double[] sure = [.. calls.Where((_, i) => open.BinarySearch(i) < 0).OfType<double>()];
        if (Array.TrueForAll(sure, double.IsInteger) && Array.Exists(sure, count => count >= 100))
        {
            foreach (int i in open)
            {
                string digits = string.Concat(FullWidth.Fold(rows[i][column].ToString()).Split(',', '.'));
                calls[i] = NodeValues.TryParseNumber(digits, out double number) ? number : null;
            }
        }

        return calls;
    }
}
