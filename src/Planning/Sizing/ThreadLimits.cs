namespace Surrogate.Planning;

/// <summary>
/// The thread limits that meet the targets, where threads share a speed and more of them can be worse.
/// </summary>
/// <param name="Best">The one that leaves the most room, or the fewest that come very near it.</param>
/// <param name="Most">The last that meets the targets and cannot collapse; null where more do no harm.</param>
internal sealed record ThreadLimits(int Best, int? Most)
{
    private const double Growth = 1.25;

    // A limit counts as the best if its figures are within this share of the best one's.
    private const double ExactTie = 0.001;
    private const double EstimatedTie = 0.02;

    // With fewer who wait or are lost, more threads would not be used.
    private const double HardlyAnyone = 1e-4;

    /// <summary>Where to look: in small steps towards the peak, and not far into the fall beyond it.</summary>
    /// <param name="fleet">With a speed.</param>
    /// <param name="least">No fewer can do.</param>
    /// <param name="needed">The speed of one replica below which more threads are of no use.</param>
    public static CountSpan Span(Fleet fleet, int least, double needed)
    {
        var speed = fleet.Speed!;
        int peak = speed.PeakWithin(Fleet.NoThreadLimit - 1);
        double usual = Math.Min(peak, 4.0 * least + 16);
        return new(least, usual, Uneven: true)
        {
            Most = Math.Max(least, LastFasterThan(speed, needed) ?? Fleet.NoThreadLimit - 1),
            Plateau = 16 * usual,
        };
    }

    /// <param name="fleet">With a speed.</param>
    /// <param name="work">The cores that all arrivals would keep busy.</param>
    /// <param name="fewest">The fewest threads that meet the targets.</param>
    /// <param name="span">As from <see cref="Span"/>.</param>
    /// <param name="trials">Judges the limits.</param>
    public static ThreadLimits Find(Fleet fleet, double work, int fewest, CountSpan span, TrialCache trials)
    {
        // A run may never see a collapse, so limits that allow one are not looked at.
        int? safe = LastFasterThan(fleet.Speed!, work / fleet.Replicas);
        int last = Math.Clamp(safe ?? span.Most, fewest, span.Most);
        bool IsUnused(int threads) =>
            trials.Settled(threads).Result is QueueResult { Overall: var all }
            && all.WaitProbability + all.LossProbability < HardlyAnyone;
        double Shortfall(int threads) => trials.Settled(threads).Shortfall;

        List<int> tried = [fewest];
        while (tried[^1] < Math.Min(last, span.Plateau) && trials.Settled(tried[^1]).Meets && !IsUnused(tried[^1]))
        {
            tried.Add((int)Math.Min(last, Math.Ceiling(Growth * tried[^1])));
        }

        int top = tried[^1];
        int lowest = tried.MinBy(Shortfall);
        bool isExact = trials.Settled(lowest).IsExact;
        if (isExact)
        {
            int place = tried.IndexOf(lowest);
            int above = tried[Math.Min(place + 1, tried.Count - 1)];
            int below = tried[Math.Max(place - 1, 0)];
            int turn = CountSearch.Bisect(below - 1, above, threads => Shortfall(threads + 1) >= Shortfall(threads));
            lowest = Shortfall(turn) < Shortfall(lowest) ? turn : lowest;
        }

        double nearly = Math.Min(1, Shortfall(lowest) * (1 + (isExact ? ExactTie : EstimatedTie)));
        int best = CountSearch.Bisect(fewest - 1, lowest, threads => Shortfall(threads) <= nearly);
        bool Misses(int threads) => !trials.Settled(threads).Meets;
        int? most =
            tried.Count > 1 && Misses(top) ? CountSearch.Bisect(tried[^2], top, Misses) - 1
            : safe is null ? null
            : last == top || !Misses(last) ? last
            : CountSearch.Bisect(top, last, Misses) - 1;
        return new(best, most);
    }

    // Null where the speed never falls that far.
    private static int? LastFasterThan(SharedSpeed speed, double needed)
    {
        const int Largest = Fleet.NoThreadLimit - 1;
        int peak = speed.PeakWithin(Largest);
        bool IsTooSlow(int threads) => speed.At(threads) * (1 - 1e-12) <= needed;
        return IsTooSlow(Largest) ? CountSearch.Bisect(peak, Largest, IsTooSlow) - 1 : null;
    }
}
