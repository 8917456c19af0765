namespace Surrogate.Cli;

/// <summary>Answers one system, reporting to <paramref name="progress"/> if there is one.</summary>
internal delegate Answer Question(SystemTree tree, IProgress<double>? progress, CancellationToken token);

/// <summary>A command that reads systems from a file and prints a result for each.</summary>
internal abstract class AnswerCommand : ToolCommand
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "Systems in JSON, JSON Lines or YAML, or a table of them in CSV, xlsx or Parquet; - is standard input.",
    };

    private readonly Option<string> output =
        new("--out") { HelpName = "FILE", Description = "Write a row for each result to a .csv, .tsv, .xlsx, .parquet or .jsonl file." };

    private readonly TableFlags table = new();
    private TraceFlags? trace;
    private readonly Flag json = new("--json", "Print each result as one line of JSON.");
    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "PATH=VALUE",
        Description = "Change a field of every system, such as servers=12 or checkout.rate=40/s. May be repeated.",
    };

    private readonly NumberOption lossLimit = new("--loss-limit", "SHARE", "A class is reliable if it loses less than this. Default: 0.1.");
    private readonly NumberOption threads = new("--threads", "T", "Changes the speed, never a result. Default: all cores.");

    protected AnswerCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        Arguments.Add(file);
    }

    /// <summary>What the progress line says.</summary>
    protected abstract string Activity { get; }

    /// <summary>Whether answers are so quick that threads are better spent on several systems at once than within one.</summary>
    protected virtual bool AnswersManyAtOnce => false;

    public sealed override int Run(ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var overrides = Array.ConvertAll(parsed.GetValue(set) ?? [], Override.Parse);
        var question = Prepare(parsed);
        string? path = parsed.GetValue(file), logPath = trace?.PathIn(parsed, Name, path);
        using var input = path is null ? null : path == "-" ? terminal.OpenInput() : InputFile.Open(path);
        string[] inputs = [path is null or "-" ? "/dev/stdin" : path, logPath is null or "-" ? "/dev/stdin" : logPath];
        using var results = parsed.GetValue(output) is { } name ? new ResultFile(name, inputs) : null;
        var log = logPath is null ? null : trace!.Log.Load(logPath, table.Read(parsed), parsed, terminal, token);
        using var meter = new ProgressMeter(terminal, Activity);
        return new AnswerPrinter(terminal, meter, json.IsSet(parsed), results).Print(
            input is null
                ? LoadedTrace.NoFile(LogFlags.SourceOf(logPath!))
                : SystemReader.Documents(input, LogFlags.SourceOf(path!), terminal.Warn, table.Read(parsed)),
            (root, progress) => question(new(root, overrides) { Log = log }, progress, token),
            AnswersManyAtOnce ? Threads(parsed) : 1,
            token);
    }

    /// <summary>Checks the options, before any system is read.</summary>
    protected abstract Question Prepare(ParseResult parsed);

    /// <summary>Lists the command's own options, and after them those that all share.</summary>
    protected void AddOptions(params Option[] own)
    {
        foreach (var option in (Option[])[.. own, set, lossLimit, threads, json, output, .. table.ForTables])
        {
            Options.Add(option);
        }
    }

    /// <summary>Adds <c>--trace</c>, with which a log gives the requests and FILE may be left out.</summary>
    protected void AddTraceOptions()
    {
        trace = new(table);
        file.Arity = ArgumentArity.ZeroOrOne;
        Array.ForEach(trace.All, Options.Add);
    }

    /// <summary>Builds a method's options with the shared ones added. An error names the flag, not the library's property.</summary>
    protected T BuildOptions<T>(ParseResult parsed, Func<T> build)
        where T : MethodOptions
    {
        try
        {
            MethodOptions own = build();
            return (T)(own with { LossLimit = lossLimit.Number(parsed) ?? own.LossLimit, Threads = Threads(parsed) });
        }
        catch (InputException error) when (error.Field is [not '-', ..])
        {
            throw new InputException($"--{error.Field}", error.Problem, error);
        }
    }

    private int Threads(ParseResult parsed) => threads.ThreadCount(parsed);
}
