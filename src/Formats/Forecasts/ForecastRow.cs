namespace Surrogate.Formats;

/// <summary>What the rows of a forecast share, and their results need.</summary>
/// <param name="Headers">As the sheet has them.</param>
/// <param name="Filled">The positions of the columns that have a header or any value.</param>
/// <param name="Carried">Those among them that play no part.</param>
/// <param name="CallsColumn">-1 where no one column counts the calls.</param>
internal sealed record ForecastLayout(IReadOnlyList<string> Headers, int[] Filled, int[] Carried, int CallsColumn)
{
    /// <summary>Whether each header is a field's path, as in any table of systems.</summary>
    public required bool HasOnlyFields { get; init; }

    /// <summary>Why the sheet gives no interval.</summary>
    public InputException? IntervalDoubt { get; init; }

    /// <summary>Why the sheet gives its bare handle times no unit.</summary>
    public InputException? UnitDoubt { get; init; }

    /// <summary>
    /// What the sheet as a whole lacks, where that is why a row's <paramref name="field"/> was refused. It is no fault
    /// of the sheet until then, since <c>--set</c> may supply it.
    /// </summary>
    public InputException? WhyMissing(string field, Node root) =>
        field switch
        {
            "interval" when root["interval"] is null => IntervalDoubt,
            "service" when root["timeUnit"] is null && root["service"] is { Column: not null } => UnitDoubt,
            _ => null,
        };
}

/// <summary>A row of a forecast as the planner wrote it, to stand beside its result.</summary>
/// <param name="Sheet">Its forecast.</param>
/// <param name="Cells">One for each of the sheet's <see cref="ForecastLayout.Filled"/>, with numbers as
/// numbers.</param>
/// <param name="Calls">Null where no one number gives them.</param>
/// <param name="Seconds">How long it lasts, where the sheet says.</param>
internal sealed record ForecastRow(ForecastLayout Sheet, KeptCell[] Cells, double? Calls, double? Seconds);
