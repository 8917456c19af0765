namespace Surrogate.Formats;

/// <summary>
/// MariaDB, and MySQL before 5.7, write <c># Time:</c> as <c>YYMMDD H:MM:SS</c>, and only when it changes.
/// </summary>
internal sealed class MySqlLog(TextLines lines) : LineRows(lines, "Time", "Query_time", "Lock_time", "User")
{
    private const string TimeLine = "# Time:";
    private const string UserLine = "# User@Host:";
    private const string QueryLine = "# Query_time:";

    private string time = "";
    private string user = "";

    public static LogFormat Format { get; } =
        new("a MySQL or MariaDB slow log", "`# Time:`, then `# Query_time:`")
        {
            OpenText = lines => IfFitting(lines, () => new MySqlLog(lines)),
            Stamps = [StampField.End("Time")],
            Services = [new("Query_time", TimeUnit.Second) { IsServiceAlone = true }],
            Caveat = "Unless long_query_time is 0, the log lacks the quick queries and their load.",
        };

    protected override bool HoldsOtherMessages => true;

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        if (line.StartsWith(TimeLine))
        {
            var stamp = line[TimeLine.Length..].Trim();
            time = stamp is [_, _, _, _, _, _, ' ', ..] ? $"20{stamp}" : stamp.ToString();
        }
        else if (line.StartsWith(UserLine))
        {
            user = line[UserLine.Length..].ToString().Split('[')[0];
        }
        else if (line.StartsWith(QueryLine))
        {
            var words = new Words(line[QueryLine.Length..]);
            Set(0, time);
            Set(1, words.Next());
            words.Skip(1);
            Set(2, words.Next());
            Set(3, user);
            return LineKind.Row;
        }

        return LineKind.Part;
    }
}
