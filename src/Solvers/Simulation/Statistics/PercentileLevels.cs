namespace Surrogate.Solvers;

/// <summary>The levels between which a simulated percentile's 95% interval runs.</summary>
internal static class PercentileLevels
{
    // A run holds few spells of severe congestion, and most runs hold none of the worst. Such a run looks both low and
    // precise, since its batches agree. So the upper end allows for this many spells that were not seen.
    private const double UnseenSpells = 2;

    // The allowance may leave this share of the tail, beyond which the run has seen too little to say more.
    private const double LeastTail = 0.1;

    /// <summary>The level of the upper end.</summary>
    /// <param name="level">Such as 0.99.</param>
    /// <param name="margin">Half the 95% interval of the share within the percentile.</param>
    /// <param name="spell">The share of the run that one spell of congestion would take.</param>
    public static double Upper(double level, double margin, double spell) =>
        level + Math.Max(margin, Math.Min(margin + UnseenSpells * spell, (1 - LeastTail) * (1 - level)));
}
