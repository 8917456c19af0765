namespace Surrogate.Cli;

internal sealed class SimulateCommand : AnswerCommand
{
    public SimulateCommand()
        : base(
            new SimulateOperation(),
            "surrogate simulate data/examples/shop.yaml --precision 0.01",
            "surrogate simulate data/examples/shop.yaml --customers 1e6 --seed 7 --json",
            "surrogate simulate --trace data/logs/shop.csv --servers 4"
        ) { }

    protected override string Activity => "Simulating";
}
