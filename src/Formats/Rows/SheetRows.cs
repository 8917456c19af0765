using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Surrogate.Formats;

/// <summary>One sheet of an Excel workbook: the named one, or the first that shows anything.</summary>
internal sealed class SheetRows : RowSource
{
    // Excel's day 0, on which it places a time of day or a short duration.
    private static readonly DateTime DayZero = new(1899, 12, 31);

    private readonly string source;
    private readonly IExcelDataReader reader;

    public SheetRows(Stream stream, string source, string? sheet, Action<string>? warn)
    {
        this.source = source;
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        reader = Guarded(() =>
            ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true })
        );
        var sheets = Guarded(ListSheets);
        string[] filled = [.. sheets.Where(each => each.Shows).Select(each => each.Name)];
        int chosen = sheets.FindIndex(each =>
            sheet?.Equals(each.Name, StringComparison.OrdinalIgnoreCase) ?? each.Shows
        );
        if (chosen < 0 && sheet is not null)
        {
            string advice = Wording.Suggest(sheet, [.. sheets.Select(each => each.Name)]);
            throw new InputException("--sheet", $"there is no sheet {Wording.Quote(sheet)}; {advice}").At(source);
        }

        if (sheet is null && filled.Length > 1)
        {
            warn?.Invoke(
                $"{source}: of its {filled.Length} sheets only {Wording.Quote(filled[0])} is read; "
                    + $"--sheet names another."
            );
        }

        reader.Reset();
        for (int i = 0; i < chosen; i++)
        {
            reader.NextResult();
        }
    }

    public override int Width => reader.FieldCount;

    public override string RowWord => "row";

    public override Cell this[int column] =>
        reader.GetValue(column) switch
        {
            null => default,
            double number => new(CellKind.Number, number),
            int number => new(CellKind.Number, number),
            TimeSpan clock => new(CellKind.Clock, clock.TotalSeconds),
            DateTime { Year: <= 1900 } clock => new(
                CellKind.Clock,
                (clock < DayZero ? clock.TimeOfDay : clock - DayZero).TotalSeconds
            ),
            DateTime date => new(CellKind.Date, 0, date),
            var other => new(Convert.ToString(other, CultureInfo.InvariantCulture)),
        };

    public override bool Read()
    {
        Number++;
        return Guarded(reader.Read);
    }

    public override void Dispose()
    {
        reader.Dispose();
        base.Dispose();
    }

    private List<(string Name, bool Shows)> ListSheets()
    {
        var sheets = new List<(string, bool)>();
        do
        {
            sheets.Add((reader.Name, reader.FieldCount > 0 && reader.VisibleState is null or "visible"));
        } while (reader.NextResult());
        return sheets;
    }

    // A damaged file can fail anywhere in the library, with any exception.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InputException(
                "",
                $"this is no workbook that can be read ({error.Message}); unpack it, "
                    + $"or save it as xlsx or CSV with no password",
                error
            ).At(source);
        }
    }
}
