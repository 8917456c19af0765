namespace Surrogate.Solvers;

/// <summary>Rough, generous scales of a system, for estimates of cost. No answer depends on them.</summary>
internal static class Timescales
{
    public static double FastestRate(Distribution distribution) =>
        distribution is ErlangMixture mix
            ? mix.Order / mix.ShortMean
            : -distribution.ToPhaseType().S.Diagonal().Minimum();

    public static double FastestArrivalRate(QueueSystem system) =>
        system.Arrivals is MomentArrivals stream
            ? system.TotalRate * FastestRate(stream.Gap)
            : -((Mmap)system.Arrivals).D0.Diagonal().Minimum();

    /// <summary>The mean of the longest kind of service.</summary>
    public static double LongService(QueueSystem system) => system.Classes.Max(c => LongTime(c.Service));

    /// <summary>The number of arrivals in a long burst; about 1 for a Poisson stream.</summary>
    public static double Burst(QueueSystem system)
    {
        if (system.Arrivals is MomentArrivals stream)
        {
            return stream.Gap.Scv * (1 + 2 * stream.Lag1 / (1 - stream.Decay))
                + (stream.Lag1 > 0 ? 0.3 / (1 - stream.Decay) : 0);
        }

        var matrices = (Mmap)system.Arrivals;
        double burst = 1;
        for (int a = 0; matrices.PhaseCount > 1 && a < matrices.PhaseCount; a++)
        {
            double staying = matrices.D.Sum(d => d[a, a]);
            burst = Math.Max(burst, 1 + 2 * Math.Max(staying, system.TotalRate) / (-matrices.D0[a, a] - staying));
        }

        return burst;
    }

    /// <summary>How many arrivals the slowest change of phase takes.</summary>
    public static double Stiffness(QueueSystem system) => 1 + Burst(system) + LongService(system) / system.MeanService;

    /// <summary>
    /// The places over which the chance of a long queue falls by a factor of e; infinite in overload.
    /// </summary>
    public static double TailLength(QueueSystem system)
    {
        double load = system.JoiningLoad;
        return load < 1
            ? 0.3 + load * (Burst(system) + LongService(system) / system.MeanService) / (1.5 * (1 - load))
            : double.PositiveInfinity;
    }

    /// <summary>A queue length that is hardly ever reached.</summary>
    public static double Reach(QueueSystem system, double tailLengths) =>
        Math.Ceiling(
            Math.Min(
                system.Capacity ?? double.PositiveInfinity,
                system.Classes.Max(c => c.Join.Count) + tailLengths * TailLength(system)
            )
        );

    /// <summary>About the 99th percentile of a class's response, where queues reach <paramref name="reach"/>.</summary>
    public static double LongWait(QueueSystem system, int k, double reach)
    {
        double higher = 0;
        double slowest = 0;
        for (int j = 0; j <= k; j++)
        {
            higher += j < k ? system.Rates[j] * system.Classes[j].Service.Mean / system.Servers : 0;
            slowest = Math.Max(slowest, system.Classes[j].Service.Mean);
        }

        // Higher classes stretch a wait by their busy periods; but by Little's law a full buffer still turns over.
        double ahead = Math.Min(reach, system.Classes[k].Join.Count + 6 * TailLength(system));
        double plain = (ahead + 2) * Math.Max(slowest, system.MeanService) / system.Servers;
        double stretched =
            k == 0 ? plain
            : higher < 1 ? 2 * plain / (1 - higher)
            : double.PositiveInfinity;
        double turnover =
            3 * (reach + 2) * Math.Max(1, system.Load) * (1 + Math.Sqrt(Burst(system) / reach)) / system.Rates[k];
        return Math.Min(stretched, turnover) + 4 * LongService(system);
    }

    private static double LongTime(Distribution distribution) =>
        Math.Max(distribution.Mean, distribution.ThirdMoment / (3 * distribution.SecondMoment));
}
