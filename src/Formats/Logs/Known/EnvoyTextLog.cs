namespace Surrogate.Formats;

/// <summary>
/// <c>[start] "request" code flags received sent duration upstream-time "forwarded" "agent" "id" "authority"
/// "upstream"</c>. Istio adds fields after the flags, whose number differs between its releases, and more at the end.
/// </summary>
internal sealed class EnvoyTextLog(TextLines lines)
    : LineRows(
        lines,
        "start_time",
        "method",
        "path",
        "response_code",
        "response_flags",
        "duration",
        "upstream_service_time",
        "authority",
        "upstream_host",
        "upstream_cluster"
    )
{
    public static LogFormat Format { get; } =
        EnvoyJsonLog.Format with
        {
            Name = "an Envoy or Istio text log",
            RecognisedBy =
                "`[ISO stamp] \"request\" code flags`, and later the bytes, the duration and the upstream time",
            OpenText = lines => IfFitting(lines, () => new EnvoyTextLog(lines)),
            Recognises = _ => false,
        };

    // A sidecar writes its own messages among the requests.
    protected override bool HoldsOtherMessages => true;

    protected override LineKind Cut(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        var start = words.NextDate();
        var request = words.Next();
        var code = words.Next();
        var flags = words.Next();
        if (start is not [_, _, _, _, '-', ..] || !Words.IsWhole(code) || flags is not ['-' or (>= 'A' and <= 'Z'), ..])
        {
            return LineKind.Other;
        }

        Set(0, start);
        SetRequest(1, request);
        Set(3, code);
        Set(4, flags);
        ReadOnlySpan<char> duration = [];
        for (int numbers = 0; numbers < 3; numbers = Words.IsWhole(duration) && words.Opener == 0 ? numbers + 1 : 0)
        {
            if (words.IsEmpty)
            {
                return LineKind.Other;
            }

            duration = words.Next();
        }

        Set(5, duration);
        Set(6, words.Next());
        words.Skip(3);
        Set(7, words.Next());
        Set(8, words.Next());
        bool isComplete = words.Opener == '"';
        Set(9, words.Next() is var cluster && words.Opener == 0 && !words.IsEmpty ? cluster : []);
        return isComplete ? LineKind.Row : LineKind.Other;
    }
}
