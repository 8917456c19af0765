namespace Surrogate.Solvers;

/// <summary>
/// Poisson arrivals at so many servers that nobody waits. The number in service then has a Poisson distribution,
/// whatever the services' shapes.
/// </summary>
internal sealed class AmpleServers : QueueMethod
{
    // The servers are all busy with a probability below 1e-20.
    private const double LeastExponent = 46;

    // Slower than it is, so that a small chain comes first: that also says how tiny the waits are.
    private const double NominalSeconds = 0.02;

    public override string Name => "ample-servers";

    protected override Traits Supported => Markovian | Traits.Patience | Traits.Priorities | Traits.ServiceShape;

    public override SolveCost Cost(QueueSystem system, bool percentiles) =>
        new(0, NominalSeconds, 1e5 + 24.0 * system.Servers);

    public override QueueSolution Solve(QueueSystem system, bool distribution, Work work) =>
        new(
            new ClassOutcome[system.Classes.Count],
            _ => new Transform?[system.Classes.Count],
            distribution ? BirthDeath.Distribution(system) : null
        );

    // Chernoff's bound on a Poisson count.
    protected override string? OwnObstacle(QueueSystem system) =>
        system.Arrivals.IsPoisson
        && system.Load < 1
        && system.Servers * (system.Load - 1 - Math.Log(system.Load)) > LeastExponent
            ? null
            : "it needs Poisson arrivals, and so many servers that nobody waits";
}
