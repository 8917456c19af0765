using Surrogate.Inference;

namespace Surrogate.Application;

internal sealed class LoadedQueue(QueueSystem system, TimeScale scale) : LoadedSystem(scale)
{
    public QueueSystem System => system;

    public Nouns Nouns { get; init; } = Nouns.Usual;

    /// <inheritdoc cref="QueueAssumption.InfersMeans"/>
    public bool InfersMeans { get; init; }

    public override bool IsStable => system.IsStable;

    public override double? Load => system.Load;

    public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Wrap(predictor.Predict(system, options, token), options);

    public override ResultAnswer? PredictAtOnce(Predictor predictor, PredictOptions options) =>
        predictor.PredictAtOnce(system, options) is { } result ? Wrap(result, options) : null;

    public override ResultAnswer Solve(SolveOptions options, CancellationToken token) =>
        Wrap(AsWritten(QueueSolver.Solve(system, options, token)), options);

    public override ResultAnswer Simulate(SimulationOptions options, CancellationToken token) =>
        Wrap(AsWritten(QueueSimulator.Simulate(system, options, token)), options);

    public override SystemResult? SolveQuickly(CancellationToken token) =>
        QueueSolver.TrySolveWithin(QuickSeconds, system, new() { Threads = 1 }, token);

    public override SystemResult? Approximate(CancellationToken token) =>
        Predictor.Default.AskModelAlone(system, MethodOptions.DefaultLossLimit);

    public override TemplateResult WithFitErrors(TemplateResult result) =>
        system.Uncertainty is null
            ? result
            : ModelledQueues.ReadBack(system.WithFitErrors(ModelledQueues.ToQueueResult(system, result)), result);

    private QueueResult AsWritten(QueueResult result)
    {
        if (system.Uncertainty is not null)
        {
            result.Warn("These figures take the fitted system as exact. predict and size add the fit's uncertainty.");
        }

        return result;
    }

    private QueueAnswer Wrap(QueueResult result, MethodOptions options) =>
        new(system, WithFileWarnings(result), Unit, options.LossLimit) { Nouns = Nouns, InfersMeans = InfersMeans };
}
