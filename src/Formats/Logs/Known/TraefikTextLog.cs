namespace Surrogate.Formats;

internal sealed class TraefikTextLog(TextLines lines) : CommonLogRows(lines, "duration", "router", "server")
{
    public static LogFormat Format { get; } =
        new(
            "a Traefik text log",
            "the combined format, then a count, `\"router\"`, `\"URL\"` and a time such as `12ms`"
        )
        {
            OpenText = lines => IfFitting(lines, () => new TraefikTextLog(lines)),
            Stamps = [StampField.Arrival("time")],
            Services = [new("duration", TimeUnit.Millisecond)],
            Skips = [SkipRule.WebSocket("status")],
        };

    protected override bool HoldsOtherMessages => true;

    protected override bool CutEnd(Words words)
    {
        words.Skip(2);
        var count = words.Next();
        Set(1, words.Next());
        Set(2, words.Next());
        if (!Words.IsWhole(count) || words.Next() is not [.. var duration, 'm', 's'])
        {
            return false;
        }

        Set(0, duration);
        return Words.IsWhole(duration);
    }
}
