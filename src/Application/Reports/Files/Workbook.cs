using System.Text;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Surrogate.Application;

/// <summary>Writes results as xlsx: a sheet with every figure, and for a forecast one with the staffing.</summary>
internal static class Workbook
{
    /// <summary>Below the header.</summary>
    public const int MostRows = (1 << 20) - 1;

    private const int LongestText = 32_767;

    public static async Task WriteAsync(ResultTable table, Stream stream)
    {
        await using var workbook = await Spreadsheet.CreateNewAsync(stream);
        var staffing = StaffingSheet.Of(table);

        // Programs that give a table of fields read its results from the first sheet.
        if (staffing is { IsForPlanner: true })
        {
            await staffing.WriteAsync(workbook);
        }

        await WriteResultsAsync(table, workbook);
        if (staffing is { IsForPlanner: false })
        {
            await staffing.WriteAsync(workbook);
        }

        await workbook.FinishAsync();
    }

    /// <summary>
    /// The text as a cell can hold it. What XML forbids, such as U+FFFE, becomes the replacement character.
    /// </summary>
    public static string Text(string text)
    {
        var allowed = new StringBuilder();
        foreach (var rune in Wording.Shorten(text, LongestText).EnumerateRunes())
        {
            bool isForbidden = rune.Value is 0xFFFE or 0xFFFF or (< ' ' and not ('\t' or '\n' or '\r'));
            allowed.Append((isForbidden ? Rune.ReplacementChar : rune).ToString());
        }

        return allowed.ToString();
    }

    private static async Task WriteResultsAsync(ResultTable table, Spreadsheet workbook)
    {
        var layout = new WorksheetOptions
        {
            FrozenRows = 1,
            FrozenColumns = table.Columns is [("name", _), ..] ? 1 : null,
        };
        foreach (var (index, (header, _)) in table.Columns.Index())
        {
            layout.Column(index + 1).Width = Math.Clamp(header.Length + 2, 12, 60);
        }

        await workbook.StartWorksheetAsync("results", layout);
        var bold = workbook.AddStyle(new Style { Font = { Bold = true } });
        await workbook.AddHeaderRowAsync(table.Columns.Select(column => Text(column.Header)).ToArray(), bold);
        foreach (object?[] cells in table.Rows)
        {
            // A cell that is stored as text is never a formula.
            await workbook.AddRowAsync(
                Array.ConvertAll(
                    cells,
                    cell =>
                        cell switch
                        {
                            double number => new DataCell(number),
                            bool flag => new DataCell(flag),
                            _ => new DataCell(cell is string text ? Text(text) : null),
                        }
                )
            );
        }
    }
}
