using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A queue as its servers, its replicas or its load vary, over the range where something happens.</summary>
internal sealed class Curve(QueueSystem system, bool overLoad)
{
    private const int MostSteps = 24;

    /// <summary>Where the queue itself stands: its count, or its arriving work per server.</summary>
    public double Here =>
        overLoad ? system.Load
        : CountsReplicas ? system.Fleet.Replicas
        : system.Servers;

    /// <summary>Whether the count is of replicas, and not of servers.</summary>
    public bool CountsReplicas => system.Fleet.Replicas > 1 || !system.HasThreadLimit;

    /// <summary>
    /// Rising, with <see cref="Here"/> among them. The range follows from the work, so it holds still during a drag.
    /// </summary>
    public double[] Places => [.. (
                system.Has(Traits.Time) ? []
                : overLoad ? Loads()
                : Counts()
            ).Where(x => Math.Abs(x / Here - 1) > 1e-9).Append(Here).Distinct().Order()];

    public QueueSystem At(double place) =>
        place == Here ? system
        : overLoad ? system.WithRatesTimes(Require.Between("at", place, 1e-9, Limits.Load) / system.Load)
        : CountsReplicas ? system.WithReplicas((int)Require.Between("at", place, 1, Limits.Replicas))
        : system.WithServers((int)Require.Between("at", place, 1, Limits.Servers));

    private IEnumerable<double> Loads()
    {
        double most = Math.Max(
            system.Buffer is null && !system.HasPatience ? 0.95 : 1.2,
            Math.Min(1.1 * system.Load, 100)
        );
        double step = 0.05 * Math.Ceiling(most / 0.05 / MostSteps - 1e-9);
        return Enumerable.Range(2, (int)(most / step + 1e-9) - 1).Select(i => Math.Round(i * step, 9));
    }

    private (double From, double To) Stretch()
    {
        // Replicas do not pool their waits, so they are shown by their load. One nearer to 1 is slow to simulate.
        if (CountsReplicas)
        {
            double full = system.Load * system.Fleet.Replicas;
            return (full / 0.95, full / 0.5);
        }

        double offered = system.OfferedWork;
        if (system.Fleet.Speed is { } speed)
        {
            return (offered, 3 * Math.Min(speed.PeakWithin(Limits.Servers), 4 * offered + 4));
        }

        // The square-root rule: waits fade within a few standard deviations of the offered work.
        double spread = Math.Sqrt(offered);
        return (offered - spread / 2, offered + 4 * spread);
    }

    private IEnumerable<double> Counts()
    {
        var (from, to) = Stretch();
        double least = Math.Max(1, Math.Min(Math.Ceiling(from), Here - 1));
        double most = Math.Min(
            CountsReplicas ? Limits.Replicas : Limits.Servers,
            Math.Max(Math.Ceiling(to) + 1, Here + 2)
        );
        double step = Math.Ceiling((most - least) / MostSteps);
        return Enumerable.Range(0, (int)((most - least) / step) + 1).Select(i => least + i * step);
    }
}
