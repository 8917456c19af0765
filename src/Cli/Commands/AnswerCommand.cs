namespace Surrogate.Cli;

/// <summary>A command that reads systems from a file and prints a result for each.</summary>
internal abstract class AnswerCommand : ToolCommand
{
    private readonly Argument<string> file = new("FILE")
    {
        Description =
            "A system in YAML or JSON, or a table of them in CSV, xlsx or Parquet; - is standard input. "
            + "Leave it out to describe a queue with the options below.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Argument<string[]> moreLogs = new("LOG") { Hidden = true };

    private readonly Option<string> output = new("--out")
    {
        HelpName = "FILE",
        Description = "Write a row for each result to a .csv, .tsv, .xlsx, .parquet or .jsonl file.",
    };

    private readonly Flag json = new("--json", "Print each result as one line of JSON.");
    private readonly PlotOption periodPlot = new("Also draw the periods: load, servers, queue and response over time.");
    private readonly Operation operation;

    protected AnswerCommand(Operation operation, params string[] examples)
        : base(operation.Name, operation.Description, examples)
    {
        this.operation = operation;
        Arguments.Add(file);
        Add(operation.Options);
        Options.Add(json);
        Options.Add(output);
        if (operation.TakesSequence)
        {
            Add([RowSequence.Option]);
            Options.Add(periodPlot);
        }

        if (operation.Replays)
        {
            Arguments.Add(moreLogs);
            Add([LogFile.Trace, .. LogSettings.All]);
        }
    }

    /// <summary>What the progress line says.</summary>
    protected abstract string Activity { get; }

    /// <summary>
    /// Whether answers are so quick that threads are better spent on several systems at once than within one.
    /// </summary>
    protected virtual bool AnswersManyAtOnce => false;

    public sealed override int Run(ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var given = new ParsedSettings(parsed);
        var overrides = given.Overrides();
        var prepared = Plotting(Prepare(parsed, terminal), parsed);
        string[] arguments = parsed.GetValue(file) is { } first ? [first] : [];
        var (path, logs) = operation.Replays
            ? LogFile.Split(given, Name, [.. arguments, .. parsed.GetValue(moreLogs) ?? []])
            : (arguments.FirstOrDefault(), []);
        if (path is null && logs.Length == 0)
        {
            prepared =
                overrides.Length > 0
                    ? BlamingOptions(prepared)
                    : throw new InputException(
                        "",
                        "FILE is missing. Name one, or describe the queue with options such as --rate 400/s "
                            + $"--service 50ms. See 'surrogate {Name} --help'."
                    );
        }

        using var input =
            path is null ? null
            : path == "-" ? terminal.OpenInput()
            : InputFile.Open(path);
        string[] inputs = [.. logs.Append(path ?? "-").Select(each => each == "-" ? "/dev/stdin" : each)];
        using var results = parsed.GetValue(output) is { } name ? new ResultFile(name, inputs) : null;
        var documents = input is null
            ? null
            : SystemReader.Documents(input, LogFile.SourceOf(path!), terminal.Warn, TableSettings.Read(given));

        // The kind of system decides what a log is read for.
        documents = logs.Length == 0 ? documents : documents?.ToArray();
        var log =
            logs.Length == 0
                ? null
                : LogFile.Load(logs, given, terminal, token, LoadedLlmTrace.IsAsked(documents, overrides));
        using var meter = new ProgressMeter(terminal, Activity);
        var printer = new AnswerPrinter(terminal, meter, json.IsSet(parsed), results);
        documents ??= LoadedTrace.NoFile(log?.Source ?? "");
        if (operation.TakesSequence && given.Has(RowSequence.Option))
        {
            Document[] rows = log is null ? [.. documents] : throw RowSequence.BesideLog();
            var answer = RowSequence.Answer(rows, overrides, tree => prepared(tree, meter, token));
            return printer.Print(rows, (root, _) => answer(root), threads: 1, token);
        }

        return printer.Print(
            operation.TakesSequence ? RowSequence.Hinting(documents, overrides, terminal.Warn) : documents,
            (root, progress) => prepared(new(root, overrides) { Log = log }, progress, token),
            AnswersManyAtOnce ? given.ThreadCount : 1,
            token
        );
    }

    /// <summary>Checks the options, before any system is read.</summary>
    protected virtual PreparedOperation Prepare(ParseResult parsed, Terminal terminal) =>
        operation.Prepare(new ParsedSettings(parsed));

    private static PreparedOperation BlamingOptions(PreparedOperation prepared) =>
        (tree, progress, token) =>
        {
            try
            {
                return prepared(tree, progress, token);
            }
            catch (InputException error)
            {
                throw FieldOptions.Blame(error);
            }
        };

    private PreparedOperation Plotting(PreparedOperation prepared, ParseResult parsed)
    {
        if (!operation.TakesSequence || periodPlot.Read(parsed) is not { } picture)
        {
            return prepared;
        }

        int systems = 0;
        return (tree, progress, token) =>
        {
            var answer =
                Interlocked.Increment(ref systems) == 1
                    ? prepared(tree, progress, token)
                    : throw new InputException(
                        periodPlot.Name,
                        "a plot holds one system; give each its own file, or no plot"
                    );
            PlotOption.Save(picture, PeriodPlot.ToPng(answer));
            return answer;
        };
    }
}
