namespace Surrogate.Formats;

/// <summary>Behind any syslog prefix: <c>client [date] frontend backend/server Tw/Tc/Tt bytes state</c>.</summary>
internal sealed class HaproxyTcpLog(TextLines lines) : HaproxyRows(lines, "Tw", "Tc", "Tt", Service)
{
    private const string Service = "Tt - Tw - Tc";
    private const int Timers = 3;

    public static LogFormat Format { get; } =
        new("an HAProxy TCP log", "three timers, from `option tcplog`")
        {
            OpenText = lines => IfFitting(lines, () => new HaproxyTcpLog(lines)),
            Stamps = [StampField.Arrival("date")],
            Services = [new(Service, TimeUnit.Millisecond) { IsServiceAlone = true }],
            Wait = "Tw",
            Pool = "backend",
            Skips =
            [
                LeftTheQueue,
                SentToNoServer,
                SkipRule.Where("never connected (a timer of -1)", Service, cell => cell.Text is "-1").Unserved(),
                SkipRule.Where("logged before its end (option logasap)", Service, cell => cell.IsEmpty),
            ],
        };

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        if (!CutStart(words.NextDate(), ref words, Timers))
        {
            return LineKind.Other;
        }

        bool isEarly = words.Next() is ['+', ..];
        Set(State, words.Next());
        long queued = this[FirstTimer].Whole() ?? -1;
        long connecting = this[FirstTimer + 1].Whole() ?? -1;
        long total = this[FirstTimer + 2].Whole() ?? -1;
        bool connected = queued >= 0 && connecting >= 0 && total >= 0;
        Set(
            FirstTimer + Timers,
            !connected ? "-1"
                : isEarly ? ""
                : $"{Math.Max(0, total - queued - connecting)}"
        );
        return this[State].Text.Length == 2 ? LineKind.Row : LineKind.Other;
    }
}
