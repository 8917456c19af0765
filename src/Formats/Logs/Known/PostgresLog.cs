using System.Text.RegularExpressions;

namespace Surrogate.Formats;

/// <summary>Its text log behind any <c>log_line_prefix</c> that has a stamp, and its CSV log.</summary>
internal sealed partial class PostgresLog(TextLines lines, bool namesSteps)
    : LineRows(lines, "time", "duration", "step", "prefix", "statement")
{
    public static LogFormat Format { get; } =
        new("a PostgreSQL log", "`LOG:  duration: N ms`, after any prefix with a stamp, or the same in `csvlog`")
        {
            OpenText = Open,
            Stamps = [StampField.End("time")],
            Services = [new("duration", TimeUnit.Millisecond) { IsServiceAlone = true }],
            Skips =
            [
                SkipRule.Where(
                    "a parse, a bind or a plan",
                    "step",
                    cell => cell.Text is not ("statement" or "execute")
                ),
            ],
            Caveat = "Unless log_min_duration_statement is 0, the log lacks the quick statements and their load.",
        };

    protected override bool HoldsOtherMessages => true;

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        if (line is ['\t', ..])
        {
            return LineKind.Part;
        }

        if (
            !line.Contains("duration: ", StringComparison.Ordinal)
            || Duration().Match(line.ToString()) is not { Success: true } found
        )
        {
            return LineKind.Other;
        }

        var prefix = line[..found.Index];
        var stamp = Stamp().Match(prefix.ToString());

        // A zone with an unknown name is left off, which moves no figure unless the clocks change.
        Set(0, DateText.TryParse(stamp.ValueSpan, out _) ? stamp.ValueSpan : stamp.Groups["local"].ValueSpan);
        Set(1, found.Groups["duration"].ValueSpan);

        // log_duration names no step. Beside lines that do, it may be a parse or a bind as well as a statement.
        Set(2, found.Groups["step"].Success || namesSteps ? found.Groups["step"].ValueSpan : "statement");
        Set(3, prefix);
        Set(4, line[(found.Index + found.Length)..]);
        return LineKind.Row;
    }

    // The first lines may well hold no duration, so any of the server's messages will do.
    private static PostgresLog? Open(TextLines lines) =>
        !JsonRows.Recognises(lines) && lines.Opening.Any(line => Message().IsMatch(line))
            ? new(lines, lines.Opening.Any(line => Duration().Match(line).Groups["step"].Success))
            : null;

    [GeneratedRegex(@"LOG:  \w|,LOG,00000,""")]
    private static partial Regex Message();

    [GeneratedRegex(
        @"(LOG: +(00000: )?|,LOG,00000,"")duration: (?<duration>\d+(\.\d+)?) ms( +(?<step>[a-z]+)[^:]{0,200}: ?)?",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Duration();

    [GeneratedRegex(
        @"(?<local>\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?)(Z| [A-Z]{3,5}\b| ?[+-]\d\d(:?\d\d)?)?|(?<local>\b\d{10}\.\d{3}\b)",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Stamp();
}
