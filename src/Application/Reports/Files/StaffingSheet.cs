using System.Drawing;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;
using SheetCell = SpreadCheetah.Cell;

namespace Surrogate.Application;

/// <summary>The sheet that a planner sends on: the forecast's own columns, the staffing, and totals.</summary>
internal sealed class StaffingSheet
{
    private const double SecondsPerDay = 86_400;
    private const int LongestFormat = 255;
    private const int RowsOfTotals = 2;

    private static readonly Color Shade = Color.FromArgb(0xE8, 0xEE, 0xF4);

    private readonly IReadOnlyList<ForecastRow> rows;
    private readonly OwnColumn[] own;
    private readonly StaffingColumns results;
    private readonly Dictionary<(string? Format, bool IsTotal), StyleId> styles = [];

    private StaffingSheet(IReadOnlyList<ForecastRow> rows, StaffingColumns results)
    {
        this.rows = rows;
        this.results = results;
        own = rows[0].Sheet.Columns;
    }

    /// <summary>Whether the forecast is laid out in a planner's way, and not as a table of fields.</summary>
    public bool IsForPlanner => !rows[0].Sheet.HasOnlyFields;

    private bool HasRemarks => Array.Exists(results.Remarks, remark => remark is not null);

    // "Total" needs a cell, and the first may have to hold the sum of the calls.
    private int LabelColumn => Array.FindIndex(own, column => column.Use != ColumnUse.Calls);

    /// <summary>Null where the results are not those of a forecast.</summary>
    public static StaffingSheet? Of(ResultTable table) =>
        table.Forecast is { Count: <= Workbook.MostRows - RowsOfTotals } rows
        && new StaffingColumns(table, rows) is { Figures: [_, ..] } results
        && rows[0].Cells.Length + results.Figures.Length < ResultColumns.Most
            ? new(rows, results)
            : null;

    public async Task WriteAsync(Spreadsheet workbook)
    {
        string[] headers = Headers();
        await workbook.StartWorksheetAsync("Staffing", Layout(headers));
        await workbook.AddRowAsync(
            headers.Select((header, i) => new SheetCell(Workbook.Text(header), HeaderStyle(workbook, i))).ToArray()
        );
        foreach (var (i, row) in rows.Index())
        {
            SheetCell[] cells =
            [
                .. row.Cells.Select(cell => OwnCell(workbook, cell)),
                .. results.Figures.Select(column => new SheetCell(column.Values[i], StyleOf(workbook, column.Format))),
                .. results.Remarks[i] is { } remark ? [new SheetCell(Workbook.Text(remark))] : (SheetCell[])[],
            ];
            await workbook.AddRowAsync(cells);
        }

        await workbook.AddRowAsync(TotalRow(workbook));
        if (Array.Exists(results.Figures, column => column.HasPeak))
        {
            await workbook.AddRowAsync(PeakRow(workbook));
        }
    }

    private static string ClockFormat(double seconds) =>
        seconds >= SecondsPerDay ? "[h]:mm:ss"
        : seconds % 60 == 0 ? "hh:mm"
        : "hh:mm:ss";

    // Where the forecast has a column of agents already, ours must not pass for it.
    private string[] Headers()
    {
        string[] given = Array.ConvertAll(own, column => column.Header);
        string Ours(string header) =>
            given.Contains(header, StringComparer.OrdinalIgnoreCase) ? $"{header} (calculated)" : header;
        return
        [
            .. given,
            .. results.Figures.Select(column => Ours(column.Header)),
            .. HasRemarks ? [Ours("Remarks")] : (string[])[],
        ];
    }

    private WorksheetOptions Layout(string[] headers)
    {
        var layout = new WorksheetOptions { FrozenRows = 1 };
        foreach (var (i, header) in headers.Index())
        {
            int longest = i < own.Length ? rows.Max(row => Width(row.Cells[i])) : 0;
            bool isRemarks = i == own.Length + results.Figures.Length;
            layout.Column(i + 1).Width = isRemarks ? 60 : Math.Clamp(Math.Max(header.Length, longest) + 3, 10, 50);
        }

        return layout;

        // A date that does not fit shows as ####, and its format may spell out the day and the month.
        static int Width(KeptCell cell) =>
            cell.Kind switch
            {
                CellKind.Number => Math.Min(12, cell.Cell.ToString().Length),
                CellKind.Date when cell.Format?.Contains("mmmm", StringComparison.OrdinalIgnoreCase) == true => 30,
                _ => Math.Max(cell.Cell.ToString().Length, cell.Kind == CellKind.Text ? 0 : cell.Format?.Length ?? 0),
            };
    }

    private StyleId HeaderStyle(Spreadsheet workbook, int column)
    {
        bool holdsNumbers =
            column < own.Length
                ? rows.Any(row => row.Cells[column].Kind > CellKind.Text)
                : column < own.Length + results.Figures.Length;
        return workbook.AddStyle(
            new Style
            {
                Font = { Bold = true },
                Fill = { Color = Shade },
                Border = { Bottom = { BorderStyle = BorderStyle.Thin } },
                Alignment = { Horizontal = holdsNumbers ? HorizontalAlignment.Right : HorizontalAlignment.Left },
            }
        );
    }

    private StyleId StyleOf(Spreadsheet workbook, string? format, bool isTotal = false)
    {
        if (!styles.TryGetValue((format, isTotal), out var id))
        {
            var style = new Style { Font = { Bold = isTotal }, Fill = { Color = isTotal ? Shade : null } };
            if (format is { Length: > 0 and <= LongestFormat } and not "General")
            {
                style.Format = NumberFormat.Custom(Workbook.Text(format));
            }

            styles[(format, isTotal)] = id = workbook.AddStyle(style);
        }

        return id;
    }

    // A cell that is stored as text is never a formula.
    private SheetCell OwnCell(Spreadsheet workbook, KeptCell cell) =>
        cell.Kind switch
        {
            CellKind.Number when double.IsFinite(cell.Number) => new(cell.Number, StyleOf(workbook, cell.Format)),
            CellKind.Clock => new(
                cell.Number / SecondsPerDay,
                StyleOf(workbook, cell.Format ?? ClockFormat(cell.Number))
            ),
            CellKind.Date when cell.Date.Year > 1900 => new(
                cell.Date,
                StyleOf(workbook, cell.Format ?? (cell.Date == cell.Date.Date ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm"))
            ),
            _ => new(cell.Cell.IsEmpty ? null : Workbook.Text(cell.Cell.ToString())),
        };

    private SheetCell[] TotalRow(Spreadsheet workbook)
    {
        var cells = LabelledRow(workbook, "Total");
        int calls = Array.FindIndex(own, column => column.Use == ColumnUse.Calls);
        if (calls >= 0)
        {
            double sum = rows.Sum(row => row.Cells[calls].Kind == CellKind.Number ? row.Cells[calls].Number : 0);
            cells[calls] = new(OverRows("SUM", calls), sum, StyleOf(workbook, "#,##0", isTotal: true));
        }

        foreach (var (i, column) in results.Figures.Index())
        {
            var style = StyleOf(workbook, column.Format, isTotal: true);
            cells[own.Length + i] = column.IsSummed
                ? new(OverRows("SUM", own.Length + i), column.Values.Sum(), style)
                : new(column.Average, style);
        }

        if (results.Failed > 0)
        {
            string failed = results.Failed == 1 ? "1 row failed, and has" : $"{results.Failed} rows failed, and have";
            cells[^1] = new($"{failed} no agents in these totals.", StyleOf(workbook, null, isTotal: true));
        }

        return cells;
    }

    private SheetCell[] PeakRow(Spreadsheet workbook)
    {
        var cells = LabelledRow(workbook, "Peak");
        foreach (var (i, column) in results.Figures.Index().Where(each => each.Item.HasPeak))
        {
            var style = StyleOf(workbook, column.Format, isTotal: true);
            cells[own.Length + i] = new(OverRows("MAX", own.Length + i), column.Values.Max(), style);
        }

        return cells;
    }

    private SheetCell[] LabelledRow(Spreadsheet workbook, string label)
    {
        var style = StyleOf(workbook, null, isTotal: true);
        int count = own.Length + results.Figures.Length + (HasRemarks ? 1 : 0);
        return [.. Enumerable.Range(0, count).Select(i => new SheetCell(i == LabelColumn ? label : null, style))];
    }

    private Formula OverRows(string function, int column)
    {
        string letter = SpreadsheetUtility.GetColumnName(column + 1);
        return new($"{function}({letter}2:{letter}{rows.Count + 1})");
    }
}
