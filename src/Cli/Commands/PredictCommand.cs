using Surrogate.Inference;

namespace Surrogate.Cli;

internal sealed class PredictCommand : AnswerCommand
{
    private readonly NumberOption tolerance =
        new("--tolerance", "SHARE", "Fall back to a solver if a mean response is less certain than this. Default: 0.1.");

    private readonly Flag noFallback = new("--no-fallback", "Give the learned model's answer, however uncertain.");
    private readonly Option<string> model = new("--model") { HelpName = "DIR", Description = "Use this model, not the shipped one." };
    private readonly NumberOption seed = new("--seed", "S", "The seed of a fallback to simulation. Default: 1.");

    public PredictCommand()
        : base(
            "predict",
            "Give the quickest answer that can be trusted.",
            "surrogate predict data/examples/shop.yaml",
            "surrogate predict data/examples/shop.yaml --set servers=10 --set checkout.rate=45/s",
            "surrogate predict data/examples/pool-sizes.jsonl --no-fallback --json")
    {
        AddOptions(tolerance, noFallback, model, seed);
    }

    protected override string Activity => "Predicting";

    protected override bool AnswersManyAtOnce => true;

    protected override Question Prepare(ParseResult parsed)
    {
        var defaults = new PredictOptions();
        var options = BuildOptions(parsed, () => defaults with
        {
            Tolerance = tolerance.Number(parsed) ?? defaults.Tolerance,
            Fallback = !noFallback.IsSet(parsed),
            Seed = seed.Seed(parsed) ?? defaults.Seed,
        });
        var predictor = parsed.GetValue(model) is { } path ? ModelFolder.Load(path) : Predictor.Default;
        return (system, progress, token) => system.Predict(predictor, options with { Progress = progress }, token);
    }
}
