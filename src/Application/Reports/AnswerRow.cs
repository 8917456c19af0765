namespace Surrogate.Application;

/// <summary>An answer in one line of a table. The rows of one run have the same headers.</summary>
internal sealed record AnswerRow(
    string? Name,
    IReadOnlyList<(string Header, string Text)> Cells,
    IReadOnlyList<string> Warnings
)
{
    private const int LongestName = 40;
    private const int MostNamed = 5;

    /// <param name="rows">One for each system, with null for one that failed; at least one did not.</param>
    /// <param name="width">The terminal's columns.</param>
    public static string ToText(IReadOnlyList<AnswerRow?> rows, int width)
    {
        string[] headers = [.. rows.First(row => row is not null)!.Cells.Select(cell => cell.Header)];
        string Label(int i) =>
            Wording.Shorten(rows[i]?.Name is { Length: > 0 } name ? name : $"system {i + 1}", LongestName);
        var report = new TextReport(width);
        report.Table([
            ["", .. headers],
            .. rows.Select(
                (row, i) =>
                    (string[])
                        [
                            Label(i),
                            .. row?.Cells.Select(cell => cell.Text)
                                ?? headers.Select((_, c) => c == 0 ? "failed" : "-"),
                        ]
            ),
        ]);
        string[] warnings =
        [
            .. rows.SelectMany((row, i) => row?.Warnings.Select(warning => (Text: warning, Row: i)) ?? [])
                .GroupBy(warning => warning.Text, warning => Label(warning.Row))
                .Select(same => $"warning: {Wording.Some([.. same], MostNamed)}: {same.Key}"),
        ];
        if (warnings.Length > 0)
        {
            report.BlankLine();
            Array.ForEach(warnings, report.Paragraph);
        }

        return report.ToString().TrimStart('\n');
    }
}
