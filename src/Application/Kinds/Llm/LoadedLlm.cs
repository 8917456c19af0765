using Surrogate.Inference;

namespace Surrogate.Application;

internal sealed class LoadedLlm(LlmSystem system, TimeScale scale) : LoadedSystem(scale)
{
    public LlmSystem System => system;

    public override bool IsStable => Capacity.IsStable;

    public override double CustomerCost => LlmSimulator.RequestCost;

    public LlmCapacity Capacity => field ??= LlmCapacity.Of(system);

    public override double? Load => Capacity.Load;

    /// <summary>The result, with a warning where its intervals leave a fitted engine's error out.</summary>
    public static LlmResult AsWritten(LlmSystem system, LlmResult result)
    {
        if (system.Uncertainty is not null)
        {
            result.Warn("These figures take the fitted engine as exact. predict and size add the fit's uncertainty.");
            LlmPredictor.WarnIfBeyond(system, result);
        }

        return result;
    }

    public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Predict(options, isBrief: false, token);

    public override ResultAnswer PredictBriefly(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Predict(options, isBrief: true, token);

    public override ResultAnswer Solve(SolveOptions options, CancellationToken token) =>
        Wrap(AsWritten(system, LlmSolver.Solve(system, RefuseQueueOptions(options))));

    public override ResultAnswer Simulate(SimulationOptions options, CancellationToken token) =>
        Wrap(AsWritten(system, LlmSimulator.Simulate(system, RefuseQueueOptions(options), token)));

    public override SystemResult? Approximate(CancellationToken token) =>
        new LlmFormula(system, Capacity) is { Obstacle: null } formula ? formula.Solve() : null;

    public override TemplateResult WithFitErrors(TemplateResult result)
    {
        if (system.Uncertainty is not { } known)
        {
            return result;
        }

        var readings = result.Template.Learn.Zip(result.Readings, (learned, own) => known.Widen(learned.Field, own));
        var wider = new TemplateResult(result.Name, result.Template, [.. readings]);
        wider.Warn(
            "The intervals hold the fitted engine's errors on its benchmark, but not how those grow near its capacity. "
                + "--all-figures adds that."
        );
        LlmPredictor.WarnIfBeyond(system, wider);
        return wider;
    }

    private LlmAnswer Predict(PredictOptions options, bool isBrief, CancellationToken token)
    {
        var result = LlmPredictor.Predict(system, RefuseQueueOptions(options), isBrief, token);
        LlmResult? With(LlmEngine engine) => LlmPredictor.Glance(system with { Engine = engine }, options, token);
        return Wrap(LlmPredictor.WithFitErrors(system, result, With));
    }

    private LlmAnswer Wrap(LlmResult result) => new(system, WithFileWarnings(result), Unit);
}
