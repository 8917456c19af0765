namespace Surrogate.Formats;

/// <summary>
/// The columns have the names of the table that AWS defines for Athena, so its exports read the same.
/// </summary>
internal sealed class AlbLog(TextLines lines) : LineRows(lines, [.. Fields.OfType<string>(), "method", "path"])
{
    private const int Request = 12;

    private static readonly string?[] Fields =
    [
        "type",
        "time",
        "elb",
        "client",
        "target",
        "request_processing_time",
        "target_processing_time",
        "response_processing_time",
        "elb_status_code",
        "target_status_code",
        .. new string?[6],
        "target_group_arn",
        null,
        "domain_name",
        null,
        null,
        "request_creation_time",
    ];

    public static LogFormat Format { get; } =
        new("an AWS Application Load Balancer log", "`http`, `https`, `h2`, `grpcs`, `ws` or `wss`, then an ISO stamp")
        {
            OpenText = lines => IfFitting(lines, () => new AlbLog(lines)),
            Recognises = table => table.Has("request_creation_time", "target_processing_time"),
            Stamps = [StampField.Arrival("request_creation_time"), StampField.End("time")],
            Services = [new("target_processing_time", TimeUnit.Second)],
            Pool = "target_group_arn",
            Skips =
            [
                SkipRule.Where("a WebSocket", "type", cell => cell.Text is "ws" or "wss"),
                new SkipRule("not answered by a target (a time of -1)", HasNoTime).Unserved(),
            ],
        };

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        int column = 0;
        for (int field = 0; field < Fields.Length; field++)
        {
            var word = words.Next();
            if (
                (field == 0 && word is not ("http" or "https" or "h2" or "grpcs" or "ws" or "wss"))
                || (field == 1 && word is not [_, _, _, _, '-', _, _, '-', _, _, 'T', ..])
                || (field == Request && words.Opener != '"')
            )
            {
                return LineKind.Other;
            }

            if (field == Request)
            {
                SetRequest(Width - 2, word);
            }
            else if (Fields[field] is not null)
            {
                Set(column++, word);
            }
        }

        return LineKind.Row;
    }

    private static Func<LogRow, bool> HasNoTime(LogTable table)
    {
        int? request = table.Find("request_processing_time");
        int? target = table.Find("target_processing_time");
        int? response = table.Find("response_processing_time");
        return row => row[request].Whole() == -1 || row[target].Whole() == -1 || row[response].Whole() == -1;
    }
}
