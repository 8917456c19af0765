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

        // Bisection, since a distribution may have atoms and flat stretches.
        for (int step = 0; step < 200 && high - low > 1e-12 * high; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = cdf(middle) < level ? (middle, high) : (low, middle);
        }

        return high;
    }

    /// <summary>
    /// As <see cref="Quantile"/>, for a function that is costly and mostly smooth. It takes secant steps while they
    /// halve the miss.
    /// </summary>
    public static double QuickQuantile(Func<double, double> cdf, double level, double guess)
    {
        double low = 0;
        double missLow = -level;
        double high = guess;
        double missHigh = cdf(high) - level;
        for (int doublings = 0; missHigh < 0; doublings++)
        {
            low = doublings < 200 ? high : throw new ConvergenceException("A percentile could not be bracketed.");
            missLow = missHigh;
            high *= 2;
            missHigh = cdf(high) - level;
        }

        (double Time, double Miss) before = (low, missLow);
        (double Time, double Miss) last = (high, missHigh);
        bool converges = true;
        for (int step = 0; step < 400 && high - low > 1e-11 * high; step++)
        {
            double secant = last.Time - last.Miss * (last.Time - before.Time) / (last.Miss - before.Miss);
            double time = converges && secant > low && secant < high ? secant : (low + high) / 2;
            double miss = cdf(time) - level;
            if (Math.Abs(miss) < 1e-9 * Math.Min(level, 1 - level) && miss != last.Miss)
            {
                return time;
            }

            converges = time != secant || Math.Abs(miss) < Math.Abs(last.Miss) / 2;
            (low, high) = miss < 0 ? (time, high) : (low, time);
            before = last;
            last = (time, miss);
        }

        return high;
    }

    /// <summary>The corner that a search has only approached, or else the time as it is.</summary>
    public static double Snap(double time, IEnumerable<double> corners) =>
        corners.FirstOrDefault(corner => Math.Abs(time - corner) < 1e-9 * corner, time);
}
