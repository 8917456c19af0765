using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A queue as its servers or its load vary, over the range where something happens.</summary>
internal sealed class Curve(QueueSystem system, bool overLoad)
{
    private const int MostSteps = 24;

    /// <summary>Where the queue itself stands: its servers, or its arriving work per server.</summary>
    public double Here => overLoad ? system.Load : system.Servers;

    /// <summary>
    /// Rising, with <see cref="Here"/> among them. The range follows from the work, so it holds still during a drag.
    /// </summary>
    public double[] Places =>
        [.. (overLoad ? Loads() : Counts()).Where(x => Math.Abs(x / Here - 1) > 1e-9).Append(Here).Distinct().Order()];

    public QueueSystem At(double place) =>
        place == Here ? system
        : overLoad ? system.WithRatesTimes(Require.Between("at", place, 1e-9, Limits.Load) / system.Load)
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

    // The square-root rule: waits fade within a few standard deviations of the offered work.
    private IEnumerable<double> Counts()
    {
        double offered = system.Load * system.Servers;
        double spread = Math.Sqrt(offered);
        double least = Math.Max(1, Math.Min(Math.Ceiling(offered - spread / 2), system.Servers - 1));
        double most = Math.Min(Limits.Servers, Math.Max(Math.Ceiling(offered + 4 * spread) + 1, system.Servers + 2));
        double step = Math.Ceiling((most - least) / MostSteps);
        return Enumerable.Range(0, (int)((most - least) / step) + 1).Select(i => least + i * step);
    }
}
