namespace Surrogate.Application;

/// <summary>A column of results on the staffing sheet.</summary>
/// <param name="Header">In a planner's words.</param>
/// <param name="Format">A spreadsheet's number format.</param>
/// <param name="Values">One for each row; null where it has none.</param>
internal sealed record StaffingColumn(string Header, string Format, double?[] Values)
{
    /// <summary>Whether the total is the sum of the values.</summary>
    public bool IsSummed { get; init; }

    /// <summary>Whether the highest value stands under the total.</summary>
    public bool HasPeak { get; init; }

    /// <summary>What stands for the total of a column that cannot be summed.</summary>
    public double? Average { get; init; }
}

/// <summary>Picks what a planner needs from the results of a forecast, and works out the totals.</summary>
internal sealed class StaffingColumns
{
    private const string Whole = "#,##0";
    private const string Tenths = "#,##0.0";
    private const string Share = "0.0%";

    private static readonly string[] Paths =
    [
        "servers",
        "replicas",
        "staff",
        "overall.serviceLevel",
        "utilization",
        "overall.abandonProbability",
        "overall.lossProbability",
        "overall.meanWait",
        "overall.meanBusy",
        "timeUnit",
        "error",
        "warnings",
    ];

    private readonly object?[][] rows;

    public StaffingColumns(ResultTable table, IReadOnlyList<ForecastRow> forecast)
    {
        string[] headers = [.. table.Columns.Select(column => column.Header)];
        int[] positions = Array.ConvertAll(Paths, path => Array.IndexOf(headers, path));
        rows = [.. table.Rows.Select(row => Array.ConvertAll(positions, i => i < 0 ? null : row[i]))];

        double?[] hours = [.. forecast.Select(row => row.Hours)];
        double?[] calls = [.. forecast.Select(row => row.Calls)];
        double?[] agents = Numbers("servers");
        double?[] staff = Numbers("staff");
        double?[] occupancy = Numbers("utilization");
        double?[] seconds = [.. Texts("timeUnit").Select(unit => TimeUnit.Find(unit ?? "")?.Nanoseconds / 1e9)];
        double?[] answered = Times(calls, [.. Numbers("overall.lossProbability").Select(lost => 1 - lost)]);

        // Without a column of agents, as from predict, their number is those who are busy over the occupancy.
        double?[] working = [.. Numbers("overall.meanBusy").Zip(occupancy, (busy, share) => busy / share)];
        StaffingColumn[] all =
        [
            new("Agents", Whole, agents) { HasPeak = true },
            new("Replicas", Whole, Numbers("replicas")) { HasPeak = true },
            new("Staff", Whole, staff) { HasPeak = true },
            Averaged("Service level", Share, Numbers("overall.serviceLevel"), calls),
            Averaged("Occupancy", Share, occupancy, Times(working, hours)),
            Averaged("Abandoned", Share, Numbers("overall.abandonProbability"), calls),
            Averaged("Average wait (s)", Tenths, Times(Numbers("overall.meanWait"), seconds), answered),
            new("Agent hours", Tenths, Times(agents, hours)) { IsSummed = true },
            new("Staff hours", Tenths, Times(staff, hours)) { IsSummed = true },
        ];
        Figures = Array.FindAll(all, column => Array.Exists(column.Values, value => value is not null));

        // That an hour with no calls needs no agents is not worth a remark.
        string?[] errors = Texts("error");
        Remarks = [.. Texts("warnings").Select((warning, i) => errors[i] ?? (agents[i] == 0 ? null : warning))];
        Failed = errors.Count(error => error is not null);
    }

    /// <summary>Those that any row has.</summary>
    public StaffingColumn[] Figures { get; }

    /// <summary>Each row's error, or else its warnings.</summary>
    public string?[] Remarks { get; }

    /// <summary>How many rows have an error.</summary>
    public int Failed { get; }

    private static double?[] Times(double?[] values, double?[] factors) => [.. values.Zip(factors, (a, b) => a * b)];

    // A row that has a value and no weight leaves the average unknown.
    private static StaffingColumn Averaged(string header, string format, double?[] values, double?[] weights)
    {
        var known = values.Zip(weights).Where(pair => pair.First is not null).ToArray();
        double? average = known.Sum(pair => pair.First * pair.Second) / known.Sum(pair => pair.Second);
        bool isKnown = Array.TrueForAll(known, pair => pair.Second is not null) && double.IsFinite(average!.Value);
        return new(header, format, values) { Average = isKnown ? average : null };
    }

    private double?[] Numbers(string path) => Array.ConvertAll(rows, row => row[Array.IndexOf(Paths, path)] as double?);

    private string?[] Texts(string path) => Array.ConvertAll(rows, row => row[Array.IndexOf(Paths, path)] as string);
}
