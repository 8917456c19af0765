namespace Surrogate.Formats;

/// <summary>
/// Which column of a forecast gives what. A table is a forecast if it has a column of calls, of handle times or of
/// intervals.
/// </summary>
internal sealed class ForecastColumns
{
    // A planner means something else by these than a system's file does.
    private static readonly string[] FalseFriends = ["version", "kind", "rate", "arrivals", "service"];

    private readonly RowReader rows;
    private readonly IReadOnlyList<KindReader> kinds;
    private readonly PathStep[]?[] paths;

    private ForecastColumns(RowReader rows, IReadOnlyList<KindReader> kinds, PathStep[]?[] paths)
    {
        this.rows = rows;
        this.kinds = kinds;
        this.paths = paths;
        Titles = [.. rows.Meanings.Select(ColumnTitle.Parse)];
        HandleTime = Best("handle time", i => paths[i] is null ? PlannerWords.HandleTimeRank(Titles[i]) : 0);
        Calls = Best("calls", CallsRank);
    }

    public ColumnTitle[] Titles { get; }

    /// <summary>The position of the calls, or of their rate; -1 for none.</summary>
    public int Calls { get; }

    /// <summary>The position of the handle time, where a planner's word heads it; else -1.</summary>
    public int HandleTime { get; }

    /// <summary>Whether the calls or the handle time go by another name than their field's.</summary>
    public bool UsesPlannersWords => HandleTime >= 0 || (Calls >= 0 && !IsField(Calls, "calls"));

    private IEnumerable<int> All => Enumerable.Range(0, paths.Length);

    /// <summary>Null where the table is no forecast.</summary>
    /// <exception cref="InputException">Two columns suit one purpose equally.</exception>
    public static ForecastColumns? Find(RowReader rows, IReadOnlyList<KindReader> kinds)
    {
        PathStep[]?[] paths = [.. rows.Meanings.Select(header => TableHeader.PathOf(header, rows.Meanings, kinds))];
        var columns = new ForecastColumns(rows, kinds, paths);
        return columns.UsesPlannersWords || paths.Any(path => path is [.., { Text: "calls" or "interval" }])
            ? columns
            : null;
    }

    /// <inheritdoc cref="RowReader.IsChosen"/>
    public bool IsChosen(int column) => rows.IsChosen(column);

    /// <summary>Whether a column's header is the name of this top-level field.</summary>
    public bool IsField(int column, string field) => paths[column] is [var only] && only.Text == field;

    /// <summary>
    /// For each column, the header that a table of systems would have; null for one that is no field.
    /// </summary>
    /// <param name="times">The columns of starts and ends.</param>
    /// <param name="length">The column that gives the rows' lengths; -1 for none.</param>
    public string?[] FieldHeaders(int[] times, int length) =>
        [
            .. All.Select(i =>
                i == Calls ? (Titles[i].IsRate ? WithUnit("rate", i) : "calls")
                : i == HandleTime ? WithUnit("service", i)
                : i == length ? WithUnit("interval", i)
                : (times.Contains(i) && !IsField(i, "name")) || IsField(i, "interval") ? null
                : OtherField(i)
            ),
        ];

    private string WithUnit(string field, int column) => Titles[column].Unit is { } unit ? $"{field} ({unit})" : field;

    private string? OtherField(int column)
    {
        string header = rows.Meanings[column];
        if (paths[column] is { } path)
        {
            // Beside the calls of a lone class, "Abandon rate" is not another class's.
            bool isOther = UsesPlannersWords && Calls >= 0 && path[0].Text is "classes" or "calls";
            bool isTaken = path[0].Text switch
            {
                "service" => HandleTime >= 0,
                "rate" => Calls >= 0,
                var field => FalseFriends.Contains(field),
            };
            return isOther || (UsesPlannersWords && path.Length == 1 && isTaken) ? null : header;
        }

        if (TableHeader.IsPassedOver(header))
        {
            return null;
        }

        string[] fields = kinds[0].Fields;
        string key = Titles[column].Key;
        string? named =
            PlannerWords.FieldOf(Titles[column])
            ?? Array.Find(fields, field => HeaderRow.Key(field) == key && field is "service" or "waitLimit");
        if (named is not null)
        {
            bool isGiven = All.Any(i => IsField(i, named)) || (named == "service" && HandleTime >= 0);
            return isGiven || !HoldsFigures(column) ? null : WithUnit(named, column);
        }

        // Its own message is better than to carry a field through unused.
        bool isFaulty =
            Array.Exists(fields, field => Wording.IsMisspelling(key, field))
            || fields
                .Except(FalseFriends[..^1])
                .Any(field => header.StartsWith($"{field}.", StringComparison.OrdinalIgnoreCase))
            || (Titles[column].Words is ["patience", ..] or ["wait", "limit", ..]);
        return isFaulty && HoldsFigures(column) ? header : null;
    }

    private int CallsRank(int column)
    {
        if (paths[column] is [{ Text: "calls" }] && HandleTime < 0)
        {
            return int.MaxValue;
        }

        // Without a handle time to show what the table is, a header keeps any meaning that it has in other tables.
        bool isClassField = paths[column] is { Length: > 1 } && rows.Meanings[column].Contains('.');
        bool isOpen = paths[column] is null && !TableHeader.IsPassedOver(rows.Meanings[column]);
        int rank = PlannerWords.CallsRank(Titles[column]);
        bool hasRate = paths.Any(path => path is [.., { Text: "rate" }]);
        return HandleTime < 0 ? (isOpen && !hasRate && rank > PlannerWords.Doubtful ? rank : 0)
            : isClassField ? 0
            : rank;
    }

    private bool HoldsFigures(int column) =>
        rows.Sample.Count(row => row[column].IsFigure) is > 0 and int figures
        && 2 * figures >= rows.Sample.Count(row => row[column].Text.ContainsAnyInRange('A', 'z'));

    // A header that starts with # gives way to any other, though "# of calls" alone is taken.
    private int Best(string purpose, Func<int, int> rank)
    {
        var best = All.Where(i => rank(i) > 0 && (HoldsFigures(i) || IsField(i, "calls") || IsChosen(i)))
            .Where(i => purpose == "calls" || !TableHeader.IsPassedOver(rows.Meanings[i]))
            .GroupBy(i => (IsChosen(i), !TableHeader.IsPassedOver(rows.Meanings[i]), rank(i)))
            .MaxBy(same => same.Key)
            ?.ToArray();
        return best is { Length: > 1 }
            ? throw new InputException(
                "",
                $"the {purpose} could be in {Wording.List([.. best.Select(i => Wording.Quote(rows.Header[i]))])} "
                    + "alike; put a # before the header of each but the one to staff for"
            ).At(SystemTable.Place(rows.Source, rows.HeaderNumber))
            : best?[0] ?? -1;
    }
}
