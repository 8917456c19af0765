namespace Surrogate.Formats;

/// <summary>
/// The W3C extended format, in which each <c>#Fields:</c> line names the columns of the lines below it.
/// </summary>
internal sealed class IisLog(TextLines lines) : LineRows(lines)
{
    private const string FieldsLine = "#Fields:";
    private const string DateLine = "#Date:";

    private int[] fields = [];
    private int time = -1;
    private string? date;

    public static LogFormat Format { get; } =
        new(
            "an IIS or other W3C log",
            "a `#Fields:` line. A `time-taken` with decimals is in seconds, as the W3C has it"
        )
        {
            OpenText = lines =>
                lines.Opening.Any(line => line.StartsWith(FieldsLine, StringComparison.Ordinal))
                    ? new IisLog(lines)
                    : null,
            Recognises = table =>
                table.Has("time", "time-taken") && table.HasAny("cs-uri-stem", "cs-method", "sc-status"),
            Stamps = [StampField.End("time")],
            Services =
            [
                new("time-taken", TimeUnit.Millisecond)
                {
                    UnitShown = (table, column) => table.IsWhole(column) ? TimeUnit.Millisecond : TimeUnit.Second,
                },
            ],
            Skips = [SkipRule.WebSocket("sc-status")],
        };

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        if (line is ['#', ..])
        {
            ReadDirective(line);
            return LineKind.Part;
        }

        var words = new Words(line);
        int count = 0;
        for (; !words.IsEmpty && count < fields.Length; count++)
        {
            var word = words.Next();
            Set(fields[count], fields[count] == time ? $"{word}Z" : word);
        }

        if (date is not null && Column("date") is var column && !fields.Contains(column))
        {
            Set(column, date);
        }

        return count == fields.Length && words.IsEmpty ? LineKind.Row : LineKind.Other;
    }

    private void ReadDirective(ReadOnlySpan<char> line)
    {
        if (line.StartsWith(DateLine))
        {
            date = new Words(line[DateLine.Length..]).Next().ToString();
        }
        else if (line.StartsWith(FieldsLine))
        {
            string[] named = line[FieldsLine.Length..]
                .ToString()
                .Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            fields = Array.ConvertAll(named, name => Column(name));
            time = named.Contains("time") ? Column("time") : -1;
        }
    }
}
