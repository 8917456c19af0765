namespace Surrogate.Formats;

/// <summary>How far apart the rows of a forecast are, which is how long each lasts.</summary>
/// <param name="Seconds">Null where the times do not show it.</param>
/// <param name="Doubt">Why they do not, as a clause.</param>
/// <param name="BeforeGaps">The rows after which some time of the same day has no row.</param>
internal sealed record RowSpacing(int? Seconds, string? Doubt, long[] BeforeGaps)
{
    // So many longer steps in a row are longer intervals, as likely as rows that are missing.
    private const int LongerRun = 3;

    /// <param name="rows">In the sheet's order, each with what tells it from others of the same time.</param>
    public static RowSpacing Of(IReadOnlyList<(long Number, TimeSlot Slot, string Label)> rows)
    {
        int[] starts = [.. rows.Select(row => row.Slot.Start).Distinct().Order()];
        int[] steps = [.. starts.Zip(starts.Skip(1), (one, next) => next - one)];
        if (steps.Length == 0)
        {
            return new(null, "every row starts at the same time of day", []);
        }

        int least = steps.Min();
        int usual = steps.CountBy(step => step).MaxBy(each => (each.Value, -each.Key)).Key;
        if (usual != least || Array.Exists(steps, step => step % least != 0))
        {
            return Uneven(least, usual != least ? usual : Array.Find(steps, step => step % least != 0));
        }

        var beforeGaps = new List<long>();
        foreach (var series in rows.GroupBy(row => (row.Slot.Day, row.Label)))
        {
            int run = 0;
            int before = 0;
            foreach (var (row, next) in series.Zip(series.Skip(1)))
            {
                int step = next.Slot.Start - row.Slot.Start;
                run = step == before ? run + 1 : 1;
                before = step;
                if (step > least && run >= LongerRun)
                {
                    return Uneven(least, step);
                }

                beforeGaps.AddRange(step > least ? [row.Number] : []);
            }
        }

        return new(least, null, [.. beforeGaps.Order()]);
    }

    public static string Show(double seconds) =>
        seconds % 3600 == 0 ? $"{Require.Show(seconds / 3600)} h"
        : seconds % 60 == 0 ? $"{Require.Show(seconds / 60)} min"
        : $"{Require.Show(seconds)} s";

    private static RowSpacing Uneven(int one, int other) =>
        new(null, $"some of the times are {Show(one)} apart and some {Show(other)}", []);
}
