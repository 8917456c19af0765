namespace Surrogate.Solvers;

/// <summary>
/// Runs each class's tagged chain just far enough for every percentile, its own and the overall ones, and the limits.
/// </summary>
internal static class ChainWaits
{
    /// <summary>
    /// The chance, for a request that is served, of meeting a queue longer than the tagged chain keeps.
    /// </summary>
    private const double Overlooked = 1e-8;

    // A wait and a service that each stay within their limit but for this chance bound the 99th percentile.
    private const double HalfTail = 0.005;

    /// <summary>Null if the work is likely to take over <paramref name="mostSeconds"/>, or too much memory.</summary>
    public static Transform?[]? Solve(SteadyQueue steady, double mostSeconds, Work work)
    {
        var system = steady.Chain.System;
        var outcomes = steady.Outcomes();
        int[] waiting =
        [
            .. Enumerable.Range(0, outcomes.Length).Where(k => outcomes[k] is { Loss: < 1, WaitProbability: > 1e-10 }),
        ];
        var shapes = Array.ConvertAll(waiting, k => Shape(steady, k, work));
        var size = new ChainSize(system, steady.Chain.Capacity);
        var cost = default(SolveCost);
        foreach (var (k, shape) in waiting.Zip(shapes))
        {
            var part = size.Tagged(
                k,
                shape.Reach,
                shape.CountsBehind,
                4 * outcomes[k].MeanWait / outcomes[k].WaitProbability
            );
            cost = cost.Plus(part.Seconds, part.Bytes);
        }

        if (cost.Seconds > mostSeconds || cost.Bytes > SolveCost.MostBytes)
        {
            return null;
        }

        TaggedChain[] chains =
        [
            .. waiting.Zip(shapes, (k, s) => new TaggedChain(steady, k, s.Reach, s.CountsBehind, s.FeedsTail, work)),
        ];
        double horizon = system.Classes.Max(c => ServiceBound(c.Service));
        foreach (var (k, chain) in waiting.Zip(chains))
        {
            while (chain.Remaining * outcomes[k].WaitProbability > 0.8 * HalfTail)
            {
                chain.Step();
            }

            horizon = Math.Max(horizon, WithMargin(chain.Steps) / chain.Rate + ServiceBound(system.Classes[k].Service));
        }

        horizon = Math.Max(horizon, Math.Max(system.WaitLimit ?? 0, system.ResponseLimit ?? 0));
        var waits = new Transform?[outcomes.Length];
        foreach (var (k, chain) in waiting.Zip(chains))
        {
            while (
                chain.Steps < WithMargin(horizon * chain.Rate) && chain.Remaining * outcomes[k].WaitProbability > 1e-10
            )
            {
                chain.Step();
            }

            waits[k] = chain.ToTransform();
        }

        return waits;
    }

    /// <summary>
    /// Whether a higher class's joining depends on the queue's length, other than through the buffer.
    /// </summary>
    public static bool HasListAbove(QueueSystem system, int k) => system.Classes.Take(k).Any(c => c.Join.Count > 1);

    // The steps in a time are a Poisson number.
    private static double WithMargin(double steps) => steps + 5 * Math.Sqrt(steps) + 8;

    // Markov's inequality on the third moment spares an explicit distribution its matrix exponentials.
    private static double ServiceBound(Distribution distribution) =>
        distribution is ErlangMixture
            ? distribution.Quantile(1 - HalfTail)
            : Math.Cbrt(distribution.ThirdMoment / HalfTail);

    private static (int Reach, bool CountsBehind, bool FeedsTail) Shape(SteadyQueue steady, int k, Work work)
    {
        var queue = steady.Chain;
        var system = queue.System;
        double fastest = queue.Arrivals.Rates.Sum(rates => rates.Max());
        double allowed = Overlooked * steady.Served(k) / fastest;
        if (steady.Tail is { } tail)
        {
            int most = (int)Math.Min(1e7, new ChainSize(system, queue.Capacity).LevelsWorthOneFeed);
            int levels = tail.Levels(work)
                .Take(most)
                .TakeWhile(level => level.Remaining * steady.Masses[^1] > allowed)
                .Count();
            return levels < most ? (queue.Capacity + levels, false, false) : (queue.Capacity, false, true);
        }

        // At most `reach` wait whenever the queue passes that length, which bounds the share of requests that see it.
        int reach = queue.Capacity;
        for (double above = steady.Masses[^1]; reach > 1 && above * (reach + 1) <= allowed; )
        {
            above += steady.Masses[system.Servers + --reach];
        }

        bool fills = queue.Capacity == system.Capacity && steady.Masses[^1] * (reach + 1) > allowed;
        return (reach, k > 0 && (fills || HasListAbove(system, k)), false);
    }
}
