namespace Surrogate.Solvers;

/// <summary>
/// A class's response as its simulated wait plus its real service, which is independent of the wait. The service's own
/// spread then adds no noise, so where nobody waits the percentiles are exactly the service's.
/// </summary>
internal sealed class SimulatedResponse
{
    // What the buckets and the service's table may move a percentile by, as a share of it.
    private const double GridError = 2e-4;

    private readonly BatchedHistogram waits;
    private readonly Distribution service;
    private readonly Func<double, double> serviceCdf;
    private readonly int first;
    private readonly double[] edges;
    private readonly double[] weights;
    private readonly double[] beyond;

    public SimulatedResponse(BatchedHistogram waits, Distribution service)
    {
        this.waits = waits;
        this.service = service;
        serviceCdf = CdfTable.QuickCdf(service);
        (first, int count) = waits.UsedBeyondOrigin();
        edges = [.. Enumerable.Range(first, count + 1).Select(index => waits.Buckets.Span(index).Low)];
        weights = [.. Enumerable.Range(first, count).Select(waits.ShareOf)];
        beyond = new double[count];
    }

    /// <summary>A percentile of the mixture of <paramref name="parts"/>, and its 95% interval.</summary>
    /// <param name="parts">Their shares sum to 1.</param>
    /// <param name="level">Such as 0.99.</param>
    /// <param name="regression">Weighs the batches.</param>
    /// <param name="unseen">The share of requests whose long waits a run of this length could have missed.</param>
    /// <param name="spell">As for <see cref="PercentileLevels.Upper"/>.</param>
    public static (double Value, Interval Interval) Percentile(
        IReadOnlyList<(Estimate Share, SimulatedResponse Response)> parts,
        double level,
        BatchRegression regression,
        double unseen,
        double spell
    )
    {
        double value = Invert(level, parts.Sum(part => part.Share.Value * part.Response.service.Mean));
        Estimate late = 0;
        foreach (var (share, response) in parts)
        {
            late += share * regression.Share(response.CountsBeyond(value), response.waits.Counts);
        }

        // On the scale of log odds, since a run that looks low has usually missed its share of long excursions.
        var (low, high) = regression.AroundShare(late + (1 - level - late.Value));
        double lowest = Invert(1 - high, value);
        double upper = PercentileLevels.Upper(level, 1 - low - level, spell);
        double highest = Invert(Math.Max(upper, level + Math.Min(unseen, (1 - level) / 2)), value);
        double grid = parts.Any(part => part.Response.weights.Length > 0) && lowest < highest ? GridError : 0;
        return (value, new(lowest * (1 - grid), highest * (1 + grid)));

        double Invert(double probability, double guess) =>
            Roots.Snap(
                Roots.QuickQuantile(Cdf, Math.Clamp(probability, 1e-9, 1 - 1e-9), guess),
                parts.SelectMany(part => part.Response.service.Corners)
            );

        double Cdf(double time) => 1 - parts.Sum(part => part.Share.Value * part.Response.ShareBeyond(time));
    }

    private double ShareBeyond(double time)
    {
        FillBeyond(time);
        return waits.ShareOf(0) * (1 - serviceCdf(time)) + Kernels.Dot(weights, beyond);
    }

    private double[] CountsBeyond(double time)
    {
        FillBeyond(time);
        return waits.WeightedCounts(1 - serviceCdf(time), first, beyond);
    }

    private void FillBeyond(double time)
    {
        if (beyond.Length > 0)
        {
            service.Table.SharesBeyond(time, edges, beyond);
        }
    }
}
