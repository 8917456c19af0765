namespace Surrogate.Solvers;

/// <summary>
/// Poisson arrivals at one replica whose requests share a speed. The number present is a birth-death chain for
/// exponential service. Where nobody can wait, it has that distribution for any services, and each class is slowed
/// alike.
/// </summary>
internal sealed class ProcessorSharing : QueueMethod
{
    // A number present whose weight is this far below the greatest, in logarithms, is left out.
    private const double Negligible = 60;

    public override string Name => "processor-sharing";

    public override bool GivesPercentiles => false;

    protected override Traits Supported =>
        Traits.Speed
        | Traits.Priorities
        | Traits.Preemption
        | Traits.ServiceMatrices
        | Traits.ServiceShape
        | Traits.Questions;

    public override bool GivesDistribution(QueueSystem system) => false;

    public override SolveCost Cost(QueueSystem system, bool percentiles)
    {
        double states = system.HasThreadLimit
            ? system.Servers + system.Buffer.GetValueOrDefault()
            : Math.Min(system.Servers, system.PeakSpeed + Negligible / (1 - system.Load));
        return new(states, 2e-5 + 5e-8 * states, 1e5 + 16 * states);
    }

    public override QueueSolution Solve(QueueSystem system, bool distribution, Work work)
    {
        var logs = LogWeights(system);
        double peak = logs.Max();
        double last = Math.Exp(logs[^1] - peak);
        double lost = system.HasThreadLimit && system.Buffer is not null ? last : 0;

        // With no buffer limit, the weights go on beyond the list as a geometric series.
        double beyond = system.HasThreadLimit && system.Buffer is null ? last * system.Load / (1 - system.Load) : 0;
        double total = beyond;
        double delayed = beyond;
        double waiting = beyond > 0 ? beyond / (1 - system.Load) : 0;
        double busy = beyond * system.Servers;
        for (int present = 0; present < logs.Count; present++)
        {
            double weight = Math.Exp(logs[present] - peak);
            bool admits = lost == 0 || present < logs.Count - 1;
            total += admits ? weight : 0;
            delayed += admits && present >= system.Servers ? weight : 0;
            waiting += weight * Math.Max(0, present - system.Servers);
            busy += weight * Math.Min(present, system.Servers);
        }

        var outcome = new ClassOutcome(lost / (total + lost), delayed / total, waiting / (total * system.TotalRate));
        double slowdown = busy / (total * system.OfferedWork) - 1;
        return new(
            [.. system.Classes.Select(c => outcome with { Slowdown = slowdown * c.Service.Mean })],
            _ => null,
            null
        );
    }

    protected override string? OwnObstacle(QueueSystem system) =>
        system.Has(Traits.Speed)
        && system.Arrivals.IsPoisson
        && (
            !system.HasThreadLimit
            || system.Buffer == 0
            || (
                system.Ranks.Max() == 0
                && ClosedForm.HasOneExponential(system)
                && system.Classes.All(c => c.AlwaysJoins)
            )
        )
            ? null
            : "it needs cores or a speed, Poisson arrivals, and one of: no thread limit; no buffer; "
                + "one line with one exponential service, which all join";

    private static List<double> LogWeights(QueueSystem system)
    {
        var speed = system.Fleet.Speed!;
        int most = system.Servers + (system.HasThreadLimit ? system.Buffer ?? 0 : 0);
        List<double> logs = [0];
        double peak = 0;
        for (int present = 1; present <= most; present++)
        {
            logs.Add(logs[^1] + Math.Log(system.OfferedWork / speed.At(Math.Min(present, system.Servers))));
            peak = Math.Max(peak, logs[^1]);
            if (!system.HasThreadLimit && present > speed.Listed && logs[^1] < peak - Negligible)
            {
                return logs;
            }
        }

        return system.HasThreadLimit
            ? logs
            : throw new ConvergenceException(
                $"The load is so near 1 that over {most} requests may be in service at once."
            );
    }
}
