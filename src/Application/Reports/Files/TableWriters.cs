using System.Text;
using nietras.SeparatedValues;
using Parquet;
using Parquet.Schema;

namespace Surrogate.Application;

/// <summary>Writes a table of results as it streams by. Each leaves its stream open.</summary>
internal static class TableWriters
{
    private const int CellsPerGroup = 1 << 20;

    /// <summary>Writes in the format of a file's extension, such as <c>.xlsx</c>.</summary>
    public static void Write(ResultTable table, Stream stream, string extension) =>
        (
            extension switch
            {
                ".xlsx" => Workbook.WriteAsync(table, stream),
                ".parquet" => WriteParquetAsync(table.WithOwnColumns(), stream),
                _ => WriteSeparatedAsync(table.WithOwnColumns(), stream, extension == ".tsv" ? '\t' : ','),
            }
        )
            .GetAwaiter()
            .GetResult();

    public static async Task WriteSeparatedAsync(ResultTable table, Stream stream, char separator)
    {
        // Excel needs the byte-order mark to read accents, but it trips simple scripts, so plain ASCII goes without.
        await using var text = new StreamWriter(stream, new UTF8Encoding(!table.IsAscii), leaveOpen: true)
        {
            NewLine = "\n",
        };
        using var writer = new SepWriterOptions(new Sep(separator)) { WriteHeader = false, Escape = true }.To(
            text,
            leaveOpen: true
        );
        foreach (object?[] cells in table.Rows.Prepend([.. table.Columns.Select(column => column.Header)]))
        {
            WriteRow(writer, cells);
        }
    }

    public static async Task WriteParquetAsync(ResultTable table, Stream stream)
    {
        DataField[] fields =
        [
            .. table.Columns.Select(column => new DataField(column.Header, column.Type, isNullable: true)),
        ];
        await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream);
        foreach (object?[][] rows in table.Rows.Chunk(CellsPerGroup / fields.Length))
        {
            using var group = writer.CreateRowGroup();
            foreach (var (i, (_, type)) in table.Columns.Index())
            {
                await (
                    type == typeof(double)
                        ? group.WriteAsync<double>(fields[i], Array.ConvertAll(rows, row => (double?)row[i]))
                    : type == typeof(bool)
                        ? group.WriteAsync<bool>(fields[i], Array.ConvertAll(rows, row => (bool?)row[i]))
                    : group.WriteAsync(fields[i], Array.ConvertAll(rows, row => (string?)row[i]))
                );
            }
        }
    }

    private static void WriteRow(SepWriter writer, object?[] cells)
    {
        using var row = writer.NewRow();
        for (int i = 0; i < cells.Length; i++)
        {
            // An apostrophe keeps a spreadsheet from running the text as a formula.
            bool looksLikeFormula =
                cells[i] is string text && text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..];
            row[i].Set((looksLikeFormula ? "'" : "") + ResultColumns.Show(cells[i]));
        }
    }
}
