namespace Surrogate.Formats;

/// <summary>
/// Behind any syslog prefix: <c>client [date] frontend backend/server TR/Tw/Tc/Tr/Ta status bytes cookie cookie state
/// connections queues "request"</c>. With <c>clf</c>, the same fields follow the common format, one to a word.
/// </summary>
internal sealed class HaproxyHttpLog(TextLines lines)
    : HaproxyRows(lines, "TR", "Tw", "Tc", "Tr", "Ta", "status", "method", "path")
{
    private const int Timers = 5;
    private const int Status = FirstTimer + Timers;

    public static LogFormat Format { get; } =
        new("an HAProxy HTTP log", "five timers, from `option httplog`, with or without `clf` and `logasap`")
        {
            OpenText = lines => IfFitting(lines, () => new HaproxyHttpLog(lines)),
            Stamps = [StampField.Arrival("date")],
            Delay = "TR",
            Services = [new("Tr", TimeUnit.Millisecond) { IsServiceAlone = true }],
            Wait = "Tw",
            Pool = "backend",
            Skips =
            [
                LeftTheQueue,
                SentToNoServer,
                SkipRule.Where("answered by HAProxy itself", "termination_state", cell => cell.Text is ['L', ..]),
                SkipRule.Where("aborted", "termination_state", cell => cell.Text is not ['-', ..]).Unserved(),
                SkipRule.Where("aborted", "Tr", cell => cell.Text is "-1").Unserved(),
            ],
        };

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        var date = words.NextDate();
        return (words.Rest is ['"', ..] ? CutCommon(date, words) : CutOwn(date, words)) ? LineKind.Row : LineKind.Other;
    }

    private bool CutOwn(ReadOnlySpan<char> date, Words words)
    {
        if (!CutStart(date, ref words, Timers))
        {
            return false;
        }

        Set(Status, words.Next());

        // A captured cookie may hold blanks and quotes, so the state is found by the five counts that follow it.
        var rest = words.Rest;
        ReadOnlySpan<char> before = [];
        foreach (var part in rest.Split(' '))
        {
            if (before.Length == 4 && AreTimers(rest[part], Timers))
            {
                Set(State, before);
                var end = rest[part.End..];
                end = end[(end.LastIndexOf("} \"") + 1)..];
                SetRequest(Status + 1, end[(end.IndexOf('"') + 1)..].TrimEnd().TrimEnd('"'));
                return true;
            }

            before = rest[part];
        }

        return false;
    }

    private bool CutCommon(ReadOnlySpan<char> date, Words words)
    {
        SetRequest(Status + 1, words.Next());
        Set(Status, words.Next());
        words.Skip(4);
        var milliseconds = words.Next();
        for (int column = Date + 1; column < State; column++)
        {
            Set(column, words.Next());
        }

        for (int column = FirstTimer; column < Status; column++)
        {
            var timer = words.Next();
            if (!AreTimers(timer, 1))
            {
                return false;
            }

            Set(column, timer.TrimStart('+'));
        }

        Set(State, words.Next());
        int zone = date.IndexOf(' ');
        Set(Date, zone < 0 ? date : $"{date[..zone]}.{milliseconds}{date[zone..]}");
        return milliseconds.Length == 3 && Words.IsWhole(milliseconds) && this[State].Text.Length is 2 or 4;
    }
}
