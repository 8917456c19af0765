namespace Surrogate.Solvers;

/// <summary>Any classes and stream on one server with no buffer limit. Service may be constant.</summary>
internal sealed class FluidQueue : QueueMethod
{
    private const int HighestOrder = 1000;

    // A mean wait is a difference of two workloads, so a class with less work than this would lose its digits.
    private const double LeastLoad = 1e-6;

    public override string Name => "fluid";

    protected override Traits Supported => Markovian & ~Traits.JoinList;

    /// <summary>The time of one transform value, without the busy periods.</summary>
    public static double WaitSeconds(QueueSystem system, int k) =>
        1e-6 * system.Classes.Count * (k == 0 ? 3 : 1 + system.Arrivals.PhaseCount)
        + (k == 0 ? 3 : 30 + system.Arrivals.PhaseCount) * BusyPeriods.ProductSeconds(system)
        + (k == 0 ? 0 : BusyPeriods.StepSeconds(system, system.Classes.Count));

    protected override string? OwnObstacle(QueueSystem system) =>
        system.Servers > 1 || system.Buffer is not null ? "it needs one server and no buffer limit"
        : system.Arrivals.PhaseCount == 0 ? QueueChain.Obstacle(system)
        : system.Classes.Any(c => c.Service is ErlangMixture { Order: > HighestOrder })
            ? "a service is nearly constant, but not quite"
        : system.Classes.Where((c, k) => system.Rates[k] * c.Service.Mean < LeastLoad).Any()
            ? "a class has a load below 1e-6"
        : null;

    public override bool GivesDistribution(QueueSystem system) => false;

    public override SolveCost Cost(QueueSystem system, bool percentiles)
    {
        double phases = system.Arrivals.PhaseCount;
        double seconds = 3e-4;
        double load = 0;
        double bursts = 1 + Math.Sqrt(Timescales.Burst(system)) / 3;
        double steps = 1;
        double values = LaplaceInverse.TypicalEvaluations * (system.Classes.Any(c => c.Service.Scv < 0.02) ? 8 : 1);
        for (int k = 0; k < system.Classes.Count; k++)
        {
            seconds += percentiles ? values * (WaitSeconds(system, k) + steps * BusyPeriods.StepSeconds(system, k)) : 0;
            load += system.Rates[k] * system.Classes[k].Service.Mean * system.Classes[k].Join[0];
            steps = 5 + 30 * bursts / -Math.Log(load);
            seconds += Math.Min(2 * steps, 1e4) * BusyPeriods.StepSeconds(system, k + 1) + 2e-6 * system.Classes.Count;
        }

        return new(
            phases,
            seconds + (percentiles ? ResponsePercentiles.Seconds(system) : 0),
            200 * phases * phases * system.Classes.Count
        );
    }

    public override QueueSolution Solve(QueueSystem system, bool distribution, Work work)
    {
        var workload = new FluidWorkload(system, work);
        var outcomes = workload.Outcomes();
        return new(
            outcomes,
            _ => [.. outcomes.Select((outcome, k) => outcome.WaitProbability < 1e-8 ? null : Checked(k))],
            null
        );

        // The transform and the mean come by different routes. By convexity this value lies between exp(-0.01) and 1.
        Transform Checked(int k) =>
            workload.Wait(k, 0.01 * outcomes[k].WaitProbability / outcomes[k].MeanWait).Real is > 0.99 and < 1
                ? s => workload.Wait(k, s)
                : throw new ConvergenceException(
                    "The percentiles lost their accuracy. Ask for the means only, or use simulate."
                );
    }
}
