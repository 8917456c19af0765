using System.Collections.Concurrent;
using System.Numerics;
using MathNet.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// A continuous distribution function from its transform: a damped Fourier series under a smooth filter. One set of
/// transform values serves a whole octave of times, so a search for a percentile needs few of them.
/// </summary>
internal sealed class LaplaceInverse(Transform transform, double scale, Work work)
{
    /// <summary>
    /// About how many transform values the percentiles of a class and its share of the overall ones take.
    /// </summary>
    public const int TypicalEvaluations = 8 * FirstTerms;

    private const int FirstTerms = 64;
    private const int MostTerms = 1 << 21;

    // Aliasing is exp(-2 Damping); rounding is amplified by exp(Damping).
    private const double Damping = 11;

    private static readonly ConcurrentDictionary<int, double[]> Filters = new();

    private readonly Dictionary<int, List<Complex>> octaves = [];

    /// <summary>
    /// Takes just so many terms, for a distribution that is known to be smooth enough for them and is wanted only
    /// roughly.
    /// </summary>
    public int? FixedTerms { get; init; }

    public double Cdf(double time)
    {
        if (time <= 0)
        {
            return 0;
        }

        int octave = (int)Math.Ceiling(Math.Log2(time / scale));
        double span = Math.ScaleB(scale, octave);
        if (!octaves.TryGetValue(octave, out var terms))
        {
            octaves[octave] = terms = [];
        }

        for (int count = FixedTerms ?? Math.Max(FirstTerms, terms.Count); count <= MostTerms; count *= 2)
        {
            while (terms.Count < count)
            {
                work.Spend(0);
                var s = new Complex(Damping, Math.PI * terms.Count);
                terms.Add(transform(s / span) / (terms.Count == 0 ? 2 * s : s));
            }

            // Only a kink or a narrow peak needs many terms, and there a small error moves a percentile very little.
            double tolerance = Math.Min(2e-6, 1e-8 * count / FirstTerms * count / FirstTerms);
            double value = Sum(terms, count, time / span);
            if (FixedTerms is not null || Math.Abs(value - Sum(terms, count * 3 / 4, time / span)) <= tolerance)
            {
                return value;
            }

            if (!double.IsFinite(value))
            {
                break;
            }
        }

        throw new ConvergenceException("The percentiles did not converge. Ask for the means only, or use simulate.");
    }

    private static double Sum(List<Complex> terms, int count, double share)
    {
        double[] filter = count <= 4096 ? Filters.GetOrAdd(count, Filter) : Filter(count);
        Complex turn = Complex.FromPolarCoordinates(1, Math.PI * share);
        Complex phase = 1;
        double sum = 0;
        for (int k = 0; k < count; k++)
        {
            sum += filter[k] * (terms[k] * phase).Real;
            phase *= turn;
        }

        return Math.Exp(Damping * share) * sum;
    }

    private static double[] Filter(int count)
    {
        double steepness = Math.Min(11, 1.35 * Math.Sqrt(count));
        double[] weights = new double[count];
        for (int k = 0; k < count; k++)
        {
            weights[k] = SpecialFunctions.Erfc(steepness * ((double)k / count - 0.5)) / 2;
        }

        return weights;
    }
}
