using System.Text;

namespace Surrogate.Application;

/// <summary>
/// Results as rows of cells, each null or of its column's type: <c>double</c>, <c>bool</c> or <c>string</c>.
/// </summary>
/// <param name="Columns">Their headers are paths.</param>
/// <param name="Rows">They may be read again, but not by two readers at once.</param>
/// <param name="IsAscii">Whether all of its text is.</param>
internal sealed record ResultTable(
    IReadOnlyList<(string Header, Type Type)> Columns,
    IEnumerable<object?[]> Rows,
    bool IsAscii
)
{
    /// <summary>The row of a forecast that each result answers; null for other results.</summary>
    public IReadOnlyList<ForecastRow>? Forecast { get; init; }

    /// <summary>With a planner's own columns ahead of the results, where there are any.</summary>
    public ResultTable WithOwnColumns()
    {
        if (Forecast is not [{ Sheet: { HasOnlyFields: false, Columns: var own } }, ..] rows)
        {
            return this;
        }

        int[] kept =
        [
            .. Enumerable
                .Range(0, Columns.Count)
                .Where(i => !Columns[i].Header.StartsWith($"{ForecastAnswer.Field}.", StringComparison.Ordinal)),
        ];
        var names = new DistinctNames(kept.Select(i => Columns[i].Header));
        bool[] isNumeric =
        [
            .. own.Select((_, i) => rows.All(row => row.Cells[i].Kind == CellKind.Number || row.Cells[i].Cell.IsEmpty)),
        ];
        object? Value(KeptCell cell, int column) =>
            cell.Cell.IsEmpty ? null
            : isNumeric[column] ? cell.Number
            : cell.Cell.ToString();
        return new(
            [
                .. own.Select(
                    (column, i) => (names.Take(column.Header), isNumeric[i] ? typeof(double) : typeof(string))
                ),
                .. kept.Select(i => Columns[i]),
            ],
            Rows.Zip(rows, (result, row) => (object?[])[.. row.Cells.Select(Value), .. kept.Select(i => result[i])]),
            IsAscii
                && own.All(column => Ascii.IsValid(column.Header))
                && rows.All(row => row.Cells.All(cell => Ascii.IsValid(cell.Text)))
        );
    }
}
