namespace Surrogate.Formats;

/// <summary>Refuses a report with a row for each interval, which would pass for a log with very few requests.</summary>
internal static class IntervalCheck
{
    private const int FewestStamps = 4;
    private const int FewestToRemark = 20;

    // Nights and weekends leave gaps in a report.
    private const double EvenShare = 0.7;

    // Requests are seldom made this far apart by the clock, and reports often are.
    private const long LongStep = 5 * TimeSpan.TicksPerMinute;

    private static readonly string[] SummaryWords =
    [
        .. "calls contacts chats tickets orders jobs sessions requests arrivals hits users visitors".Split(' '),
        .. "volume offered handled count rate throughput rps qps tps interval".Split(' '),
        .. "avg average mean median aht asa percentile".Split(' '),
    ];

    /// <returns>A remark, where the rows are evenly spaced but may be requests all the same.</returns>
    /// <exception cref="InputException">The rows are intervals.</exception>
    public static IEnumerable<string> Run(LogTable table, LogOptions options)
    {
        // Locust's header holds so many percents that it passes for a row of figures.
        string[] names = [.. table.Header, .. table.Sample[0].Cells.Select(cell => cell.Cell.ToString())];
        if (names.Contains("Requests/s") && names.Contains("Failures/s"))
        {
            throw new InputException(
                "",
                "this is one of Locust's summaries, in which a row is an interval or a whole test, not a request; "
                    + "give the server's own log of the test"
            );
        }

        if (
            (options.Time is { } named ? table.Require("--time", named) : LogLayout.LikelyStamp(table))
                is not { } column
            || Step(table, column, options.TimeUnit) is not var (step, stamps)
        )
        {
            return [];
        }

        int[] numbers =
        [
            .. table.Columns.Where(other =>
                other != column && table.ContentOf(other) is Content.Number or Content.Clock or Content.Duration
            ),
        ];
        int? summary = numbers.Cast<int?>().FirstOrDefault(other => IsSummary(table.Header[other!.Value]));
        string spacing =
            $"the rows of {table.Describe(column)} are evenly spaced, "
            + $"{LogNotes.Time((double)step / TimeSpan.TicksPerSecond)} apart";
        bool isReport =
            summary is not null
            || (step >= LongStep && numbers.Length > 1 && table.ContentOf(column) != Content.Number);
        if (isReport && (options.Time is null || options.Duration is null))
        {
            throw new InputException(
                "",
                $"{spacing}{(summary is { } beside ? $", beside {table.Describe(beside)}" : "")}, so a row "
                    + "looks like an interval, not a request. "
                    + "For a report by intervals, give the file to 'surrogate size' without --trace. "
                    + "If each row is one request, name both --time and --duration"
            );
        }

        return isReport || stamps >= FewestToRemark
            ? [$"Each row is taken as one request, though {spacing}, as in a report by intervals."]
            : [];
    }

    private static bool IsSummary(string header) =>
        ColumnNames.WordsOf(header) is var words
        && (
            words is ["n"] or [.., "p", "50" or "90" or "95" or "99"] or ["p", "50" or "90" or "95" or "99", ..]
            || words.Intersect(SummaryWords).Any()
        )
        && !words.Intersect(["token", "tokens", "byte", "bytes", "retry", "row", "rows", "id"]).Any();

    // The usual gap between distinct stamps, and their number; null unless they are evenly spaced.
    private static (long Step, int Stamps)? Step(LogTable table, int column, TimeUnit? unit)
    {
        var reader = new StampColumn(
            table,
            column,
            null,
            unit
                ?? (
                    table.ContentOf(column) == Content.Number
                        ? ColumnNames.Unit(table.Header[column]) ?? TimeUnit.Second
                        : null
                )
        );
        var rowsAt = table
            .Sample.Select(reader.Peek)
            .OfType<long>()
            .CountBy(stamp => stamp)
            .OrderBy(pair => pair.Key)
            .ToArray();
        if (rowsAt.Length < FewestStamps)
        {
            return null;
        }

        var (step, even) = rowsAt
            .Zip(rowsAt.Skip(1))
            .CountBy(pair => pair.Second.Key - pair.First.Key)
            .MaxBy(gap => gap.Value);

        // A busy log with coarse stamps fills every tick too, but not each with the same number of rows.
        int alike = rowsAt.CountBy(pair => pair.Value).Max(size => size.Value);
        return
            step >= TimeSpan.TicksPerSecond
            && even >= EvenShare * (rowsAt.Length - 1)
            && alike >= 0.9 * rowsAt.Length - 1
            ? (step, rowsAt.Length)
            : null;
    }
}
