using System.Globalization;

namespace Surrogate.Formats;

internal enum CellKind
{
    Empty,
    Text,
    Number,

    /// <summary>A length of time or a time of day, in seconds.</summary>
    Clock,
    Date,
}

/// <summary>
/// A cell of the current row, which is valid until the next is read. In CSV every cell is text or empty.
/// </summary>
internal readonly ref struct Cell
{
    public Cell(ReadOnlySpan<char> text)
    {
        Text = text.Trim();
        Kind = Text.IsEmpty ? CellKind.Empty : CellKind.Text;
    }

    public Cell(CellKind kind, double number, DateTime date = default)
    {
        Kind = kind;
        Number = number;
        Date = date;
    }

    public CellKind Kind { get; }

    /// <summary>Without blanks around it; empty unless the cell is text.</summary>
    public ReadOnlySpan<char> Text { get; }

    public double Number { get; }

    public DateTime Date { get; }

    /// <summary>How a workbook shows it, such as <c>h:mm</c>; null elsewhere.</summary>
    public string? Format { get; init; }

    public bool IsEmpty => Kind == CellKind.Empty;

    /// <summary>Whether it looks like a figure or a date rather than a name.</summary>
    public bool IsFigure =>
        Kind > CellKind.Text || Text.TrimStart("+-.,[") is [(>= '0' and <= '9') or (>= '\uFF10' and <= '\uFF19'), ..];

    /// <summary>The cell as a name or in a message.</summary>
    public override string ToString() =>
        Kind switch
        {
            CellKind.Number => Number.ToString(CultureInfo.InvariantCulture),
            CellKind.Clock when Math.Abs(Number) > 1e11 => $"{Number.ToString(CultureInfo.InvariantCulture)}s",
            CellKind.Clock => TimeSpan
                .FromSeconds(Number)
                .ToString(Number is >= 0 and < 86400 && Number % 60 == 0 ? @"hh\:mm" : "c", null),
            CellKind.Date => Date.ToString(
                Date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd"
                    : Date.Ticks % TimeSpan.TicksPerMinute == 0 ? "yyyy-MM-dd HH:mm"
                    : "yyyy-MM-dd HH:mm:ss.FFFFFFF",
                CultureInfo.InvariantCulture
            ),
            _ => Text.ToString(),
        };
}

/// <summary>A cell that outlives its row.</summary>
internal readonly record struct KeptCell(CellKind Kind, string? Text = null, double Number = 0, DateTime Date = default)
{
    public string? Format { get; init; }

    public Cell Cell => Kind == CellKind.Text ? new(Text) : new(Kind, Number, Date) { Format = Format };

    public static KeptCell Of(Cell cell) =>
        new(cell.Kind, cell.Text.ToString(), cell.Number, cell.Date) { Format = cell.Format };

    public static KeptCell Of(string? text) => new(CellKind.Text, text);

    public static KeptCell Of(double number) => double.IsNaN(number) ? default : new(CellKind.Number, Number: number);

    public static KeptCell Of(DateTime date) => new(CellKind.Date, Date: date);

    public static KeptCell Of(TimeSpan clock) => new(CellKind.Clock, Number: clock.TotalSeconds);
}

/// <summary>
/// A row that was read ahead. <paramref name="Number"/> and <paramref name="Flaw"/> are as in <see cref="RowSource"/>.
/// </summary>
internal sealed record KeptRow(KeptCell[] Cells, long Number, string? Flaw)
{
    public Cell this[int column] => column < Cells.Length ? Cells[column].Cell : default;

    /// <summary>A copy with one cell replaced.</summary>
    public KeptRow With(int column, KeptCell cell)
    {
        var cells = new KeptCell[Math.Max(Cells.Length, column + 1)];
        Cells.CopyTo(cells, 0);
        cells[column] = cell;
        return this with { Cells = cells };
    }
}
