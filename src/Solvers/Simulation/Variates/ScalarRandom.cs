namespace Surrogate.Solvers;

/// <summary>SplitMix64: seeds the vector streams, and makes the few draws that do not come in blocks.</summary>
internal sealed class ScalarRandom(ulong seed)
{
    private const ulong Step = 0x9E3779B97F4A7C15;

    private ulong state = Scramble(seed);

    /// <summary>The seed of an independent stream, fixed by its number and not by the order of use.</summary>
    public static ulong Substream(ulong seed, long number) => Scramble(Scramble(seed) + (ulong)(number + 1) * Step);

    public ulong Bits() => Scramble(state += Step);

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform() => ((Bits() >> 12) + 0.5) / (1L << 52);

    public double Uniform(double low, double high) => low + (high - low) * Uniform();

    public bool Chance(double probability) => Uniform() < probability;

    public double Exponential() => -Math.Log(Uniform());

    /// <summary>An index, in proportion to the weights whose running sums are given.</summary>
    public int Pick(ReadOnlySpan<double> cumulative)
    {
        double point = Uniform() * cumulative[^1];
        int low = 0;
        int high = cumulative.Length - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = point < cumulative[middle] ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    /// <summary>A gamma variate of scale 1, by Marsaglia and Tsang's method. The order is 1 or more.</summary>
    public double Erlang(double order)
    {
        double d = order - 1.0 / 3;
        while (true)
        {
            double y = Math.Sqrt(2 * Exponential() / (9 * d)) * Math.Cos(Math.Tau * Uniform());
            if (AcceptsGamma(d, y, Uniform()))
            {
                return d * (1 + y) * (1 + y) * (1 + y);
            }
        }
    }

    /// <summary>
    /// Marsaglia and Tsang's exact test of the candidate <c>d (1 + y)³</c>; a low <paramref name="uniform"/> rejects.
    /// </summary>
    public static bool AcceptsGamma(double d, double y, double uniform) =>
        y > -1 && 1 - uniform < Math.Exp(3 * d * (Math.Log(1 + y) - y + y * y / 2 - y * y * y / 3));

    public static double[] RunningSums(IEnumerable<double> weights)
    {
        double sum = 0;
        return [.. weights.Select(weight => sum += weight)];
    }

    private static ulong Scramble(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
