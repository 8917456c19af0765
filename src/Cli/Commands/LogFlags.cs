namespace Surrogate.Cli;

/// <summary>The options that say how to read a request log.</summary>
internal sealed class LogFlags
{
    private readonly Option<string> time = Column("--time", "The log's column of arrival times, by name or number. Default: a guess.");
    private readonly Option<string> duration = Column("--duration", "Its column of service times, without waiting. Default: a guess.");
    private readonly Option<string> end = Column("--end", "Its column of end times, in place of --duration or of --time.");
    private readonly Option<string> kind = Column("--class", "Its column of classes, or none.");
    private readonly Option<string> priority = new("--priority") { HelpName = "A,B", Description = "Classes, the first served first." };
    private readonly Option<string> durationUnit =
        new("--duration-unit") { HelpName = "TIME", Description = "What a duration of 1 stands for, such as ms or 30ms." };

    private readonly Option<string> timeUnit = new("--time-unit") { HelpName = "UNIT", Description = "The unit of numeric time stamps." };
    private readonly Flag keepStamps = new("--keep-stamps", "Do not spread requests that share a time stamp over its tick.");

    public Option[] All => [time, duration, end, kind, priority, durationUnit, timeUnit, keepStamps];

    /// <summary>An option's time, such as <c>30min</c>, <c>ms</c> or a bare number of seconds.</summary>
    public static double? Seconds(ParseResult parsed, Option<string> option)
    {
        if (parsed.GetValue(option) is not { } text)
        {
            return null;
        }

        try
        {
            return LoadedTrace.Seconds().ReadTime(new(NodeKind.Text, 0) { Text = TimeUnit.Find(text) is null ? text : $"1{text}" });
        }
        catch (InputException error)
        {
            throw new InputException(option.Name, error.Problem, error);
        }
    }

    public static string SourceOf(string path) => path == "-" ? "standard input" : path;

    /// <summary>Reads the log, and says on standard error how.</summary>
    public LoadedLog Load(string path, TableOptions table, ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var options = new LogOptions
        {
            Table = table,
            Time = parsed.GetValue(time),
            Duration = parsed.GetValue(duration),
            End = parsed.GetValue(end),
            Class = parsed.GetValue(kind),
            Priority = parsed.GetValue(priority)?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [],
            DurationUnit = Seconds(parsed, durationUnit),
            TimeUnit = parsed.GetValue(timeUnit) is not { } unit ? null
                : TimeUnit.Find(unit)
                ?? throw new InputException(timeUnit.Name, $"{Wording.Quote(unit)} is not allowed; give {TimeUnit.Choices}"),
            KeepStamps = keepStamps.IsSet(parsed),
        };
        if (options is { Time: not null, Duration: not null, End: not null })
        {
            throw new InputException(end.Name, "it cannot stand beside both --time and --duration; give two of the three");
        }

        if (options is { Class: LogOptions.NoClass, Priority.Count: > 0 })
        {
            throw new InputException(priority.Name, $"it cannot stand beside --class {LogOptions.NoClass}; leave out one of them");
        }

        using var input = path == "-" ? terminal.OpenInput() : InputFile.Open(path);
        using var meter = new ProgressMeter(terminal, "Reading");
        var log = LogReader.Read(input, SourceOf(path), options, meter, token);
        foreach (string guess in log.Guesses)
        {
            terminal.Note($"note: {guess}");
        }

        return log;
    }

    private static Option<string> Column(string name, string description) => new(name) { HelpName = "COL", Description = description };
}
