namespace Surrogate.Formats;

internal delegate bool CellTest(Cell cell);

/// <summary>A kind of row that a format's log holds besides its served requests.</summary>
/// <param name="Reason">What such a row is, for messages and the docs.</param>
/// <param name="Bind">
/// Makes the test for a table, which is asked of its rows in order; null where the table lacks the columns.
/// </param>
internal sealed record SkipRule(string Reason, Func<LogTable, Func<LogRow, bool>?> Bind)
{
    /// <summary>A request that upgraded its connection is logged when that closes.</summary>
    public static SkipRule WebSocket(string status) =>
        Where("a WebSocket (status 101)", status, cell => cell.Whole() == 101);

    /// <summary>Whether such a row is a request that got no whole service, which --abandoned may claim.</summary>
    public bool IsUnserved { get; init; }

    /// <summary>Where such rows may have left a queue: the value of --abandoned that counts them as arrivals.</summary>
    public Func<LogTable, string?>? AbandonedIf { get; init; }

    public static SkipRule Where(string reason, string column, CellTest test) =>
        new(reason, table => table.Find(column) is { } found ? row => test(row[found]) : null);

    public SkipRule Unserved(string? abandonedIf = null) =>
        this with
        {
            IsUnserved = true,
            AbandonedIf = _ => abandonedIf,
        };
}
