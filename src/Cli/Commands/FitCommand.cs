using Surrogate.Planning;

namespace Surrogate.Cli;

internal sealed class FitCommand : ToolCommand
{
    private readonly Argument<string> file = new("LOG") { Description = "A log with a row per request; - is standard input." };
    private readonly LogFlags logFlags = new();
    private readonly TableFlags tableFlags = new();
    private readonly Option<string[]> set =
        new("--set") { HelpName = "FIELD=VALUE", Description = "Give the system servers, buffer, waitLimit, responseLimit or name." };

    private readonly Option<string> every =
        new("--every") { HelpName = "TIME", Description = "Fit a system to each interval, such as 30min." };
    private readonly PlotOption plot = new("Draw the rate over time, and the fit over the data.");
    private readonly NumberOption seed = new("--seed", "S", "The same seed gives the same fit. Default: 1.");
    private readonly NumberOption threads = new("--threads", "T", "Changes the speed, never a result. Default: all cores.");
    private readonly Flag json = new("--json", "Print each system as one line of JSON, not as YAML.");

    public FitCommand()
        : base(
            "fit",
            "Make a system file from a request log, and compare it with a replay.",
            "surrogate fit data/logs/shop.csv --set servers=8",
            "surrogate fit data/logs/shop.csv --priority checkout,browse --json")
    {
        Arguments.Add(file);
        Option[] all = [set, every, plot, .. logFlags.All, .. tableFlags.ForTables, .. tableFlags.ForDates, seed, threads, json];
        Array.ForEach(all, Options.Add);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var queue = LoadedTrace.ReadQueue(new(NodeKind.Map, 0), Array.ConvertAll(parsed.GetValue(set) ?? [], Override.Parse));
        long? length =
            LogFlags.Seconds(parsed, every) is { } seconds ? RequestList.Nanoseconds(Require.Between(every.Name, seconds, 1, 1e9)) : null;
        var simulation = new SimulationOptions
        {
            Seed = seed.Seed(parsed) ?? new SimulationOptions().Seed,
            Threads = threads.ThreadCount(parsed),
        };
        string path = parsed.GetRequiredValue(file);
        string? picture = plot.Read(parsed);
        var log = logFlags.Load(path, tableFlags.Read(parsed), parsed, terminal, token);
        foreach (string note in log.Caveats.Concat(ClassNotes(log)))
        {
            terminal.Note($"note: {note}");
        }

        IntervalFit[] intervals;
        using (var meter = new ProgressMeter(terminal, "Fitting"))
        {
            intervals = Fit(new(queue, simulation with { Progress = meter }, token), log, length, LogFlags.SourceOf(path));
        }

        var systems = intervals.Select(interval => interval.Fit?.System).OfType<QueueSystem>();
        terminal.Print(json.IsSet(parsed)
            ? string.Join('\n', systems.Select(FittedFile.ToJson))
            : string.Join("\n---\n", systems.Select(FittedFile.ToYaml)));
        terminal.Flush();
        Report(terminal, log, intervals, whole: length is null ? intervals[0].Fit : null);
        if (queue.Servers == 0)
        {
            terminal.Note("note: servers is the fewest that keep the replay's average wait under a tenth of the service; "
                + "'surrogate size' takes your own target.");
        }

        if (picture is not null)
        {
            PlotOption.Save(picture, FitPlot.Draw(log, intervals));
        }

        return ExitStatus.Done;
    }

    private static IntervalFit[] Fit(LogFitter fitter, LoadedLog log, long? length, string source)
    {
        var requests = log.ClassesAreMeant ? log.Requests : log.Requests.Pooled();
        try
        {
            return length is { } each
                ? [.. fitter.FitEvery(requests, log.FirstInterval(each), each, log.Label)]
                : [new(0, requests.Count, fitter.Fit(requests))];
        }
        catch (InputException error)
        {
            throw error.At(source);
        }
    }

    private static void Report(Terminal terminal, LoadedLog log, IntervalFit[] intervals, LogFit? whole)
    {
        var (table, warnings) = whole is null
            ? (FitReport.Table(intervals, log, terminal.Width), FitReport.Warnings(intervals, log))
            : (FitReport.Table(whole, terminal.Width), FitReport.Warnings(whole, log.Requests));
        Array.ForEach(table, terminal.Note);
        Array.ForEach([.. warnings], terminal.Warn);
    }

    private static IEnumerable<string> ClassNotes(LoadedLog log)
    {
        var classes = log.Requests.Classes;
        if (classes.Count > 1 && !log.ClassesAreMeant)
        {
            yield return "The classes are fitted as one; --class or --priority keeps them apart.";
        }
        else if (classes.DistinctBy(each => each.Rank).Count() < classes.Count)
        {
            yield return $"A system's classes have priorities, here {string.Join(", then ", classes.Select(each => each.Name))}. "
                + "--priority gives another order, and --class none fits them as one.";
        }
    }
}
