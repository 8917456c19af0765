using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>
/// A rough guess of how much a system waits, to choose what is worth labelling. It is apart from the model's own
/// approximation, so that a better approximation does not change what a dataset holds.
/// </summary>
internal static class Congestion
{
    private const double LeastSlack = 0.02;

    /// <summary>The largest share of any class's response that is spent waiting, by Cobham's formula.</summary>
    public static double WaitShare(QueueSystem system)
    {
        double dispersion = system.Arrivals.Dispersion;
        double margin = Math.Max(0, 1 - system.Load) * Math.Sqrt(2 * system.Servers / (1 + dispersion));
        double waiting = Math.Min(Math.Exp(-margin * (1 + margin / 3)), system.Servers == 1 ? system.Load : 1);
        double completion = system.MeanService / system.Servers;
        double most = 0;
        for (int k = 0; k < system.Classes.Count; k++)
        {
            var own = system.Classes[k];
            double slacks = SlackBelow(system, system.Ranks[k]) * SlackBelow(system, system.Ranks[k] + 1);
            double delay = completion * (dispersion + system.ServiceScv) / 2 / slacks;
            double allowed = system.Buffer * completion / SlackBelow(system, system.Ranks[k]) ?? delay;
            double wait = waiting * Math.Min(delay, Math.Min(allowed, own.Patience?.Mean ?? delay));
            most = Math.Max(most, wait / (wait + own.Service.Mean));
        }

        return most;
    }

    // The share of the servers that the lines above a rank leave.
    private static double SlackBelow(QueueSystem system, int rank) =>
        Math.Max(
            LeastSlack,
            1
                - system.Classes.Select((c, k) => system.Ranks[k] < rank ? system.Rates[k] * c.Service.Mean : 0).Sum()
                    / system.Servers
        );
}
