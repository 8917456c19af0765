namespace Surrogate.Cli;

/// <summary>A request log that the command line names: one file or several, patterns, or standard input.</summary>
internal static class LogFile
{
    public static readonly Setting Trace = Setting.List(
        "--trace",
        "LOG",
        "Replay the requests of this log, which may be several files, in place of --rate and --service."
    );

    public static string SourceOf(string path) => path == "-" ? "standard input" : path;

    /// <summary>
    /// Tells FILE from the files of a log. A shell turns <c>--trace access.log*</c> into several arguments, of which
    /// only the first follows the option, so the others go by their content.
    /// </summary>
    /// <returns>FILE, if there is one; and the log's files, if there is a log.</returns>
    /// <exception cref="InputException">The options do not go together.</exception>
    public static (string? File, string[] Logs) Split(Settings given, string command, string[] arguments)
    {
        if (!given.Has(Trace))
        {
            return arguments switch
            {
                [_, var extra, ..] => throw new InputException(
                    "",
                    $"{Wording.Quote(extra)} is one argument too many. See 'surrogate {command} --help'."
                ),
                _ when Array.Find(LogSettings.All, given.Has) is { } stray => throw new InputException(
                    stray.Name,
                    "it describes a log; give the log as --trace LOG"
                ),
                _ => (arguments.FirstOrDefault(), []),
            };
        }

        var options = LogSettings.Read(given);
        string? file = Array.Find(arguments, path => !IsLog(path, options));
        string[] logs = FilePatterns.Expand([.. given.List(Trace), .. arguments.Where(path => path != file)]);
        return file == "-" && logs.Contains("-")
            ? throw new InputException(Trace.Name, "FILE reads standard input already; name a file for one of them")
            : (file, logs);
    }

    public static LogInput[] Inputs(string[] paths, Terminal terminal) =>
        Array.ConvertAll(
            paths,
            path => new LogInput(SourceOf(path), () => path == "-" ? terminal.OpenInput() : InputFile.Open(path))
        );

    /// <summary>Reads the log, and says on standard error how.</summary>
    public static LoadedLog Load(
        string[] paths,
        Settings given,
        Terminal terminal,
        CancellationToken token,
        bool countsTokens = false
    )
    {
        var options = LogSettings.Read(given, countsTokens);
        var inputs = Inputs(paths, terminal);
        using var meter = new ProgressMeter(terminal, "Reading");
        var log = LogReader.Read(inputs, options, meter, token);
        foreach (string guess in log.Guesses)
        {
            terminal.Note($"note: {guess}");
        }

        return log;
    }

    // A pipe can be read only once, and has no length; it is left to be FILE. An empty log goes by its name.
    private static bool IsLog(string path, LogOptions options)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return File.Exists(path) && Path.GetFileName(path).Contains("log", StringComparison.OrdinalIgnoreCase);
        }

        using var input = InputFile.Open(path);
        return input.CanSeek && LogReader.IsLog(input, options);
    }
}
