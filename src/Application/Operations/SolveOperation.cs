namespace Surrogate.Application;

internal sealed class SolveOperation()
    : Operation(
        "solve",
        "Calculate the answer, exactly wherever that is possible.",
        Method,
        MeansOnly,
        Distribution,
        Moments
    )
{
    private static readonly Setting Method = Setting.Text("--method", "NAME", "Use this method and no other.");
    private static readonly Setting MeansOnly = Setting.Flag(
        "--means-only",
        "Skip the percentiles, which take the most time."
    );
    private static readonly Setting Distribution = Setting.Flag(
        "--distribution",
        "Add the distribution of the number in the system."
    );
    private static readonly Setting Moments = Setting.Text(
        "--moments",
        "HOW",
        "For an open network: exact, by the matrix recursion, or numerical, as a cross-check."
    );

    public override PreparedOperation Prepare(Settings given)
    {
        var options = given.Build(() =>
            new SolveOptions
            {
                Method = given.Text(Method),
                MeansOnly = given.Has(MeansOnly),
                Distribution = given.Has(Distribution),
                NumericalMoments = given.Text(Moments) switch
                {
                    null or "exact" => false,
                    "numerical" => true,
                    var other => throw new InputException(
                        "moments",
                        $"{Wording.Quote(other)} is not allowed; give exact or numerical"
                    ),
                },
            }
        );
        bool namesMoments = given.Text(Moments) is not null;
        return (tree, progress, token) =>
            tree.Read() is var system && (system.TakesMoments || !namesMoments)
                ? system.Solve(options with { Progress = progress }, token)
                : throw new InputException("--moments", "it applies only to an open network; leave it out");
    }
}
