namespace Surrogate.Formats;

/// <summary>Reads a column of lengths of time as seconds.</summary>
/// <param name="table">The log.</param>
/// <param name="column">The lengths.</param>
/// <param name="unit">The seconds in a bare 1; null where nothing says, and it is read as a second.</param>
internal sealed class DurationColumn(LogTable table, int column, double? unit)
{
    public int Column => column;

    public double? Unit => unit;

    /// <summary>Whether its values are numbers that carry no unit of their own.</summary>
    public bool IsBare => table.ContentOf(column) is Content.Number or Content.Epoch;

    /// <summary>
    /// The seconds in a bare 1 of a column, as its format or its header has it; null if neither does.
    /// </summary>
    public static double? StatedUnit(LogTable table, LogFormat? format, int column)
    {
        TimeUnit? UnitOf(ServiceField? field) =>
            field?.UnitShown is { } shown ? shown(table, table.Find(field.Column)!.Value) : field?.Unit;

        ServiceField[] present = [.. format?.Services.Where(field => table.Has(field.Column)) ?? []];
        var unit = Array.Find(present, field => table.Find(field.Column) == column) is { } own
            ? UnitOf(own)
            : ColumnNames.Unit(table.Header[column]) ?? UnitOf(present.FirstOrDefault());
        return unit?.Nanoseconds / RequestLog.PerSecond;
    }

    /// <summary>Null where the cell holds no duration.</summary>
    /// <exception cref="InputException">The value is ambiguous.</exception>
    public double? Read(LogRow row)
    {
        var cell = row[column];
        cell = cell.Text.Contains('\u00A0') ? new(cell.ToString().Replace('\u00A0', ' ')) : cell;
        return UpstreamTimes.IsList(cell.Text) && UpstreamTimes.Sum(cell.Text) is { } sum ? sum * (unit ?? 1)
            : table.Values.TryNumber(cell, column, out double number) ? number * (unit ?? 1)
            : !cell.IsEmpty && table.Values.TryDuration(cell, column, out double seconds, unit is 1 or 60 ? unit : null)
                ? seconds
            : null;
    }

    /// <summary>Its name, and the unit of its bare numbers.</summary>
    public override string ToString() => table.Describe(column) + (IsBare ? $" ({UnitName(unit ?? 1)})" : "");

    private static string UnitName(double seconds) =>
        seconds switch
        {
            1 => "in s",
            1e-3 => "in ms",
            1e-6 => "in us",
            1e-9 => "in ns",
            60 => "in min",
            _ => $"times {LogNotes.Time(seconds)}",
        };
}
