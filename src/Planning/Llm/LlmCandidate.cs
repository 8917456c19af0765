using Surrogate.Inference;

namespace Surrogate.Planning;

/// <summary>
/// A service that a search tries, with every rate multiplied by a factor. A log, if any, is replayed.
/// </summary>
internal sealed class LlmCandidate(LlmSystem system, double factor, TokenLog? log, SizeOptions options) : Candidate
{
    public LlmSystem System { get; } = factor == 1 ? system : system.WithRatesTimes(factor);

    public override double CustomerCost => LlmSimulator.RequestCost / 4;

    public override long ShortestShown => 1 << 18;

    private PredictOptions Quick => new() { Seed = options.Seed, Threads = options.Threads };

    public override SystemResult? Estimate(CancellationToken token) =>
        log is null ? LlmPredictor.Glance(System, Quick, token)
        : LlmCapacity.Of(System).IsStable ? LlmReplay.Run(log, system, factor, options.Seed, token)
        : null;

    public override SystemResult? Simulate(SimulationOptions options, CancellationToken token) =>
        LlmSimulator.Simulate(System, options, token);

    /// <summary>One of its results, with the intervals widened by what a fitted engine does not know.</summary>
    public LlmResult WithFitErrors(SystemResult result, CancellationToken token) =>
        LlmPredictor.WithFitErrors(
            System,
            (LlmResult)result,
            engine =>
                (LlmResult?)new LlmCandidate(system with { Engine = engine }, factor, log, options).Estimate(token)
        );
}

/// <summary>A target that must hold in every period. Its figure is that of the period that comes off worst.</summary>
internal sealed class EveryPeriod(ITarget target) : ITarget
{
    public string Path => target.Path;

    public string Field => target.Field;

    public Threshold Threshold => target.Threshold;

    public Reading? ReadIn(SystemResult result) =>
        ((LlmResult)result).Periods is { Count: > 0 } periods
            ? periods
                .Select(target.ReadIn)
                .Where(reading => reading is not null)
                .DefaultIfEmpty()
                .MaxBy(reading => reading is { } own ? Threshold.Shortfall(own.Value) : 0)
            : target.ReadIn(result);

    public override string ToString() => target.ToString()!;
}
