using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>What is asked of a log that is fitted, by the command and by the HTTP API alike.</summary>
internal sealed class FitRequest(Settings given)
{
    public const string Description = "Make a system file from a request log, and compare it with a replay.";

    public static readonly Setting Set = Setting.List(
        "--set",
        "FIELD=VALUE",
        "Give the system servers, buffer, waitLimit, responseLimit or name; with --kind llm, what all runs share."
    );

    private static readonly Setting Every = Setting.Text(
        "--every",
        "TIME",
        "Fit a system to each interval, such as 30min."
    );

    private static readonly Setting Periods = Setting.Flag(
        "--periods",
        "With --every: one system whose periods are the intervals."
    );

    private static readonly Setting Fold = Setting.Text(
        "--fold",
        "TIME",
        "With --periods: average them into one cycle that repeats, such as 1d."
    );

    public static readonly Setting Seed = Setting.Whole("--seed", "S", "The same seed gives the same fit. Default: 1.");

    private readonly ReplayOptions queue = ReadQueue(given);
    private readonly long? length = given.Seconds(Every) is { } seconds
        ? RequestList.Nanoseconds(Require.Between(Every.Name, seconds, 1, 1e9))
        : null;

    private readonly SimulationOptions simulation = new()
    {
        Seed = given.Seed(Seed) ?? new SimulationOptions().Seed,
        Threads = given.ThreadCount,
    };

    public static Setting[] Options =>
        [
            FieldOptions.Servers,
            FieldOptions.Buffer,
            Set,
            Every,
            Periods,
            Fold,
            .. LogSettings.All,
            .. TableSettings.ForTables,
            Seed,
            Settings.Threads,
        ];

    /// <summary>Whether one system stands for the whole log.</summary>
    public bool IsWhole => length is null;

    /// <summary>Whether <see cref="FitPeriods"/> answers, and not <see cref="Fit"/>.</summary>
    public bool HasPeriods => given.Has(Periods) || given.Has(Fold);

    /// <summary>How the servers were chosen; null where they were given.</summary>
    public string? ServersNote =>
        queue.Servers > 0
            ? null
            : "servers is the fewest that keep the replay's average wait under a tenth of the service; "
                + "'surrogate size' takes your own target.";

    /// <summary>The fields of the system that are given, not fitted.</summary>
    public static ReplayOptions ReadQueue(Settings given) =>
        LoadedTrace.ReadQueue(new(NodeKind.Map, 0), given.Overrides(Set));

    /// <summary>What a reader should know of the log and its classes.</summary>
    public static IEnumerable<string> Notes(LoadedLog log)
    {
        var classes = log.Requests.Classes;
        return classes.Count > 1 && !log.ClassesAreMeant
                ? [.. log.Caveats, "The classes are fitted as one; --class or --priority keeps them apart."]
            : classes.DistinctBy(each => each.Rank).Count() < classes.Count
                ? log.Caveats.Append(
                    classes[^1].Rank == 0
                        ? "The classes share one line, first come first served; --priority would put some ahead."
                        : "The classes that --priority leaves out share the last line."
                )
            : log.Caveats;
    }

    public FitAnswer Fit(LoadedLog log, string source, IProgress<double>? progress, CancellationToken token)
    {
        var requests = RequestsOf(log);
        var (impatient, patienceNotes) = LogPatience.AddTo(queue, requests);
        var fitter = new LogFitter(impatient, simulation with { Progress = progress }, token);
        try
        {
            IntervalFit[] intervals = length is { } each
                ? [.. fitter.FitEvery(requests, log.FirstInterval(each), each, log.Label)]
                : [new(0, requests.Count, fitter.Fit(requests))];
            return new(this, log, intervals)
            {
                PatienceNotes = patienceNotes,
                Waits = intervals
                    .Where(interval => log.ComparesWaits && interval.Fit is not null)
                    .ToDictionary(
                        interval => interval.Start,
                        interval => CompareWaits(requests, interval, impatient, token)
                    ),
            };
        }
        catch (InputException error)
        {
            throw error.At(source);
        }
    }

    public PeriodFitAnswer FitPeriods(LoadedLog log, IProgress<double>? progress, CancellationToken token)
    {
        long each =
            length ?? throw new InputException(Every.Name, "it is missing; give the length of a period, such as 30min");
        var requests = RequestsOf(log);
        double? cycle = given.Seconds(Fold) * RequestLog.PerSecond / each;
        if (
            cycle is { } count
            && (
                !double.IsInteger(count)
                || count < 1
                || count * each > (requests.Seconds + 0.1 * each / RequestLog.PerSecond) * RequestLog.PerSecond
            )
        )
        {
            throw new InputException(Fold.Name, "it must be a whole number of periods, and no longer than the log");
        }

        var (impatient, notes) = LogPatience.AddTo(queue, requests);
        string[] offer =
            cycle is null && requests.Seconds > 1.9 * 86400
                ? ["The log spans several days; --fold 1d averages them into one that repeats."]
                : [];
        return new(
            PeriodFit.Of(
                requests,
                log.FirstInterval(each),
                each,
                (int?)cycle,
                log.Label,
                impatient,
                simulation with
                {
                    Progress = progress,
                },
                token
            ),
            [.. notes, .. offer, .. ServersNote is { } chosen ? [chosen] : (string[])[]]
        );
    }

    private static RequestLog RequestsOf(LoadedLog log) =>
        log.CountsTokens ? throw new InputException("--kind", "it is missing; token counts are fitted with --kind llm")
        : log.ClassesAreMeant ? log.Requests
        : log.Requests.Pooled();

    private WaitComparison CompareWaits(
        RequestLog log,
        IntervalFit interval,
        ReplayOptions replay,
        CancellationToken token
    )
    {
        var system = interval.Fit!.System;
        int first = log.CountBefore(interval.Start);
        var part = log.Slice(first..(first + interval.Requests));
        var replayed = QueueReplay.Run(part, replay with { Servers = system.Servers, Seed = simulation.Seed }, token);
        var run = simulation with { Customers = Math.Clamp(200L * part.Count, 100_000, 2_000_000) };
        return new(
            part,
            system,
            ("replay", "Replay", replayed.Result.Overall),
            ("fitted", "Fitted system", system.IsStable ? QueueSimulator.Simulate(system, run, token).Overall : null)
        );
    }
}
