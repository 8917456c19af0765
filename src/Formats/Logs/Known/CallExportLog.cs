using System.Text.RegularExpressions;

namespace Surrogate.Formats;

/// <summary>
/// Any table of calls with their outcomes. Its stamps and its service are found as in any other table.
/// </summary>
internal static partial class CallExportLog
{
    private static readonly string[] Outcomes = ["outcome", "calloutcome", "disposition", "callresult", "callstatus"];

    /// <summary>Other logs have these too, so only a word such as "abandoned" in them shows calls.</summary>
    private static readonly string[] Results = ["result", "status", "state"];

    public static LogFormat Format { get; } =
        new(
            "a call centre's export",
            "a column such as `outcome` that says `HANG`, `abandoned` or the like, or whose value goes with a "
                + "service of 0"
        )
        {
            Recognises = table => FindOutcome(table) is not null,
            Skips =
            [
                new SkipRule("a call with no service", HadNoService) { IsUnserved = true, AbandonedIf = Condition },
            ],
        };

    private static Func<LogRow, bool> HadNoService(LogTable table)
    {
        int? outcome = FindOutcome(table)?.Column;
        int? service = FindService(table);
        return row => HungUp().IsMatch(row[outcome].Text) || (service is not null && IsZero(row[service]));
    }

    private static string? Condition(LogTable table) =>
        FindOutcome(table) is var (column, value) ? $"{table.Header[column]}={value}" : null;

    private static int? FindService(LogTable table) =>
        ColumnNames
            .Services.SelectMany(name => table.Columns.Where(column => ColumnNames.Stem(table.Header[column]) == name))
            .Cast<int?>()
            .FirstOrDefault(column => table.ContentOf(column!.Value) != Content.Text);

    // The column, and its commonest value among the calls that hung up.
    private static (int Column, string Value)? FindOutcome(LogTable table)
    {
        foreach (int column in table.Columns)
        {
            string key = HeaderRow.Key(table.Header[column]);
            bool isOfCalls = Outcomes.Contains(key) || key is "abandoned" or "answered";
            if (!isOfCalls && !Results.Contains(key))
            {
                continue;
            }

            int? service = FindService(table);
            var unserved = table
                .Sample.GroupBy(row => row[column].ToString())
                .Where(calls =>
                    HungUp().IsMatch(calls.Key)
                    || (
                        service is { } time
                        && (isOfCalls ? calls.Key != "" : MayHaveLeft().IsMatch(calls.Key))
                        && calls.All(row => IsZero(row[time]))
                    )
                )
                .MaxBy(calls => calls.Count());
            if (unserved is not null && unserved.Count() < table.Sample.Count)
            {
                return (column, unserved.Key);
            }
        }

        return null;
    }

    private static bool IsZero(Cell service) => service.Number == 0 && !service.Text.ContainsAnyInRange('1', '9');

    // "Hangup" alone is how many switches say that any call ended.
    [GeneratedRegex("^(hang$|abandon|missed|unanswered|no[ _-]?answer|phantom$)", RegexOptions.IgnoreCase)]
    private static partial Regex HungUp();

    [GeneratedRegex("^(hang|hung|lost|dropped|left)", RegexOptions.IgnoreCase)]
    private static partial Regex MayHaveLeft();
}
