namespace Surrogate.Solvers;

/// <summary>
/// Estimates how much a load-dependent node slows an arrival, from only the mean number that it finds. That number is
/// taken to have the distribution that a Poisson stream would give the node, at whatever rate gives that mean.
/// </summary>
internal sealed class SharedCapacity(Station station)
{
    private readonly Speeds speeds = station.Speeds;
    private double logOdds = double.NaN;

    /// <summary>The time that the arrival spends for a unit of work.</summary>
    public double Stretch(double others, Work work)
    {
        if (others < 1e-12 || station.HasServerEach)
        {
            return 1 / speeds[1];
        }

        if (speeds.Steps == 1)
        {
            return (1 + others) / speeds.Last;
        }

        // Newton's method on the log of the mean, from the last answer. The rate stays below the last speed, by odds of
        // e^t.
        double t = double.IsNaN(logOdds) ? Math.Log(others / speeds.Steps) : logOdds;
        double low = -800;
        double high = 40;
        for (int round = 0; ; round++)
        {
            work.Spend(5e-8 + 1e-8 * speeds.Steps);
            var (mean, variance, stretch) = Moments(t);
            double miss = Math.Log(mean / others);
            if (Math.Abs(miss) < 1e-12 || round == 100 || high - low < 1e-13)
            {
                logOdds = t;
                return stretch;
            }

            (low, high) = miss < 0 ? (t, high) : (low, t);
            double next = t - miss * mean / variance * (1 + Math.Exp(t));
            t = next > low && next < high ? next : (low + high) / 2;
        }
    }

    private (double Mean, double Variance, double Stretch) Moments(double t)
    {
        double odds = Math.Exp(t);
        double rate = speeds.Last * odds / (1 + odds);
        ExtendedDouble weight = 1;
        ExtendedDouble mass = default;
        ExtendedDouble first = default;
        ExtendedDouble second = default;
        ExtendedDouble stretch = default;
        int last = speeds.Steps - 1;
        for (int n = 0; n < last; n++)
        {
            mass = mass + weight;
            first = first + weight * n;
            second = second + weight * ((double)n * n);
            stretch += weight * ((n + 1) / speeds[n + 1]);
            weight *= rate / speeds[n + 1];
        }

        // The geometric tail has a mean of the odds beyond its start.
        double beyond = last + odds;
        weight *= 1 + odds;
        mass += weight;
        double mean = (first + weight * beyond).Over(mass);
        double variance = (second + weight * (beyond * beyond + odds * (1 + odds))).Over(mass) - mean * mean;
        return (mean, variance, (stretch + weight * ((beyond + 1) / speeds.Last)).Over(mass));
    }
}
