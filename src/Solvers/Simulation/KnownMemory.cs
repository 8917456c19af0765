namespace Surrogate.Solvers;

/// <summary>For how many customers the parts of a system are known to remember their state, before any run.</summary>
internal static class KnownMemory
{
    /// <summary>
    /// A part of the traffic below this share of the work, or of its variance, cannot move the figures much.
    /// </summary>
    public const double Negligible = 0.02;

    /// <summary>The relaxation time of a queue as a Brownian motion, which its places cap.</summary>
    /// <param name="load">The offered work per server.</param>
    /// <param name="variance">The arrivals' index of dispersion plus the service's scv.</param>
    /// <param name="servers">How many there are.</param>
    /// <param name="places">The most that can wait; null for no limit.</param>
    public static double OfQueue(double load, double variance, int servers, double? places)
    {
        double free = Math.Min(1, load) * variance / Math.Max((1 - load) * (1 - load), 1e-24);
        bool seldomWaits = (1 - load) * Math.Sqrt(servers) > 3 * Math.Sqrt(variance);
        return seldomWaits || variance < 1e-12
            ? 1
            : Math.Min(Math.Min(free, Limits.Customers), 0.2 * places * places / variance ?? free);
    }

    /// <summary>The draws from one rare branch to the next, if it carries a real share of the second moment.</summary>
    public static double Rarity(ErlangMixture distribution)
    {
        double longPart = distribution.LongShare * distribution.LongMean * distribution.LongMean;
        double shortPart = (1 - distribution.LongShare) * distribution.ShortMean * distribution.ShortMean;
        return longPart > Negligible * (longPart + shortPart) ? 1 / distribution.LongShare : 1;
    }

    /// <summary>How long a distribution's long draws last, and how many draws it takes to see one.</summary>
    public static (double Lasting, double Rarity) LongDraws(Distribution distribution)
    {
        // For matrices: the mean and the rarity of the exponential branch that alone would give the second and third
        // moments.
        double tailMean = distribution.ThirdMoment / (3 * distribution.SecondMoment);
        return distribution is ErlangMixture mixture
            ? (Rarity(mixture) > 1 ? mixture.LongMean : distribution.Mean, Rarity(mixture))
            : (tailMean, 2 * tailMean * tailMean / distribution.SecondMoment);
    }
}
