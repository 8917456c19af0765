namespace Surrogate.Cli;

internal sealed class FitCommand : ToolCommand
{
    private readonly Argument<string[]> files = new("LOG")
    {
        Description =
            "A log with a row per request, in one file or several, or a load test's table; - is standard input.",
    };

    private readonly PlotOption plot = new("Draw the rate over time, and the fit over the data.");
    private readonly Flag json = new("--json", "Print each system as one line of JSON, not as YAML.");

    public FitCommand()
        : base(
            "fit",
            $"{FitRequest.Description} Or make one from the metrics in a Prometheus, or from a load test.",
            "surrogate fit data/logs/shop.csv --servers 8",
            "surrogate fit data/logs/shop.csv --priority checkout,browse --json",
            "surrogate fit data/logs/load-test.csv"
        )
    {
        Arguments.Add(files);
        Add(FitRequest.Options);
        Add(PrometheusFit.Options);
        Add([LlmFitRequest.Kind, .. LoadTestRequest.Options]);
        Options.Add(plot);
        Options.Add(json);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var given = new ParsedSettings(parsed);
        return (parsed.GetValue(files) ?? [], given.Text(PrometheusFit.Url)) switch
        {
            ([], { } url) => FitMetrics(url, parsed, terminal, token),
            (_, null) when Array.Find(PrometheusFit.Options, given.Has) is { } stray => throw new InputException(
                stray.Name,
                "it describes metrics; give their server as --prometheus URL, in place of a log"
            ),
            ([], null) => throw new InputException("", "LOG is missing. See 'surrogate fit --help'."),
            (var paths, null) => FitFiles(FilePatterns.Expand(paths), parsed, terminal, token),
            _ => throw new InputException(PrometheusFit.Url.Name, "it cannot stand beside a log; give one of them"),
        };
    }

    private int FitMetrics(string url, ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        string[] used = [json.Name, .. PrometheusFit.Shared, .. PrometheusFit.Options.Select(setting => setting.Name)];
        if (
            Options.FirstOrDefault(option =>
                !used.Contains(option.Name) && parsed.GetResult(option) is { Implicit: false }
            ) is
            { } stray
        )
        {
            throw new InputException(stray.Name, "it is for a log, and means nothing with --prometheus; leave it out");
        }

        var fit = new PrometheusFit(new ParsedSettings(parsed));
        using var client = new PrometheusClient(url, new ParsedSettings(parsed).Text(PrometheusFit.Tenant));
        var system = fit.Fit(client.Source, parameters => client.Query(parameters, token));
        terminal.Print(json.IsSet(parsed) ? FittedFile.ToJson(system) : FittedFile.ToYaml(system));
        fit.Notes.ForEach(note => terminal.Note($"note: {note}"));
        fit.Warnings.ForEach(terminal.Warn);
        return ExitStatus.Done;
    }

    private int FitFiles(string[] paths, ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        if (new LlmFitRequest(new ParsedSettings(parsed)) is { IsAsked: true } llm)
        {
            return FitLlm(llm, paths, parsed, terminal, token);
        }

        var request = new LoadTestRequest(new ParsedSettings(parsed));
        return paths switch
        {
            [var path] when request.IsAsked || IsLoadTest(request, path) => FitLoadTest(
                request,
                path,
                parsed,
                terminal
            ),
            _ when request.IsAsked => throw new InputException("", "a load test is one table; give one file"),
            _ => FitLog(paths, parsed, terminal, token),
        };
    }

    private int FitLlm(
        LlmFitRequest request,
        string[] paths,
        ParseResult parsed,
        Terminal terminal,
        CancellationToken token
    )
    {
        if (plot.Read(parsed) is not null)
        {
            throw new InputException(plot.Name, "to see the times against the rate, give the fitted file to sweep");
        }

        LlmFitAnswer answer;
        using (var meter = new ProgressMeter(terminal, "Fitting"))
        {
            answer = request.Fit(LogFile.Inputs(paths, terminal), meter, token);
        }

        terminal.Print(answer.ToFile(json.IsSet(parsed)));
        Array.ForEach(answer.ToTable(terminal.Width), terminal.Note);
        Array.ForEach(answer.Notes, note => terminal.Note($"note: {note}"));
        Array.ForEach(answer.Warnings, terminal.Warn);
        return ExitStatus.Done;
    }

    // A pipe can be read only once, and has no length.
    private static bool IsLoadTest(LoadTestRequest request, string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return false;
        }

        using var input = InputFile.Open(path);
        return input.CanSeek && request.Recognises(input);
    }

    private int FitLoadTest(LoadTestRequest request, string path, ParseResult parsed, Terminal terminal)
    {
        string? picture = plot.Read(parsed);
        using var input = path == "-" ? terminal.OpenInput() : InputFile.Open(path);
        var answer = request.Fit(input, LogFile.SourceOf(path));
        terminal.Print(answer.ToFile(json.IsSet(parsed)));
        Array.ForEach(answer.ToTable(terminal.Width), terminal.Note);
        Array.ForEach(answer.Notes, note => terminal.Note($"note: {note}"));
        Array.ForEach(answer.Warnings, terminal.Warn);
        if (picture is not null)
        {
            PlotOption.Save(picture, answer.ToPng());
        }

        return ExitStatus.Done;
    }

    private static int FitPeriods(
        FitRequest request,
        LoadedLog log,
        bool asJson,
        Terminal terminal,
        CancellationToken token
    )
    {
        PeriodFitAnswer answer;
        using (var meter = new ProgressMeter(terminal, "Fitting"))
        {
            answer = request.FitPeriods(log, meter, token);
        }

        terminal.Print(answer.ToFile(asJson));
        Array.ForEach(answer.ToTable(terminal.Width), terminal.Note);
        Array.ForEach(answer.Warnings, terminal.Warn);
        Array.ForEach(answer.Notes, note => terminal.Note($"note: {note}"));
        return ExitStatus.Done;
    }

    private int FitLog(string[] paths, ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var given = new ParsedSettings(parsed);
        var request = new FitRequest(given);
        string? picture = plot.Read(parsed);
        var log = LogFile.Load(paths, given, terminal, token);
        foreach (string note in FitRequest.Notes(log))
        {
            terminal.Note($"note: {note}");
        }

        if (request.HasPeriods)
        {
            return picture is null
                ? FitPeriods(request, log, json.IsSet(parsed), terminal, token)
                : throw new InputException(plot.Name, "to see the periods, give the fitted file to predict --plot");
        }

        FitAnswer answer;
        using (var meter = new ProgressMeter(terminal, "Fitting"))
        {
            answer = request.Fit(log, log.Source, meter, token);
        }

        terminal.Print(answer.ToFile(json.IsSet(parsed)));
        Array.ForEach(answer.ToTable(terminal.Width), terminal.Note);
        Array.ForEach([.. answer.Warnings], terminal.Warn);
        Array.ForEach(answer.PatienceNotes, note => terminal.Note($"note: {note}"));
        if (answer.ServersNote is { } chosen)
        {
            terminal.Note($"note: {chosen}");
        }

        if (picture is not null)
        {
            PlotOption.Save(picture, answer.ToPng());
        }

        return ExitStatus.Done;
    }
}
