using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>A log with token counts, and the fleet that it is to be replayed through.</summary>
internal sealed class LoadedLlmTrace(TokenLog log, LlmSystem system, IReadOnlyList<string> caveats)
    : LoadedSystem(LoadedTrace.Seconds())
{
    public TokenLog Log => log;

    /// <summary>With the log's classes, for its rates and the size of its requests.</summary>
    public LlmSystem System => system;

    /// <summary>Whether a log that goes with this system is to be read for its tokens.</summary>
    public static bool IsAsked(IEnumerable<Document>? documents, IReadOnlyList<Override> overrides)
    {
        try
        {
            var root = documents?.First().Parse().Clone() ?? new(NodeKind.Map, 0);
            return root.Kind == NodeKind.Map && SystemReader.Prepare(root, overrides) is LlmKind;
        }
        catch (InputException)
        {
            // The system's own turn reports it.
            return overrides.Any(change => change.Value.Text == LlmReader.KindName);
        }
    }

    /// <summary>Takes the fleet from a system file, whose traffic the log replaces.</summary>
    public static LoadedLlmTrace Read(Node root, IReadOnlyList<Override> overrides, LoadedLog loaded)
    {
        if (overrides.FirstOrDefault(change => !LlmReader.FleetFields.Contains(change.Path[0].Text)) is { } stray)
        {
            throw new InputException(
                "--set",
                $"{Wording.Quote(stray.Path[0].Text)} cannot be set beside a log, which gives the requests; "
                    + Wording.Suggest(stray.Path[0].Text, LlmReader.FleetFields)
            );
        }

        if (SystemReader.Prepare(root, overrides) is not LlmKind)
        {
            throw new InputException("kind", "the log was read for its tokens, so every system must be of kind llm");
        }

        var log = Tokens(loaded);
        List<string> caveats = [.. loaded.Caveats];
        if (root["periods"] is not null)
        {
            caveats.Add("The file's periods are not used: the log gives every request.");
        }

        return new(log, log.Describe(LlmReader.ReadFleetInSeconds(root), Planning.TokenLogFit.Lengths), caveats);
    }

    /// <exception cref="InputException">The log has no rate.</exception>
    public static TokenLog Tokens(LoadedLog loaded) =>
        new TokenLog(loaded.ClassesAreMeant ? loaded.Requests : loaded.Requests.Pooled())
            is { Requests.Rate: > 0, Complete.Length: > 1 } log
            ? log
            : throw new InputException("", "it needs two or more requests with token counts, at different times").At(
                loaded.Source
            );

    /// <summary>A replay's result, with what its reader should know of the log.</summary>
    public LlmAnswer Wrap(LlmResult result)
    {
        caveats.ToList().ForEach(result.Warn);
        return new(system, result, Unit);
    }

    public override ResultAnswer Simulate(SimulationOptions options, CancellationToken token) =>
        Wrap(LoadedLlm.AsWritten(system, LlmReplay.Run(log, system, 1, RefuseLossLimit(options).Seed, token)));

    public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        throw LoadedTrace.OnlyReplayed();

    public override ResultAnswer Solve(SolveOptions options, CancellationToken token) =>
        throw LoadedTrace.OnlyReplayed();
}
