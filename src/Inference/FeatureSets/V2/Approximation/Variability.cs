namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// How variable the work is that some lines meet, over the time that their queue takes to come and go. That time
/// depends on the variability in turn. For one line with no limit the result is exact in GI/M/c, whose root this finds,
/// and in M/G/1. The factors on the time scales are rounded from a fit to training labels.
/// </summary>
/// <param name="OfArrivals">The index of dispersion of the arrivals that count.</param>
/// <param name="OfService">That of a busy server's completions.</param>
/// <param name="Horizon">The arrivals that an excursion of the queue lasts.</param>
/// <param name="Depth">The arrivals that come during one wait.</param>
internal readonly record struct Variability(double OfArrivals, double OfService, double Horizon, double Depth)
{
    /// <summary>The horizons over which the whole queue feels the services.</summary>
    public const double ServiceWindow = 2;

    private const int Rounds = 3;

    public double Variance => Math.Max(0.01, (OfArrivals + OfService) / 2);

    /// <summary>That of all lines together, from a first guess of the variance.</summary>
    public static Variability Of(ScaledQueue queue, double start)
    {
        ref readonly var all = ref queue.All;
        double places = queue.Buffer + 1;
        double slack = 1 - queue.Load * all.JoinedWork;
        double thinning = Math.Sqrt(all.JoinedShare * all.JoinedWork);
        var found = new Variability(start, start, 1, 1);
        for (int round = 0; round < Rounds; round++)
        {
            var (horizon, depth) = Reach(queue, all.Deadlines, all.Leaving, slack, found.Variance, places);
            double window = queue.Servers == 1 ? LongestWindow(queue, places) : ServiceWindow * horizon / queue.Servers;
            found = new(
                1 + thinning * (queue.Arrivals.At((queue.Arrivals.IsCorrelated ? 2.5 : 1) * depth) - 1),
                queue.Services.Dispersion(window),
                horizon,
                depth
            );
        }

        return found;
    }

    /// <summary>The longest part of a service that can hold others up, before they are lost or leave.</summary>
    public static double LongestWindow(ScaledQueue queue, double places) =>
        1.6 / (1 / places + Math.Sqrt(queue.All.Deadlines)) / queue.Servers;

    /// <summary>The horizon and the depth of a queue that drifts down, within its places and its patience.</summary>
    /// <param name="queue">The system.</param>
    /// <param name="deadlines">The lines' <see cref="ClassPool.Deadlines"/>.</param>
    /// <param name="leaving">Their <see cref="ClassPool.Leaving"/>.</param>
    /// <param name="slack">The share of the servers that they leave over.</param>
    /// <param name="variance">Of their work.</param>
    /// <param name="places">The most that their queue can grow by.</param>
    public static (double Horizon, double Depth) Reach(
        ScaledQueue queue,
        double deadlines,
        double leaving,
        double slack,
        double variance,
        double places
    )
    {
        double drift = slack * slack / (2 * variance);
        double limits =
            2 * variance * (4 / (places * places) + 5 * deadlines) + 1.5 * leaving + 0.0015 / (places + queue.Servers);
        return (
            0.2 + 1 / (drift + limits),
            Math.Clamp(queue.Load, 1e-3, 1) * Math.Sqrt(variance / (2 * drift + 5 * limits))
        );
    }
}
