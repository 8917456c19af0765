namespace Surrogate.Cli;

internal sealed class PredictCommand : AnswerCommand
{
    public PredictCommand()
        : base(
            new PredictOperation(),
            "surrogate predict data/examples/shop.yaml",
            "surrogate predict data/examples/shop.yaml --set servers=10 --set checkout.rate=45/s",
            "surrogate predict data/examples/pool-sizes.jsonl --no-fallback --json"
        )
    {
        Add([ParsedSettings.Model]);
    }

    protected override string Activity => "Predicting";

    protected override bool AnswersManyAtOnce => true;
}
