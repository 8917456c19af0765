namespace Surrogate.Cli;

internal sealed class SizeCommand : AnswerCommand
{
    public SizeCommand()
        : base(
            new SizeOperation(),
            "surrogate size --rate 400/s --service p50=40ms,p99=600ms --target 'p99<800ms'",
            "surrogate size --calls 100 --interval 30min --service 3min --target 80/20",
            "surrogate size data/examples/shop.yaml --target 'checkout.p95<=250ms' --target 'loss<5%'",
            "surrogate size data/examples/call-centre.yaml --find load --target 'wait<1min'",
            "surrogate size data/examples/pods.yaml --zones 3 --target 'p99<=400ms'",
            "surrogate size --trace data/logs/shop.csv --target 'p95<=1s'"
        )
    {
        Add([ParsedSettings.Model]);
    }

    protected override string Activity => "Sizing";

    protected override bool AnswersManyAtOnce => true;
}
