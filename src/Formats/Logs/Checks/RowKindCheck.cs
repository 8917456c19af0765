namespace Surrogate.Formats;

/// <summary>
/// Refuses a table with several kinds of row for each request, such as metrics, events or spans, where each request
/// would count several times.
/// </summary>
internal static class RowKindCheck
{
    private const int FewestRows = 10;
    private const int MostKinds = 30;

    private static readonly string[] Metrics = ["metric", "metricname", "measurement"];
    private static readonly string[] Kinds =
    [
        "event",
        "eventtype",
        "eventname",
        "kind",
        "spankind",
        "phase",
        "stage",
        "step",
        "recordtype",
        "msg",
        "message",
        "type",
    ];
    private static readonly string[] Identifiers =
    [
        "requestid",
        "reqid",
        "traceid",
        "callid",
        "jobid",
        "correlationid",
        "id",
    ];

    /// <returns>A remark, where requests seem to repeat but no column tells their rows apart.</returns>
    /// <exception cref="InputException">
    /// The rows are of several kinds, and the user has not chosen among them.
    /// </exception>
    public static IEnumerable<string> Run(LogTable table, LogOptions options)
    {
        // A row with no duration is skipped, so only the others could count twice.
        int? duration = options.Duration is { } name
            ? table.Require("--duration", name)
            : ColumnNames
                .Services.Concat(ColumnNames.Totals)
                .SelectMany(stem => table.Columns.Where(column => ColumnNames.Stem(table.Header[column]) == stem))
                .Cast<int?>()
                .FirstOrDefault();
        KeptRow[] rows = [.. table.Sample.Where(row => duration is not { } column || !row[column].IsAbsent())];
        if (rows.Length < FewestRows || options.Class is not null)
        {
            return [];
        }

        string[] Values(int column) => [.. rows.Select(row => row[column].ToString()).Distinct()];
        IEnumerable<int> Named(string[] names) => names.Select(table.Find).OfType<int>();

        foreach (int metric in Named(Metrics).Where(column => Values(column).Length > 1))
        {
            throw Several(table, metric, Values(metric));
        }

        foreach (int id in Named(Identifiers).Take(1))
        {
            KeptRow[][] requests =
            [
                .. rows.Where(row => !row[id].IsAbsent())
                    .GroupBy(row => row[id].ToString())
                    .Select(request => request.ToArray()),
            ];
            KeptRow[][] repeated = Array.FindAll(requests, request => request.Length > 1);
            if (4 * repeated.Length <= requests.Length || 2 * MostKinds * requests.Length < rows.Length)
            {
                break;
            }

            bool TellsApart(int column) =>
                Values(column).Length <= MostKinds
                && 10 * repeated.Count(request => request.DistinctBy(row => row[column].ToString()).Count() > 1)
                    >= 9 * repeated.Length;

            foreach (int kind in Named(Kinds).Where(TellsApart))
            {
                throw Several(table, kind, Values(kind));
            }

            return
            [
                $"Several rows share a value of {table.Describe(id)}, and each is taken as a request. If they "
                    + "are parts of one, keep one kind with --where.",
            ];
        }

        return [];
    }

    private static InputException Several(LogTable table, int column, string[] kinds) =>
        new(
            "",
            $"{table.Describe(column)} shows several kinds of row "
                + $"({Wording.Shorten(string.Join(", ", kinds), 100)}), so a "
                + $"request may count more than once. Keep one kind, as with --where "
                + $"'{table.Header[column]}={Wording.Shorten(kinds[0], 60)}', "
                + $"or give --class {table.Describe(column)} if each row is a request"
        );
}
