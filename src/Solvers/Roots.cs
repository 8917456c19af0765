namespace Surrogate.Solvers;

internal static class Roots
{
    /// <summary>The least time at which the rising <paramref name="cdf"/> reaches <paramref name="level"/>.</summary>
    public static double Quantile(Func<double, double> cdf, double level, double guess)
    {
        double low = 0;
        double high = guess;
        for (int doublings = 0; cdf(high) < level; doublings++)
        {
            (low, high) =
                doublings < 200
                    ? (high, 2 * high)
                    : throw new ConvergenceException("A percentile could not be bracketed.");
        }

        // Bisection, since a law may have atoms and flat stretches.
        for (int step = 0; step < 200 && high - low > 1e-12 * high; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = cdf(middle) < level ? (middle, high) : (low, middle);
        }

        return high;
    }

    /// <summary>The corner that a search has only approached, or else the time as it is.</summary>
    public static double Snap(double time, IEnumerable<double> corners) =>
        corners.FirstOrDefault(corner => Math.Abs(time - corner) < 1e-9 * corner, time);
}
