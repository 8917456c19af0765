using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Surrogate.Formats;

/// <summary>One sheet of an Excel workbook: the named one, or the first that shows a table.</summary>
internal sealed class SheetRows : RowSource
{
    private const double SecondsPerDay = 86_400;

    // Day 0 of Excel's two date systems, on which it places a time of day or a short duration.
    private static readonly DateTime DayZero = new(1899, 12, 31);
    private static readonly DateTime DayZero1904 = new(1904, 1, 1);

    private readonly string source;
    private readonly IExcelDataReader reader;
    private readonly bool[] holdsDays;
    private readonly Dictionary<(long Row, int Column), string> errors;

    public SheetRows(Stream stream, string source, string? sheet, Action<string>? warn)
    {
        this.source = source;
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        reader = Guarded(() =>
            ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true })
        );
        var sheets = Guarded(ListSheets);
        string[] filled = [.. sheets.Where(each => each.Shows).Select(each => each.Name)];

        // A cover sheet may stand before the data.
        bool hasTable = sheets.Exists(each => each.Shows && each.HasTable);
        int chosen = sheets.FindIndex(each =>
            sheet?.Equals(each.Name, StringComparison.OrdinalIgnoreCase) ?? (each.Shows && each.HasTable == hasTable)
        );
        if (chosen < 0 && sheet is not null)
        {
            string advice = Wording.Suggest(sheet, [.. sheets.Select(each => each.Name)]);
            throw new InputException("--sheet", $"there is no sheet {Wording.Quote(sheet)}; {advice}").At(source);
        }

        if (sheet is null && filled.Length > 1)
        {
            warn?.Invoke(
                $"{source}: of its {filled.Length} sheets only {Wording.Quote(sheets[chosen].Name)} is read; "
                    + $"--sheet names another."
            );
        }

        errors = chosen < 0 ? [] : Guarded(() => ErrorCells.Find(stream, sheets[chosen].Name));
        holdsDays = Guarded(() => FindColumnsOfDays(chosen));
        Guarded(() => Rewind(chosen));
    }

    public override int Width => reader.FieldCount;

    public override string RowWord => "row";

    public override Cell this[int column] =>
        reader.GetValue(column) switch
        {
            null => errors.TryGetValue((Number, column), out string? error) ? new(error) : default,
            double days when holdsDays[column] => new(CellKind.Clock, Math.Round(days * SecondsPerDay, 6)),
            double number => Formatted(column, CellKind.Number, number),
            int number => Formatted(column, CellKind.Number, number),
            TimeSpan clock => Formatted(column, CellKind.Clock, clock.TotalSeconds),
            DateTime { Year: <= 1900 or 1904 } clock => Formatted(column, CellKind.Clock, SinceDayZero(clock)),
            DateTime date => Formatted(column, CellKind.Date, 0, date),
            bool flag => new(flag ? "true" : "false"),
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

    private static double SinceDayZero(DateTime clock) =>
        (
            clock >= DayZero1904 ? clock - DayZero1904
            : clock >= DayZero ? clock - DayZero
            : clock.TimeOfDay
        ).TotalSeconds;

    private static bool IsWhole(double number) => Math.Abs(number - Math.Round(number)) <= 4e-15 * Math.Abs(number);

    private Cell Formatted(int column, CellKind kind, double number, DateTime date = default) =>
        new(kind, number, date) { Format = reader.GetNumberFormatString(column) };

    private bool Rewind(int sheet)
    {
        reader.Reset();
        return Enumerable.Range(0, sheet).All(_ => reader.NextResult());
    }

    /// <summary>
    /// pandas writes a timedelta as days, in a format with no decimals. Such a column mostly shows as 0, and its values
    /// are whole microseconds but no short decimals, which no column of plain numbers is.
    /// </summary>
    private bool[] FindColumnsOfDays(int sheet)
    {
        Rewind(sheet);
        var columns = new List<double>?[reader.FieldCount];
        bool[] isPlain = new bool[columns.Length];
        for (int row = 0; row < RowReader.SampleSize && reader.Read(); row++)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                if (!isPlain[i] && reader.GetValue(i) is double number)
                {
                    isPlain[i] = reader.GetNumberFormatString(i) != "0" || !IsWhole(number * SecondsPerDay * 1e6);
                    (columns[i] ??= []).Add(number);
                }
            }
        }

        return
        [
            .. columns.Select(
                (values, i) =>
                    !isPlain[i]
                    && values is not null
                    && 2 * values.Count(days => days is > 0 and < 0.5) > values.Count(days => days != 0)
                    && !values.TrueForAll(days => IsWhole(days * 1e9))
            ),
        ];
    }

    private List<(string Name, bool Shows, bool HasTable)> ListSheets()
    {
        var sheets = new List<(string, bool, bool)>();
        do
        {
            sheets.Add((reader.Name, reader.FieldCount > 0 && reader.VisibleState is null or "visible", HasFigures()));
        } while (reader.NextResult());
        return sheets;
    }

    // A title's date is one figure, and any table has more.
    private bool HasFigures()
    {
        int figures = 0;
        for (int row = 0; figures < 2 && row < RowReader.SampleSize && reader.Read(); row++)
        {
            figures += Enumerable
                .Range(0, reader.FieldCount)
                .Count(i => reader.GetValue(i) is string text ? new Cell(text).IsFigure : !reader.IsDBNull(i));
        }

        return figures >= 2;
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
