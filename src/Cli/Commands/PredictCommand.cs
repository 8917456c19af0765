namespace Surrogate.Cli;

internal sealed class PredictCommand : AnswerCommand
{
    public PredictCommand()
        : base(
            new PredictOperation(),
            "surrogate predict --servers 40 --rate 400/s --service p50=40ms,p99=600ms",
            "surrogate predict data/examples/shop.yaml",
            "surrogate predict data/examples/shop.yaml --servers 10 --set checkout.rate=45/s",
            "surrogate predict data/examples/pool-sizes.jsonl --no-fallback --json"
        )
    {
        Add([ParsedSettings.Model]);
    }

    protected override string Activity => "Predicting";

    protected override bool AnswersManyAtOnce => true;
}
