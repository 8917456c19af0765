using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Planning;

/// <summary>
/// Arrival parameters in coordinates that each move one part of the queueing, and that all give a valid stream.
/// In the moments themselves the good fits lie along thin curved valleys, which a search cannot follow.
/// </summary>
internal static class ArrivalShape
{
    private const double LeastScv = 0.01;
    private const double LeastBursty = 1.05;
    private const double MostDispersion = 20_000;
    private const double MostDecay = 0.999;
    private const double MostLogit = 5;

    /// <summary>
    /// One coordinate is the logarithm of the scv, with the default skewness. Two are the logarithm of the counts'
    /// dispersion, which rules a busy queue, and the logit of the mean gap within a burst, which rules a quiet one.
    /// Four add the logit of how closely gaps follow the hidden state, and the logarithm of what the gaps' own scv has
    /// above 1; correlation makes up the dispersion.
    /// </summary>
    public static MomentArrivals At(ReadOnlySpan<double> point)
    {
        double dispersion = Math.Clamp(Math.Exp(point[0]), point.Length == 1 ? LeastScv : LeastBursty, MostDispersion);
        if (point.Length == 1)
        {
            return new(Round(dispersion, 3), null, 0, null);
        }

        double scv = Round(
            point.Length == 2 ? dispersion : Math.Clamp(1 + Math.Exp(point[3]), LeastBursty, dispersion)
        );

        // Two exponential branches, whose means lie this far below and above 1.
        double variance = (scv - 1) / 2;
        double below = 1 - Share(point[1]);
        double above = variance / below;
        double skewness = Round((6 * variance * (above - below) + 6 * scv - 4) / Math.Pow(scv, 1.5));
        double memory = (dispersion / scv - 1) / 2;
        if (point.Length == 2 || memory < 1e-3)
        {
            return new(scv, skewness, 0, null);
        }

        double followed = Share(point[2]) * ErlangMixture.BranchVariance(1, scv);
        double decay = Math.Round(1 - Round(1 - Math.Clamp(memory / (memory + followed), 0.01, MostDecay), 3), 6);
        return new(scv, skewness, Round(followed * decay, 3), decay);
    }

    /// <summary>
    /// Where to start with more coordinates: sharp bursts and mild ones, and with four, short swings and long ones.
    /// </summary>
    /// <param name="point">The best point with fewer.</param>
    /// <param name="dispersion">The log's own, over long windows.</param>
    public static IEnumerable<double[]> Widen(double[] point, double dispersion) =>
        from spread in new[] { point[0], Math.Log(Math.Max(1, dispersion)) }
        from burst in new[] { -1.0, 1 }
        from correlation in point.Length == 1
            ? new double[][] { [] }
            :
            [
                [2, -2],
                [2, 1],
            ]
        select (double[])
            [Math.Max(spread, correlation.Length > 0 ? Math.Max(1, correlation[1] + 1) : 0.5), burst, .. correlation];

    private static double Share(double logit) => 1 / (1 + Math.Exp(-Math.Clamp(logit, -MostLogit, MostLogit)));
}
