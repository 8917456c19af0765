using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>
/// The quickest answer for a language model's service that can be trusted: a formula, else a simulation.
/// </summary>
internal static class LlmPredictor
{
    // Near saturation 1% can take many seconds, which one point of a sweep or a search is not worth.
    private const long BriefRequests = 1 << 20;

    private const long ShortRun = 1 << 16;

    /// <summary>The answer for the system as it is written.</summary>
    public static LlmResult Predict(LlmSystem system, PredictOptions options, bool isBrief, CancellationToken token) =>
        Answer(system, options, options.ForSimulation() with { Customers = isBrief ? BriefRequests : null }, token);

    /// <summary>As <see cref="Predict"/>, with a short run at most; null where the system is unstable.</summary>
    public static LlmResult? Glance(LlmSystem system, PredictOptions options, CancellationToken token)
    {
        try
        {
            var run = options.ForSimulation() with { Customers = ShortRun, Precision = null, Progress = null };
            return Answer(system, options, run, token);
        }
        catch (InputException error) when (error.IsInstability)
        {
            return null;
        }
    }

    /// <summary>The result, with its intervals widened by what a fitted engine does not know.</summary>
    /// <param name="system">What was answered.</param>
    /// <param name="result">Changed in place.</param>
    /// <param name="answer">Answers for another engine; null where that is unstable.</param>
    public static LlmResult WithFitErrors(LlmSystem system, LlmResult result, Func<LlmEngine, LlmResult?> answer)
    {
        if (system.Uncertainty is { } known)
        {
            double factor = known.SpeedFactor;
            known.Widen(result, answer(system.Engine.Slower(1 / factor)), answer(system.Engine.Slower(factor)));
            WarnIfBeyond(system, result);
        }

        return result;
    }

    public static void WarnIfBeyond(LlmSystem system, SystemResult result)
    {
        var traffic = new LlmTraffic(system);
        var stages = traffic.Stages.Select((stage, p) => (traffic.Groups(p), stage.Replicas));
        if (system.Uncertainty?.Beyond(system.Engine, stages) is { } warning)
        {
            result.Warn(warning);
        }
    }

    private static LlmResult Answer(
        LlmSystem system,
        PredictOptions options,
        SimulationOptions simulation,
        CancellationToken token
    )
    {
        var formula = new LlmFormula(system, LlmCapacity.Of(system).RequireStable());
        bool IsSure(LlmMetrics own) =>
            own.ReachOf(FieldNames.MeanResponse) <= options.Tolerance
            && own.ReachOf(LlmMetrics.MeanTokenGapField) <= options.Tolerance
            && own.ReachOf(LlmMetrics.MeanFirstTokenField) <= 1.5 * options.Tolerance;
        if (formula.Obstacle is null && formula.Solve(meansOnly: true).Classes.All(IsSure))
        {
            return formula.Solve();
        }

        var result = LlmSimulator.Simulate(system, simulation, token);
        result.Reason = formula.Obstacle ?? "the formula's intervals are wider than the tolerance";
        return result;
    }
}
