namespace Surrogate.Cli;

internal sealed class PredictCommand : AnswerCommand
{
    private readonly ModelOptions model = new();

    public PredictCommand()
        : base(
            "predict",
            "Give the quickest answer that can be trusted.",
            "surrogate predict data/examples/shop.yaml",
            "surrogate predict data/examples/shop.yaml --set servers=10 --set checkout.rate=45/s",
            "surrogate predict data/examples/pool-sizes.jsonl --no-fallback --json")
    {
        AddOptions(model.Tolerance, model.NoFallback, model.Folder, model.Seed);
    }

    protected override string Activity => "Predicting";

    protected override bool AnswersManyAtOnce => true;

    protected override Question Prepare(ParseResult parsed)
    {
        var options = BuildOptions(parsed, () => model.Read(parsed));
        var predictor = model.Load(parsed);
        return (tree, progress, token) => tree.Read().Predict(predictor, options with { Progress = progress }, token);
    }
}
