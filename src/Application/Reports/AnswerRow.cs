namespace Surrogate.Application;

/// <summary>An answer in one line of a table. The table has a column for every header of any row.</summary>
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
        string[] headers = [.. rows.SelectMany(row => row?.Cells ?? []).Select(cell => cell.Header).Distinct()];
        string Cell(AnswerRow? row, string header) =>
            row is null && header == headers[0]
                ? "failed"
                : row?.Cells.FirstOrDefault(cell => cell.Header == header).Text ?? "-";
        string Label(int i) =>
            Wording.Shorten(rows[i]?.Name is { Length: > 0 } name ? name : $"system {i + 1}", LongestName);
        var report = new TextReport(width);
        report.Table([
            ["", .. headers],
            .. rows.Select((row, i) => (string[])[Label(i), .. headers.Select(header => Cell(row, header))]),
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
