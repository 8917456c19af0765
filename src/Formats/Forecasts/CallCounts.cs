namespace Surrogate.Formats;

/// <summary>Reads a forecast's column of calls.</summary>
internal static class CallCounts
{
    /// <summary>Each row's calls; null where they are no number.</summary>
    public static double?[] Read(IReadOnlyList<KeptRow> rows, int column, CellValues values)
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
                    values.TryNumber(cell, column, out double number) ? number
                    : cell.Text is "-" or "\u2013" or "\u2014" ? 0
                    : null;
            }
            catch (InputException)
            {
                open.Add(i);
            }
        }

        // Among whole numbers that reach the hundreds, 1,200 is not 1.2.
        double[] sure = [.. calls.OfType<double>()];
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
