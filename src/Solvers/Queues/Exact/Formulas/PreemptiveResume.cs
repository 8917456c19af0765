namespace Surrogate.Solvers;

/// <summary>
/// Poisson priorities on one server with preemption. A line does not notice those below it: a request meets the work of
/// its own line and the higher ones, and then its own, all stretched by the higher arrivals.
/// </summary>
internal sealed class PreemptiveResume : QueueMethod
{
    public override string Name => "preemptive-resume";

    public override bool GivesPercentiles => false;

    protected override Traits Supported =>
        Traits.Preemption | Traits.Priorities | Traits.ServiceMatrices | Traits.ServiceShape | Traits.Questions;

    public override bool GivesDistribution(QueueSystem system) => false;

    public override SolveCost Cost(QueueSystem system, bool percentiles) => new(0, 1e-4 * system.Classes.Count, 1e5);

    public override QueueSolution Solve(QueueSystem system, bool distribution, Work work) =>
        new([.. system.Classes.Select((_, k) => Outcome(system, k))], _ => null, null);

    protected override string? OwnObstacle(QueueSystem system) =>
        system.Has(Traits.Preemption)
        && system is { Servers: 1, Buffer: null, Arrivals.IsPoisson: true }
        && system.Classes.All(c => c.AlwaysJoins)
            ? null
            : "it needs preemption, Poisson arrivals, one server, and a queue with no limit which all join";

    private static ClassOutcome Outcome(QueueSystem system, int k)
    {
        double Sum(int lines, Func<Distribution, double> term) =>
            system.Classes.Select((c, j) => system.Ranks[j] < lines ? system.Rates[j] * term(c.Service) : 0).Sum();

        int rank = system.Ranks[k];
        var service = system.Classes[k].Service;
        double higher = Sum(rank, time => time.Mean);
        double ahead = Sum(rank + 1, time => time.Mean);
        double found = Sum(rank + 1, time => time.SecondMoment) / (2 * (1 - ahead));
        double interrupted = rank == 0 ? 0 : TimeTransform.Complement(service)(Sum(rank, _ => 1)).Real;
        return new(0, ahead + (1 - ahead) * interrupted, (found + service.Mean * higher) / (1 - higher));
    }
}
