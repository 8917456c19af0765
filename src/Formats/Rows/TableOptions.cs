using System.Text;

namespace Surrogate.Formats;

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>
/// Settles what a table or a log leaves open. Whatever is null is taken from the file, or refused where it is
/// ambiguous.
/// </summary>
internal sealed record TableOptions
{
    /// <summary>A point or a comma.</summary>
    public char? DecimalMark { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>For text that is neither UTF-8 nor UTF-16.</summary>
    public Encoding? CodePage { get; init; }

    /// <summary>For time stamps that name no zone.</summary>
    public ClockZone? TimeZone { get; init; }

    /// <summary>A workbook's sheet, by name.</summary>
    public string? Sheet { get; init; }

    /// <summary>Columns, each by its header or its number from 1, that are to be read as if headed otherwise.</summary>
    public IReadOnlyList<(string Meaning, string Column)> Meanings { get; init; } = [];
}
