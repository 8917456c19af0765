using Surrogate.Inference;

namespace Surrogate.Application;

internal sealed class LoadedLlm(LlmSystem system, TimeScale scale) : LoadedSystem(scale)
{
    public LlmSystem System => system;

    public override bool IsStable => Capacity.IsStable;

    public override double CustomerCost => LlmSimulator.RequestCost;

    public LlmCapacity Capacity => field ??= LlmCapacity.Of(system);

    public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Predict(options, isBrief: false, token);

    public override ResultAnswer PredictBriefly(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Predict(options, isBrief: true, token);

    public override ResultAnswer Solve(SolveOptions options, CancellationToken token) =>
        AsWritten(LlmSolver.Solve(system, RefuseQueueOptions(options)));

    public override ResultAnswer Simulate(SimulationOptions options, CancellationToken token) =>
        AsWritten(LlmSimulator.Simulate(system, RefuseQueueOptions(options), token));

    private LlmAnswer Predict(PredictOptions options, bool isBrief, CancellationToken token)
    {
        var result = LlmPredictor.Predict(system, RefuseQueueOptions(options), isBrief, token);
        return new(system, WithFileWarnings(LlmPredictor.WithFitErrors(system, result, options, token)), Unit);
    }

    private LlmAnswer AsWritten(LlmResult result)
    {
        if (system.Uncertainty is not null)
        {
            result.Warn("These figures take the fitted engine as exact. predict and size add the fit's uncertainty.");
            LlmPredictor.WarnIfBeyond(system, result);
        }

        return new(system, WithFileWarnings(result), Unit);
    }
}
