using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>
/// A system whose predictions go to a template's model first, and to its own solvers where that declines.
/// </summary>
internal sealed class ModelledSystem : LoadedSystem
{
    private readonly LoadedSystem inner;
    private readonly Node tree;
    private readonly TemplateModel model;
    private readonly IEnumerable<FigurePath> needed;

    private ModelledSystem(LoadedSystem inner, Node tree, TemplateModel model, IEnumerable<FigurePath> needed)
        : base(inner.Scale)
    {
        this.inner = inner;
        this.tree = tree;
        this.model = model;
        this.needed = needed;
    }

    public override bool IsStable => inner.IsStable;

    public override double CustomerCost => inner.CustomerCost;

    /// <summary>The system itself, unless the predictor has a template's model.</summary>
    /// <param name="system">As it was read.</param>
    /// <param name="predictor">The caller's.</param>
    /// <param name="needed">Figures that an answer must have.</param>
    public static LoadedSystem Of(LoadedSystem system, Predictor predictor, params IEnumerable<FigurePath> needed) =>
        predictor.Template is { } model && system.Tree is { } tree
            ? new ModelledSystem(system, tree, model, needed)
            : system;

    /// <summary>The model's answer for a system's tree, however uncertain, or else why it has none.</summary>
    public static (TemplateResult? Result, string? Reason) Ask(
        TemplateModel model,
        Node tree,
        double? load,
        TimeUnit? unit
    )
    {
        var (point, difference) = TemplateSystems.Of(model.Template).Locate(tree, load, unit);
        var (result, miss) = point is null ? (null, difference) : model.Answer(point, tree["name"]?.AsText());
        return (result, miss is { Field: "" } ? $"the system {miss.Problem}" : miss?.ToString());
    }

    public override ResultAnswer Predict(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Answer(options, () => inner.Predict(predictor, options, token));

    public override ResultAnswer PredictBriefly(Predictor predictor, PredictOptions options, CancellationToken token) =>
        Answer(options, () => inner.PredictBriefly(predictor, options, token));

    public override ResultAnswer? PredictAtOnce(Predictor predictor, PredictOptions options) =>
        IsStable ? Consult(options).Answer : null;

    public override ResultAnswer Solve(SolveOptions options, CancellationToken token) => inner.Solve(options, token);

    public override ResultAnswer Simulate(SimulationOptions options, CancellationToken token) =>
        inner.Simulate(options, token);

    private ResultAnswer Answer(PredictOptions options, Func<ResultAnswer> fallBack)
    {
        // The kind's own refusal says why a system is unstable.
        var (learned, reason) = IsStable ? Consult(options) : default;
        if (learned is not null)
        {
            return learned;
        }

        var answer =
            options.Fallback || reason is null
                ? fallBack()
                : throw new InputException("", $"{reason}; allow the fallback, or retrain on ranges that hold it");
        answer.Result.Reason = reason ?? answer.Result.Reason;
        return answer;
    }

    private (TemplateAnswer? Answer, string? Reason) Consult(PredictOptions options)
    {
        var (result, reason) = Ask(model, tree, inner.Load, Unit);
        if (result is null)
        {
            return (null, reason);
        }

        reason =
            needed.FirstOrDefault(figure => figure.KeyIn(result.ToParts()) is null) is { } lacking
                ? $"{lacking.Text} is not among the figures that the model has learned"
            : options.LossLimit != MethodOptions.DefaultLossLimit
                ? "--loss-limit asks which classes are reliable, which the model has not learned"
            : options.Fallback ? model.FindDoubt(result, options.Tolerance)
            : null;
        return (reason is null ? new(WithFileWarnings(inner.WithFitErrors(result)), Unit) : null, reason);
    }
}
