using MathNet.Numerics;

namespace Surrogate.Solvers;

/// <summary>The standard normal distribution, with full relative precision in both tails.</summary>
internal static class Gaussian
{
    public static double Cdf(double score) => SpecialFunctions.Erfc(-score / Constants.Sqrt2) / 2;

    /// <summary>The normal score that a share <paramref name="level"/> stays below.</summary>
    public static double Score(double level) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * level);

    public static double Between(double low, double high) => low > 0 ? Cdf(-low) - Cdf(-high) : Cdf(high) - Cdf(low);

    /// <summary>
    /// The integral from <paramref name="low"/> to <paramref name="high"/> of the normal density times
    /// <c>exp(slope (z - anchor))</c>. The slope is 0 or more.
    /// </summary>
    public static double ExponentialIntegral(double slope, double anchor, double low, double high)
    {
        const double FarTail = 20;
        return slope - high < FarTail
            ? Math.Exp(slope * (slope / 2 - anchor)) * Between(low - slope, high - slope)
            : UpTo(high) - UpTo(low);

        // The plain form would multiply an overflow by an underflow, so this one takes Mills' ratio.
        double UpTo(double score)
        {
            double distance = slope - score;
            double fraction = distance;
            for (int term = 12; term > 0; term--)
            {
                fraction = distance + term / fraction;
            }

            return double.IsInfinity(score)
                ? 0
                : Math.Exp(slope * (score - anchor) - score * score / 2) / (Constants.Sqrt2Pi * fraction);
        }
    }
}
