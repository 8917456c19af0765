namespace Surrogate.Formats;

internal enum ColumnUse
{
    /// <summary>It gives a system's field.</summary>
    Field,

    /// <summary>It gives the field <c>calls</c>.</summary>
    Calls,

    /// <summary>It tells the rows apart, as a time, a date or a queue does.</summary>
    Label,
    None,
}

/// <summary>A column of a forecast that has a header or any value.</summary>
/// <param name="Position">In the sheet.</param>
/// <param name="Header">As the sheet has it, but never empty and never the same as another's.</param>
/// <param name="Use">What it is read for.</param>
internal sealed record OwnColumn(int Position, string Header, ColumnUse Use);

/// <summary>What the rows of a forecast share, and their results need.</summary>
internal sealed record ForecastLayout(OwnColumn[] Columns)
{
    /// <summary>Whether each header is a field's path or heads notes, as in any table of systems.</summary>
    public required bool HasOnlyFields { get; init; }

    /// <summary>Why the sheet gives no interval.</summary>
    public InputException? IntervalDoubt { get; init; }

    /// <summary>Why the sheet gives its bare handle times no unit.</summary>
    public InputException? UnitDoubt { get; init; }

    /// <summary>Says that no column was taken for the calls; null where one was.</summary>
    public InputException? NoCalls { get; init; }

    /// <summary>The same for the handle time.</summary>
    public InputException? NoHandleTime { get; init; }

    /// <summary>
    /// What the sheet as a whole lacks, where that is why a row's <paramref name="field"/> was refused. It is no fault
    /// of the sheet until then, since <c>--set</c> may supply it.
    /// </summary>
    public InputException? WhyMissing(string field, Node root) =>
        field switch
        {
            "interval" when root["interval"] is null => IntervalDoubt,
            "calls" or "rate" when root["calls"] is null && root["rate"] is null => NoCalls,
            "service" when root["service"] is null => NoHandleTime,
            "service"
                when root["timeUnit"] is null && root["service"] is { Column: not null, Line: not Node.Overridden } =>
                UnitDoubt,
            _ => null,
        };
}
