namespace Surrogate.Cli;

internal sealed class SimulateCommand : AnswerCommand
{
    private readonly NumberOption customers = new("--customers", "N", "Measure this many arrivals; with --precision, at most this many.");
    private readonly NumberOption precision = new("--precision", "SHARE", "Stop when each mean response is this precise. Default: 0.01.");
    private readonly NumberOption seed = new("--seed", "S", "The same seed gives the same result. Default: 1.");

    public SimulateCommand()
        : base(
            "simulate",
            "Estimate the answer by simulation, with 95% confidence intervals.",
            "surrogate simulate data/examples/shop.yaml --precision 0.01",
            "surrogate simulate data/examples/shop.yaml --customers 1e6 --seed 7 --json",
            "surrogate simulate --trace data/logs/shop.csv --set servers=4")
    {
        AddOptions(customers, precision, seed);
        AddTraceOptions();
    }

    protected override string Activity => "Simulating";

    protected override Question Prepare(ParseResult parsed)
    {
        var options = BuildOptions(parsed, () => new SimulationOptions
        {
            Customers = customers.Whole(parsed, 1, (long)Limits.Customers),
            Precision = precision.Number(parsed),
            Seed = seed.Seed(parsed) ?? new SimulationOptions().Seed,
        });
        return (tree, progress, token) => tree.Read().Simulate(options with { Progress = progress }, token);
    }
}
