using System.Text.RegularExpressions;

namespace Surrogate.Formats;

internal sealed partial class UwsgiLog(TextLines lines)
    : LineRows(lines, "time", "duration", "method", "path", "status")
{
    public static LogFormat Format { get; } =
        new("a uWSGI log", "`[pid: …] … => generated N bytes in N msecs`, or `micros`")
        {
            OpenText = lines => IfFitting(lines, () => new UwsgiLog(lines)),
            Stamps = [StampField.Arrival("time")],
            Services = [new("duration", TimeUnit.Millisecond) { IsServiceAlone = true }],
            Skips = [SkipRule.WebSocket("status")],
        };

    protected override bool HoldsOtherMessages => true;

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        if (
            !line.Contains("[pid: ", StringComparison.Ordinal)
            || Request().Match(line.ToString()) is not { Success: true } found
        )
        {
            return LineKind.Other;
        }

        var duration = found.Groups["duration"].ValueSpan;
        Set(0, found.Groups["time"].ValueSpan);
        Set(1, found.Groups["micros"].Success ? $"{duration}us" : duration);
        SetRequest(2, found.Groups["request"].ValueSpan);
        Set(4, found.Groups["status"].ValueSpan);
        return LineKind.Row;
    }

    [GeneratedRegex(
        @"\} \[(?<time>[^\]]{1,40})\] (?<request>\S+ \S*) => generated \d+ bytes (via \S+ )?in (?<duration>\d+) "
            + @"(msecs|(?<micros>micros))( \(\S* (?<status>\d+)\))?",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Request();
}
