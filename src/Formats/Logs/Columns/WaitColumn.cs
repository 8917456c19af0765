namespace Surrogate.Formats;

/// <summary>Reads a log's measured waits: as lengths of time, or up to the stamps at which service began.</summary>
internal sealed class WaitColumn
{
    private readonly DurationColumn? lengths;
    private readonly StampColumn? starts;
    private readonly StampColumn? ends;
    private readonly string description;

    /// <exception cref="InputException">The column holds no times.</exception>
    public WaitColumn(LogTable table, LogLayout layout, LogOptions options, DurationColumn? services)
    {
        int column = layout.Wait!.Value;
        if (table.ContentOf(column) is Content.Text or Content.Day || (layout.WaitIsStamp && layout.Time is null))
        {
            throw new InputException(
                "--wait",
                $"{table.Describe(column)} gives no waits; name a column of durations, or beside --time one of the "
                    + "times at which service began"
            );
        }

        if (layout.WaitIsStamp)
        {
            starts = layout.Stamps(column);
            ends = layout.Finish is { } end ? layout.Stamps(end) : null;
            description = $"up to {table.Describe(column)}";
            return;
        }

        // A log has one unit as a rule, but the time that a token takes is none.
        double? usual = services?.Unit is 1e-9 or 1e-6 or 1e-3 or 1 or 60 or 3600 ? services.Unit : null;
        double? header = ColumnNames.Unit(table.Header[column])?.Nanoseconds / RequestLog.PerSecond;
        lengths = new(table, column, options.WaitUnit ?? header ?? usual);
        description = lengths.ToString();
    }

    /// <summary>In seconds; null where the row has none.</summary>
    /// <exception cref="InputException">The value is ambiguous.</exception>
    public double? Read(LogRow row, long arrival, bool isAbandoned)
    {
        // A request that left never began, and waited until its end.
        double? wait =
            lengths?.Read(row)
            ?? (isAbandoned ? ends?.SecondsSince(row, arrival) : null)
            ?? starts?.SecondsSince(row, arrival);
        return wait >= 0 ? wait : null;
    }

    public override string ToString() => description;
}
