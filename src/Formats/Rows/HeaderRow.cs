namespace Surrogate.Formats;

/// <summary>Finds the header below any titles, and compares names however they are spelled.</summary>
internal static class HeaderRow
{
    private const int Deepest = 30;

    /// <summary>
    /// A name without its letter case, spaces and punctuation: <c>Start Time</c> is <c>starttime</c>.
    /// </summary>
    public static string Key(string name) =>
        string.Concat(FullWidth.Fold(name).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The position of the row with the most names; -1 where the table starts with its data.</summary>
    public static int Find(List<KeptRow> rows)
    {
        int[] figures = [.. rows.Select(row => row.Cells.Count(cell => cell.Cell.IsFigure))];
        int widest = rows.Where((_, i) => figures[i] > 0)
            .Select(row => row.Cells.Length)
            .DefaultIfEmpty(int.MaxValue)
            .Max();
        int best = 0;
        int most = 0;
        for (int i = 0; i < Math.Min(Deepest, rows.Count); i++)
        {
            int names = rows[i].Cells.Count(cell => !cell.Cell.IsEmpty) - figures[i];

            // A title may hold separators too, but then a blank line follows it, or it is wider than the data.
            bool followsTitle = i == best + 1 && figures[i] == 0 && rows[i].Number > rows[best].Number + 1;
            bool tooWide =
                rows[best].Cells.Length > widest && rows[i].Cells.Length == widest && figures[i] == 0 && i == best + 1;
            if (names > most || (names == most && followsTitle) || (tooWide && names == widest))
            {
                best = i;
                most = names;
            }

            if (
                most > 1
                && i > best
                && figures[i] > 0
                && figures[best] == 0
                && rows[i].Cells.Length == widest
                && most >= widest - 1
            )
            {
                break;
            }
        }

        // A name may start with a digit, but far fewer do than in a row of data.
        return
            rows.Count > 0 && (figures[best] == 0 || 2 * figures[best] < figures.Order().ElementAt(figures.Length / 2))
            ? best
            : -1;
    }
}
