using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V1;

internal static class Burstiness
{
    // Beyond these the subtraction below runs out of digits, and the answer has stopped changing.
    private const double LongestHorizon = 1e5;
    private const int HighestOrder = 1000;

    /// <summary>
    /// The stream's index of dispersion over about <paramref name="horizon"/> arrivals: 1 for Poisson, more for bursts.
    /// It is exact for an exponential window, from the transform of the times of all later arrivals.
    /// </summary>
    public static double At(MomentArrivals stream, double horizon)
    {
        if (stream.IsPoisson)
        {
            return 1;
        }

        var distribution = stream.Gap;
        double s = 1 / Math.Clamp(horizon, 1e-3, LongestHorizon);
        int order = distribution.IsConstant ? HighestOrder : Math.Min(distribution.Order, HighestOrder);
        double ofShort = 1 / Power(1 + s * distribution.ShortMean / order, order);
        double ofLong = 1 / Power(1 + s * distribution.LongMean / order, order);
        double inShortState = double.Lerp(ofShort, ofLong, (1 - stream.Follow) * distribution.LongShare);
        double inLongState = inShortState + stream.Follow * (ofLong - ofShort);
        double untilRedrawn = double.Lerp(
            inShortState / (1 - stream.Decay * inShortState),
            inLongState / (1 - stream.Decay * inLongState),
            distribution.LongShare
        );
        return Math.Max(1e-3, 1 + 2 * (untilRedrawn / (1 - (1 - stream.Decay) * untilRedrawn) - 1 / s));
    }

    // By squaring, which for the usual small orders is far quicker than Math.Pow.
    private static double Power(double value, int order)
    {
        double result = (order & 1) != 0 ? value : 1;
        while ((order >>= 1) > 0)
        {
            value *= value;
            result *= (order & 1) != 0 ? value : 1;
        }

        return result;
    }
}
