namespace Surrogate.Formats;

internal enum RowRole
{
    Interval,
    Total,

    /// <summary>A heading or a footnote.</summary>
    Text,
}

/// <summary>Tells a forecast's intervals from the totals and the remarks among them.</summary>
internal static class TotalRows
{
    /// <param name="rows">All below the header.</param>
    /// <param name="slots">Their times.</param>
    /// <param name="calls">Their calls, where those are a number.</param>
    /// <param name="labels">The columns that name a row.</param>
    /// <param name="figures">The columns that give a field its number.</param>
    public static RowRole[] Classify(
        IReadOnlyList<KeptRow> rows,
        TimeSlot?[] slots,
        double?[] calls,
        int[] labels,
        int[] figures
    )
    {
        int[] lengths = [.. slots.Select(slot => slot?.Length).OfType<int>().Order()];
        bool hasTimes = Array.Exists(slots, slot => slot is not null);
        bool IsOrdinary(int i) =>
            slots[i] is { } slot && !(slot.Length > 2 * lengths.ElementAtOrDefault(lengths.Length / 2));

        // A queue that is called All in every row is no total of others.
        var isTotal = new Dictionary<string, bool>();
        bool NamesTotal(string label) =>
            isTotal.TryGetValue(label, out bool known) ? known : isTotal[label] = PlannerWords.NamesTotal(label);
        string LabelOf(int i, int column) => rows[i][column].Kind == CellKind.Text ? rows[i][column].ToString() : "";
        int[] varied =
        [
            .. labels.Where(column =>
                Enumerable
                    .Range(0, rows.Count)
                    .Any(i => (IsOrdinary(i) || !hasTimes) && !NamesTotal(LabelOf(i, column)))
            ),
        ];

        RowRole RoleOf(int i)
        {
            if (IsOrdinary(i))
            {
                bool isNamed = NamesTotal(slots[i]!.Value.Day) || varied.Any(column => NamesTotal(LabelOf(i, column)));
                return isNamed ? RowRole.Total : RowRole.Interval;
            }

            var row = rows[i];
            bool hasWord = hasTimes
                ? row.Cells.Any(cell => PlannerWords.MentionsTotal(cell.Text ?? ""))
                : varied.Any(column => NamesTotal(LabelOf(i, column)));
            return hasWord ? RowRole.Total
                : slots[i] is null && !figures.Any(column => row[column].IsFigure) ? RowRole.Text
                : RowRole.Interval;
        }

        RowRole[] roles = [.. Enumerable.Range(0, rows.Count).Select(RoleOf)];
        MarkSums(roles, calls, [.. roles.Select((role, i) => role == RowRole.Interval && IsOrdinary(i))]);
        return roles;
    }

    // A row with no time of its own is a total if it adds up the intervals above it, those below it, or all of them.
    private static void MarkSums(RowRole[] roles, double?[] calls, bool[] isTimed)
    {
        var blocks = new List<(double Sum, int Count)> { default };
        int[] blockAbove = new int[roles.Length];
        for (int i = 0; i < roles.Length; i++)
        {
            if (isTimed[i])
            {
                blocks[^1] = (blocks[^1].Sum + (calls[i] ?? 0), blocks[^1].Count + 1);
                continue;
            }

            if (blocks.Count == 1 || blocks[^1].Count > 0)
            {
                blocks.Add(default);
            }

            blockAbove[i] = blocks.Count - 2;
        }

        (double Sum, int Count) all = (blocks.Sum(block => block.Sum), blocks.Sum(block => block.Count));
        for (int i = 0; i < roles.Length; i++)
        {
            // Figures that were rounded for display add up only nearly.
            bool AddsUp((double Sum, int Count) block) =>
                block.Count > 1
                && Math.Abs(block.Sum - calls[i] ?? double.NaN) <= Math.Min(0.5 * block.Count, 0.01 * block.Sum);
            if (
                roles[i] == RowRole.Interval
                && !isTimed[i]
                && (AddsUp(blocks[blockAbove[i]]) || AddsUp(blocks[blockAbove[i] + 1]) || AddsUp(all))
            )
            {
                roles[i] = RowRole.Total;
            }
        }
    }
}
