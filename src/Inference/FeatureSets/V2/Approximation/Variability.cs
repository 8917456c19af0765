namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// How variable the work is that some lines meet, over the time that their queue takes to come and go. That time
/// depends on the variability in turn. For one line with no limit the result is exact in GI/M/c, whose root this finds,
/// and in M/G/1.
/// </summary>
/// <param name="OfArrivals">The index of dispersion of the arrivals that count.</param>
/// <param name="OfService">That of a busy server's completions.</param>
/// <param name="Horizon">The arrivals that an excursion of the queue lasts.</param>
/// <param name="Depth">The arrivals that come during one wait.</param>
internal readonly record struct Variability(double OfArrivals, double OfService, double Horizon, double Depth)
{
    public double Variance => Math.Max(0.01, (OfArrivals + OfService) / 2);

    /// <param name="queue">The system.</param>
    /// <param name="through">The lines from the top down to one.</param>
    /// <param name="slack">The share of the servers that they leave over.</param>
    /// <param name="start">A first guess of the variance.</param>
    /// <param name="rounds">How often to improve it.</param>
    public static Variability Of(ScaledQueue queue, in ClassPool through, double slack, double start, int rounds)
    {
        double places = queue.Buffer + 1;
        double thinning = Math.Sqrt(through.JoinedShare * through.JoinedWork);
        double load = Math.Max(1e-3, Math.Min(1, queue.Load));

        // One long service holds everyone up only while the other servers are busy too.
        double blocking = Math.Pow(load, 2 * (queue.Servers - 1)) / Math.Sqrt(queue.Servers);
        double longest = 1 / (1 / places + Math.Sqrt(queue.All.Deadlines));
        double ofLongServices = blocking > 1e-4 ? queue.Services.Dispersion(longest / queue.Servers) : 0;
        var found = new Variability(start, start, 1, 1);
        for (int round = 0; round < rounds; round++)
        {
            double variance = found.Variance;
            double limits =
                2 * variance * (1 / (places * places) + through.Deadlines)
                + through.Leaving
                + 0.05 / (places + queue.Servers);
            double horizon = 1 + 1 / (slack * slack / (2 * variance) + limits);
            double depth = load / Math.Sqrt(slack * slack / (variance * variance) + limits / (2 * variance));
            double ofService = queue.Services.Dispersion(horizon / queue.Servers);
            found = new(
                1 + thinning * (queue.Arrivals.At(depth) - 1),
                blocking > 1e-4 ? double.Lerp(ofService, ofLongServices, blocking) : ofService,
                horizon,
                depth
            );
        }

        return found;
    }
}
