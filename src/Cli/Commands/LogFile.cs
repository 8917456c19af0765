namespace Surrogate.Cli;

/// <summary>A request log that the command line names.</summary>
internal static class LogFile
{
    public static readonly Setting Trace = Setting.Text(
        "--trace",
        "LOG",
        "Replay this request log. The servers and the buffer come from --set or FILE."
    );

    public static string SourceOf(string path) => path == "-" ? "standard input" : path;

    /// <summary>The path of the log to replay; null where there is none.</summary>
    /// <exception cref="InputException">The options do not go together.</exception>
    public static string? TracePath(Settings given, string command, string? file) =>
        (given.Text(Trace), file) switch
        {
            (null, null) => throw new InputException("", $"FILE is missing. See 'surrogate {command} --help'."),
            (null, _) when Array.Find(LogSettings.All, given.Has) is { } stray => throw new InputException(
                stray.Name,
                "it describes a log; give the log as --trace LOG"
            ),
            ("-", "-") => throw new InputException(
                Trace.Name,
                "FILE reads standard input already; name a file for one of them"
            ),
            var (path, _) => path,
        };

    /// <summary>Reads the log, and says on standard error how.</summary>
    public static LoadedLog Load(string path, Settings given, Terminal terminal, CancellationToken token)
    {
        var options = LogSettings.Read(given);
        using var input = path == "-" ? terminal.OpenInput() : InputFile.Open(path);
        using var meter = new ProgressMeter(terminal, "Reading");
        var log = LogReader.Read(input, SourceOf(path), options, meter, token);
        foreach (string guess in log.Guesses)
        {
            terminal.Note($"note: {guess}");
        }

        return log;
    }
}
