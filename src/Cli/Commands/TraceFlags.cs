namespace Surrogate.Cli;

/// <summary><c>--trace</c>, and the options that only go with it.</summary>
internal sealed class TraceFlags(TableFlags table)
{
    private readonly Option<string> trace = new("--trace")
    {
        HelpName = "LOG",
        Description = "Replay this request log. The servers and the buffer come from --set or FILE.",
    };

    public LogFlags Log { get; } = new();

    public Option[] All => [trace, .. Log.All, .. table.ForDates];

    /// <summary>The log's path; null where there is none.</summary>
    /// <exception cref="InputException">The options do not go together.</exception>
    public string? PathIn(ParseResult parsed, string command, string? file) => (parsed.GetValue(trace), file) switch
    {
        (null, null) => throw new InputException("", $"FILE is missing. See 'surrogate {command} --help'."),
        (null, _) when Array.Find(All, option => parsed.GetResult(option) is { Implicit: false }) is { } stray =>
            throw new InputException(stray.Name, "it describes a log; give the log as --trace LOG"),
        ("-", "-") => throw new InputException(trace.Name, "FILE reads standard input already; name a file for one of them"),
        var (path, _) => path,
    };
}
