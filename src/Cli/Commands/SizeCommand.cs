namespace Surrogate.Cli;

internal sealed class SizeCommand : AnswerCommand
{
    public SizeCommand()
        : base(
            new SizeOperation(),
            "surrogate size data/examples/shop.yaml --target 'checkout.p95Response<=250ms' --target "
                + "'lossProbability<5%'",
            "surrogate size data/examples/shop.yaml --find load --target 'checkout.p95Response<=250ms' --target "
                + "'lossProbability<5%'",
            "surrogate size data/examples/pods.yaml --zones 3 --target 'p99Response<=400ms'",
            "surrogate size --trace data/logs/shop.csv --target 'p95Response<=1s'"
        )
    {
        Add([ParsedSettings.Model]);
    }

    protected override string Activity => "Sizing";

    protected override bool AnswersManyAtOnce => true;
}
