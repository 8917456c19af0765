using System.Text;

namespace Surrogate.Cli;

/// <summary>
/// Keeps answers that fit in a line until the file ends: several make one table, and a lone one keeps its report.
/// </summary>
internal sealed class HeldRows
{
    private readonly List<AnswerRow?> rows = [];
    private byte[]? firstReport;
    private string[]? assumed;

    /// <summary>Whether it took the answer. A system that failed has none, and is noted to keep its place.</summary>
    public bool Take(AnswerRow? row, Answer? answer, byte[] report)
    {
        if (row is not null || answer is null)
        {
            rows.Add(row);
            firstReport ??= row is null ? null : report;
        }

        if (row is not null && answer?.Assumptions?.Statements is { } own)
        {
            assumed = [.. assumed?.Intersect(own) ?? own];
        }

        return row is not null;
    }

    public byte[] ToText(int width) =>
        firstReport is null ? []
        : rows.Count == 1 ? firstReport
        : Encoding.UTF8.GetBytes(AnswerRow.ToText(rows, width) + SharedAssumptions(width));

    private string SharedAssumptions(int width)
    {
        var report = new TextReport(width);
        if (assumed is [_, ..])
        {
            report.BlankLine();
            report.Paragraph(
                $"What was assumed for every row: {Wording.List(assumed)}. "
                    + "Ask about one row alone to see how much each matters."
            );
        }

        return report.ToString();
    }
}
