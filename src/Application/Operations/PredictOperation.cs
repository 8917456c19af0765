using Surrogate.Inference;

namespace Surrogate.Application;

internal sealed class PredictOperation()
    : Operation(
        "predict",
        "Predict waits, response times and losses, by the quickest method that can be trusted.",
        Tolerance,
        NoFallback,
        AllFigures,
        Seed
    )
{
    public static readonly Setting Tolerance = Setting.Number(
        "--tolerance",
        "SHARE",
        "Use a slower method if the learned model's mean response may be off by more than this. Default: 0.1."
    );

    public static readonly Setting NoFallback = Setting.Flag(
        "--no-fallback",
        "Give the learned model's answer, however uncertain."
    );

    public static readonly Setting AllFigures = Setting.Flag(
        "--all-figures",
        "Pass over a model of one system, which gives only the figures that it has learned."
    );

    public static readonly Setting Seed = Setting.Whole(
        "--seed",
        "S",
        "The seed of the random numbers, if it has to simulate. Default: 1."
    );

    public static PredictOptions ReadOptions(Settings given) =>
        given.Build(() =>
            new PredictOptions
            {
                Tolerance = given.Number(Tolerance) ?? PredictOptions.DefaultTolerance,
                Fallback = !given.Has(NoFallback),
                Seed = given.Seed(Seed) ?? new PredictOptions().Seed,
            }
        );

    public static Predictor ReadPredictor(Settings given) =>
        given.Predictor is var chosen && chosen.Template is not null && given.Has(AllFigures)
            ? Predictor.Default
            : chosen;

    public override PreparedOperation Prepare(Settings given)
    {
        var options = ReadOptions(given);
        var predictor = ReadPredictor(given);
        return (tree, progress, token) =>
            ModelledSystem.Of(tree.Read(), predictor).Predict(predictor, options with { Progress = progress }, token);
    }
}
