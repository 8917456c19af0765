namespace Surrogate.Formats;

/// <summary>A test of one column, as in <c>status&lt;500</c>.</summary>
/// <param name="Option">The option that gave it.</param>
/// <param name="Column">A name, or a number from 1.</param>
/// <param name="Comparison">One of <see cref="Comparisons"/>.</param>
/// <param name="Value">A number, a duration, a date, a time of day or any text.</param>
internal sealed record RowCondition(string Option, string Column, string Comparison, string Value)
{
    // The longer of two that start alike comes first.
    private static readonly string[] Comparisons = ["!=", "!~", "<=", ">=", "==", "=", "<", ">", "~"];

    /// <exception cref="InputException">It is no condition.</exception>
    public static RowCondition Parse(string option, string text)
    {
        int at = text.AsSpan().IndexOfAny("!=<>~");
        if (
            at < 0
            || text[..at].Trim() is not { Length: > 0 } column
            || Array.Find(Comparisons, sign => text.AsSpan(at).StartsWith(sign)) is not { } comparison
        )
        {
            throw new InputException(
                option,
                $"{Wording.Quote(text)} is no condition; give a column, one of = != < <= > >= ~ !~, and a value, "
                    + "in quotes for the shell, as in 'status<500'"
            );
        }

        string value = text[(at + comparison.Length)..].Trim();
        value = value is ['"', .., '"'] or ['\'', .., '\''] ? value[1..^1] : value;
        return new(option, column, comparison == "==" ? "=" : comparison, ClassNames.Plain(value));
    }

    /// <summary>
    /// The test for a log's rows. A cell that cannot be compared with the value only differs from it.
    /// </summary>
    /// <exception cref="InputException">The column is missing, or has no order against the value.</exception>
    public Func<LogRow, bool> Bind(LogTable table, LogFormat? format)
    {
        int column = table.Require(Option, Column);
        if (Comparison is "~" or "!~")
        {
            return row =>
                TextOf(row[column]).Contains(Value, StringComparison.OrdinalIgnoreCase) == (Comparison == "~");
        }

        var compare = AsNumber(table, column) ?? AsStamp(table, column) ?? AsDuration(table, format, column);
        bool Equal(LogRow row) =>
            compare?.Invoke(row) == 0 || TextOf(row[column]).Equals(Value, StringComparison.OrdinalIgnoreCase);

        return (Comparison, compare) switch
        {
            ("=", _) => Equal,
            ("!=", _) => row => !Equal(row),
            (_, null) => throw new InputException(
                Option,
                $"{table.Describe(column)} is neither above nor below {Wording.Quote(Value)}; give a value of the "
                    + "column's own kind, such as 500, 250ms, 2025-03-04 10:00 or 10:00, or use = or ~"
            ),
            ("<", _) => row => compare(row) < 0,
            ("<=", _) => row => compare(row) <= 0,
            (">", _) => row => compare(row) > 0,
            _ => row => compare(row) >= 0,
        };
    }

    public override string ToString() => $"{Column}{Comparison}{Value}";

    private static ReadOnlySpan<char> TextOf(Cell cell) =>
        cell.Kind == CellKind.Text && !cell.Text.ContainsAnyExceptInRange('!', '~')
            ? cell.Text
            : ClassNames.Plain(cell.ToString());

    // A bare number beside a column of durations with units is seconds.
    private Func<LogRow, int?>? AsNumber(LogTable table, int column)
    {
        if (
            !NodeValues.TryParseNumber(Value, out double value)
            || table.ContentOf(column) is Content.Stamp or Content.Day
        )
        {
            return null;
        }

        var cells = new DurationColumn(table, column, 1);
        return row => cells.Read(row)?.CompareTo(value);
    }

    private Func<LogRow, int?>? AsDuration(LogTable table, LogFormat? format, int column)
    {
        var values = new CellValues([], 0, '.', suggestsComma: false);
        if (
            Value.Length == 0
            || table.ContentOf(column) is Content.Text or Content.Stamp or Content.Day
            || !values.TryDuration(new(Value), 0, out double value, lastUnit: 1)
        )
        {
            return null;
        }

        var cells = new DurationColumn(table, column, DurationColumn.StatedUnit(table, format, column));
        return cells is { IsBare: true, Unit: null }
            ? throw new InputException(Option, $"{table.Describe(column)} names no unit; give a bare number, as it has")
            : row => cells.Read(row) is { } seconds ? Math.Round(seconds, 9).CompareTo(Math.Round(value, 9)) : null;
    }

    // The value is on the log's own clock unless it names a zone, and only the parts that it has are compared.
    private Func<LogRow, int?>? AsStamp(LogTable table, int column)
    {
        var content = table.ContentOf(column);
        if (
            content is not (Content.Stamp or Content.Epoch or Content.Day or Content.Clock)
            || !DateText.TryParse(Value, out var value)
        )
        {
            return null;
        }

        long day = 0;
        if (value.Year > 0)
        {
            day =
                !value.IsOpen
                && content != Content.Clock
                && DateOnly.TryParseExact($"{value.Year}-{value.Month}-{value.Day}", "yyyy-M-d", out var date)
                    ? date.DayNumber * TimeSpan.TicksPerDay
                    : throw new InputException(
                        Option,
                        $"{table.Describe(column)} cannot be compared with {Wording.Quote(Value)}; "
                            + (content == Content.Clock ? "give a time of day" : "write a date as 2025-03-04")
                    );
        }

        var stamps = new StampColumn(table, column, null, null);
        return row =>
        {
            if (!stamps.TryRead(row, out long ticks) && !stamps.TryReadDay(row, out ticks))
            {
                return null;
            }

            long? zone = stamps.Numbers is null ? stamps.LastOffset : table.Options.TimeZone?.OffsetAt(ticks);
            long local = ticks + (value.Offset ?? zone ?? 0);
            long time = local % TimeSpan.TicksPerDay;
            return value.TimeOfDay is not { } wanted ? (local - time).CompareTo(day)
                : value.Year == 0 ? time.CompareTo(wanted)
                : local.CompareTo(day + wanted);
        };
    }
}
