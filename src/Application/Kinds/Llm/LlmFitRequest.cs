using System.Text;
using System.Text.RegularExpressions;
using Surrogate.Inference;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>
/// What <c>fit --kind llm</c> is asked, by the command and by the HTTP API alike. Benchmarks give the engine, a log
/// gives the traffic, and a system file gives whatever of the fleet they do not.
/// </summary>
internal sealed partial class LlmFitRequest(Settings given)
{
    public static readonly Setting Kind = Setting.Text(
        "--kind",
        "KIND",
        "llm fits an engine to a benchmark's runs, and traffic to a log with token counts. Default: queue."
    );

    private const int StartLength = 1 << 18;

    private static readonly string[] Unused = ["--every", "--periods", "--fold"];
    private static readonly string[] OfRuns = ["arrivals", LlmReader.Prompt, LlmReader.Output];

    // The arrivals are fitted to how they load an engine. This one stands in where the user gives none.
    private static readonly Override UsualEngine = Override.Parse("engine={step: 0.01, perToken: 2e-5}");

    private readonly Benchmark benchmark = new();
    private readonly List<LogInput> logs = [];
    private bool hasBenchmark;
    private LlmSystem? file;

    /// <exception cref="InputException">It names a kind that cannot be fitted.</exception>
    public bool IsAsked =>
        given.Text(Kind)?.ToUpperInvariant() switch
        {
            null or "QUEUE" => false,
            "LLM" => true,
            _ => throw Kind.Refuse(given.Text(Kind)!, "queue or llm"),
        };

    public LlmFitAnswer Fit(IReadOnlyList<LogInput> inputs, IProgress<double>? progress, CancellationToken token)
    {
        foreach (var input in inputs)
        {
            Take(input);
        }

        var overrides = CheckOptions();
        var options = new PredictOptions { Seed = given.Seed(FitRequest.Seed) ?? 1, Threads = given.ThreadCount };
        string fleet = file is null
            ? """{"kind": "llm", "timeUnit": "s"}"""
            : new LlmFile(file, true, []).ToFields().ToJson();
        var root = JsonParser.Parse(Encoding.UTF8.GetBytes(fleet), "", 1);
        var engine = hasBenchmark ? new BenchmarkFit(benchmark, root, overrides, options, token) : null;
        if (logs.Count == 0)
        {
            return new(new(engine!.Typical, true, engine.Traffic), engine, null, []);
        }

        SystemReader.Prepare(root, overrides);
        bool hasEngine = engine is not null || root["engine"] is not null;
        SystemReader.Prepare(root, engine is null && hasEngine ? [] : [UsualEngine]);
        var loaded = LogReader.Read(logs, LogSettings.Read(given, countsTokens: true), progress, token);
        var simulation = new SimulationOptions
        {
            Seed = options.Seed,
            Threads = options.Threads,
            Progress = progress,
        };
        var (system, rows) = new TokenLogFit(LoadedLlmTrace.Tokens(loaded), simulation, token).Fit(
            engine?.Typical ?? LlmReader.ReadFleetInSeconds(root)
        );
        system = system with { Uncertainty = hasEngine ? WithErrors(system, rows) : null };
        return new(new(system, hasEngine, LlmFile.TrafficOf(system)), engine, loaded, hasEngine ? rows : []);
    }

    // The traffic's error is added to the engine's.
    private static LlmUncertainty WithErrors(LlmSystem system, ReplayComparison[] rows)
    {
        var known = system.Uncertainty;
        string[] fields = [.. TokenLogFit.Compared.Union(known?.Errors.Keys ?? [])];
        double Error(string field) =>
            SampleMoments.Round(double.Hypot(known?.ErrorOf(field) ?? 0, rows.Max(row => row.Error(field)) ?? 0), 3);
        var anyLength = new Interval(1, TokenLengths.MostTokens);
        return (known ?? new(new Dictionary<string, double>(), 1e9, 1, anyLength, anyLength)) with
        {
            Errors = fields.ToDictionary(field => field, Error),
        };
    }

    [GeneratedRegex("""(^|[{,])\s*["']?kind["']?\s*:\s*["']?llm\b""", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex SystemMark();

    private Override[] CheckOptions()
    {
        var stray = FitRequest.Options.Where(option => Unused.Contains(option.Name)).Concat(LoadTestRequest.Options);
        if (stray.Concat(logs.Count == 0 ? LogSettings.All : []).FirstOrDefault(given.Has) is { } option)
        {
            string input = logs.Count == 0 ? "a benchmark" : "kind llm";
            throw new InputException(option.Name, $"it means nothing for {input}; leave it out");
        }

        if (!hasBenchmark && logs.Count == 0)
        {
            throw new InputException("", "there is nothing to fit; give a benchmark, or a log with token counts");
        }

        var overrides = given.Overrides(FitRequest.Set);
        string[] allowed =
        [
            .. LlmReader.FleetFields.Except(["kind", "timeUnit", UncertaintyReader.Field]),
            .. hasBenchmark ? OfRuns : [],
        ];
        bool IsFitted(PathStep[] path) =>
            !allowed.Contains(path[0].Text)
            || path is [{ Text: LlmReader.Prompt or LlmReader.Output }, ..] and ([_] or [_, { Text: "mean" }]);
        return Array.Find(overrides, change => IsFitted(change.Path)) is { } fitted
            ? throw new InputException(
                "--set",
                $"{Wording.Quote(string.Join('.', fitted.Path.Select(step => step.Text)))} cannot be set in a fit; "
                    + "give a limit such as maxBatch"
                    + (hasBenchmark ? ", or what all runs share, such as promptTokens.scv" : "")
            )
            : overrides;
    }

    // Tells the inputs apart by their content. One that cannot be read twice is kept in memory.
    private void Take(LogInput input)
    {
        var stream = input.Open();
        if (!stream.CanSeek)
        {
            using var pipe = stream;
            pipe.CopyTo(stream = new MemoryStream());
            stream.Position = 0;
        }

        if (TryRead(stream, input.Source))
        {
            stream.Dispose();
            return;
        }

        stream.Position = 0;
        logs.Add(input with { Open = () => stream });
    }

    // False for a log.
    private bool TryRead(Stream stream, string source)
    {
        using var text = new StreamReader(stream, leaveOpen: true);
        char[] buffer = new char[StartLength];
        string start = new(buffer, 0, text.ReadBlock(buffer));
        if (BenchmarkJson.IsRecognised(start))
        {
            string rest =
                stream.Length < 8L * FileLimits.Bytes
                    ? text.ReadToEnd()
                    : throw new InputException(
                        "",
                        "it is over 512 MiB; save the results without each request's text"
                    ).At(source);
            new BenchmarkJson(source, benchmark).Read(start + rest);
            return hasBenchmark = true;
        }

        stream.Position = 0;
        if (SystemMark().IsMatch(start) && !start.Contains("}\n{", StringComparison.Ordinal))
        {
            file = file is null
                ? SystemReader
                    .Documents(stream, source)
                    .First()
                    .Read(root => LlmReader.ReadFleetInSeconds(root.AsMap(new LlmReader().Fields)))
                : throw new InputException("", "give one system file at most").At(source);
            return true;
        }

        List<string> guesses = [];
        using var rows = RowReader.Open(stream, source, TableSettings.Read(given), guesses.Add);
        var table = new BenchmarkTable(rows);
        if (!table.IsRecognised)
        {
            return false;
        }

        table.ReadInto(benchmark);
        benchmark.Notes.AddRange(guesses);
        return hasBenchmark = true;
    }
}
