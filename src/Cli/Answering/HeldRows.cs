using System.Text;

namespace Surrogate.Cli;

/// <summary>
/// Keeps answers that fit in a line until the file ends: several make one table, and a lone one keeps its report.
/// </summary>
internal sealed class HeldRows
{
    private readonly List<AnswerRow?> rows = [];
    private byte[]? firstReport;

    /// <summary>Whether it took the answer. A system that failed has no row, and is noted to keep its place.</summary>
    public bool Take(AnswerRow? row, byte[] report, bool failed)
    {
        if (row is not null || failed)
        {
            rows.Add(row);
            firstReport ??= row is null ? null : report;
        }

        return row is not null;
    }

    public byte[] ToText(int width) =>
        firstReport is null ? []
        : rows.Count == 1 ? firstReport
        : Encoding.UTF8.GetBytes(AnswerRow.ToText(rows, width));
}
