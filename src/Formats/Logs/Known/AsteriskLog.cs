namespace Surrogate.Formats;

/// <summary>
/// <c>time|call|queue|agent|event|values</c>. A call's events become one row, when it ends or leaves the queue.
/// </summary>
internal sealed class AsteriskLog(TextLines lines)
    : LineRows(lines, "ENTERQUEUE", "call", "queue", "agent", "event", "outcome", "hold_time", "call_time")
{
    private const int Event = 4;
    private const int Outcome = 5;

    private readonly Dictionary<(string Call, string Queue), string> entered = [];
    private Queue<string>? unfinished;

    public static LogFormat Format { get; } =
        new("an Asterisk queue log", "seconds since 1970, a call, a queue, an agent and an event, between bars")
        {
            OpenText = lines =>
                lines.Opening.Count(line => IsEvent(line.Split('|'))) * 2 > lines.Opening.Count
                    ? new AsteriskLog(lines)
                    : null,
            Stamps = [StampField.Arrival("ENTERQUEUE")],
            Services = [new("call_time", TimeUnit.Second) { IsServiceAlone = true }],
            Wait = "hold_time",
            Pool = "queue",
            Skips =
            [
                SkipRule.Where("a call that began before the log", "ENTERQUEUE", cell => cell.IsEmpty),
                SkipRule.Where("a call that had not ended", "outcome", cell => cell.IsEmpty),
                SkipRule
                    .Where("never answered", "outcome", cell => cell.Text is "abandoned")
                    .Unserved("outcome=abandoned"),
            ],
        };

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        string[] parts = line.ToString().Split('|', StringSplitOptions.TrimEntries);
        if (!IsEvent(parts))
        {
            return LineKind.Other;
        }

        var call = (parts[1], parts[2]);
        string name = parts[Event];
        string[] values = parts[(Event + 1)..];
        int? holdAt = name switch
        {
            "COMPLETECALLER" or "COMPLETEAGENT" => 0,
            "ATTENDEDTRANSFER" when values is ["LINK", ..] => 3,
            "BLINDTRANSFER" or "ATTENDEDTRANSFER" or "TRANSFER" => 2,
            _ => null,
        };
        if (name == "ENTERQUEUE")
        {
            entered[call] = parts[0];
        }

        if (holdAt is null && name != "ABANDON" && !name.StartsWith("EXIT", StringComparison.Ordinal))
        {
            return LineKind.Part;
        }

        entered.Remove(call, out string? arrival);
        Set(0, arrival);
        for (int column = 1; column <= Event; column++)
        {
            Set(column, parts[column]);
        }

        Set(Outcome, holdAt is null ? "abandoned" : "answered");
        Set(Outcome + 1, values.ElementAtOrDefault(holdAt ?? (name == "EXITWITHKEY" ? 3 : 2)));
        Set(Outcome + 2, values.ElementAtOrDefault(holdAt + 1 ?? -1));
        return LineKind.Row;
    }

    protected override bool CutLeftOver()
    {
        bool any = (unfinished ??= new(entered.Values)).TryDequeue(out string? arrival);
        Set(0, arrival);
        return any;
    }

    private static bool IsEvent(string[] parts) =>
        parts is [{ Length: >= 9 } time, _, _, _, { Length: > 3 } name, _, ..]
        && Words.IsWhole(time.Split('.')[0])
        && name.All(letter => letter is (>= 'A' and <= 'Z') or '_');
}
