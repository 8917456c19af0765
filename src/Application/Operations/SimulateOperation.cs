namespace Surrogate.Application;

internal sealed class SimulateOperation()
    : Operation(
        "simulate",
        "Estimate the answer by simulation, with 95% confidence intervals.",
        Customers,
        Precision,
        Seed
    )
{
    private static readonly Setting Customers = Setting.Whole(
        "--customers",
        "N",
        "Measure this many arrivals; with --precision, at most this many."
    );

    private static readonly Setting Precision = Setting.Number(
        "--precision",
        "SHARE",
        "Stop when each mean response is this precise. Default: 0.01."
    );

    private static readonly Setting Seed = Setting.Whole(
        "--seed",
        "S",
        "The same seed gives the same result. Default: 1."
    );

    public override bool Replays => true;

    public override PreparedOperation Prepare(Settings given)
    {
        var options = given.Build(() =>
            new SimulationOptions
            {
                Customers = given.Whole(Customers, 1, Limits.Customers),
                Precision = given.Number(Precision),
                Seed = given.Seed(Seed) ?? new SimulationOptions().Seed,
            }
        );
        return (tree, progress, token) => tree.Read().Simulate(options with { Progress = progress }, token);
    }
}
