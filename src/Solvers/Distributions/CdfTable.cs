using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// A distribution function as a broken line of some hundreds of pieces, for integrals that have no formula. Each pair
/// of pieces has the area of Simpson's rule, so the errors cancel in an integral. Immutable.
/// </summary>
internal sealed class CdfTable
{
    private const double Tolerance = 3e-4;
    private const double NegligibleTail = 1e-13;

    /// <summary>A time with a probability of its own takes a piece of this relative width.</summary>
    private const double AtomWidth = 1e-11;

    private readonly double[] times;
    private readonly double[] survivals;

    // The integral of the survival function from each time on.
    private readonly double[] tails;

    public CdfTable(Distribution distribution)
    {
        var cdf = QuickCdf(distribution);
        List<(double Time, double Survival)> knots = [(0, 1)];
        double left = 1;
        foreach (double time in FirstKnots(distribution, cdf))
        {
            double right = 1 - cdf(time);
            Split(knots[^1].Time, left, time, right, knots.Count == 1 ? 0 : 30);
            left = right;
        }

        // What the last piece holds is too rare to matter, but for its share of a heavy tail's mean.
        var (last, rest) = knots[^1];
        double missing = distribution.Mean - knots.Zip(knots.Skip(1), Area).Sum();
        knots.Add((last * (1 + AtomWidth) + (rest > 0 ? 2 * Math.Max(0, missing) / rest : 0), 0));
        times = [.. knots.Select(knot => knot.Time)];
        survivals = [.. knots.Select(knot => knot.Survival)];
        tails = new double[times.Length];
        for (int i = times.Length - 2; i >= 0; i--)
        {
            tails[i] = tails[i + 1] + Area(knots[i], knots[i + 1]);
        }

        void Split(double low, double atLow, double high, double atHigh, int depth)
        {
            double middle = (low + high) / 2;
            double atMiddle = 1 - cdf(middle);
            double excess = atMiddle - (atLow + atHigh) / 2;
            double allowed = Tolerance * Math.Pow(Math.Max(0, Math.Min(atMiddle, 1 - atMiddle + 1e-3)), 0.75) + 1e-14;
            if (high - low < 4 * AtomWidth * high)
            {
                knots.Add((high, atHigh));
            }
            else if (depth > 0 && (Math.Abs(excess) > allowed || atLow - atHigh > 0.02))
            {
                Split(low, atLow, middle, atMiddle, depth - 1);
                Split(middle, atMiddle, high, atHigh, depth - 1);
            }
            else
            {
                knots.Add((middle, Math.Max(atHigh, Math.Min(atLow, atMiddle + excess / 3))));
                knots.Add((high, atHigh));
            }
        }

        static double Area((double Time, double Survival) from, (double Time, double Survival) to) =>
            (to.Time - from.Time) * (from.Survival + to.Survival) / 2;
    }

    /// <summary>
    /// The distribution's own function, or where that takes a matrix exponential, its transform's inverse.
    /// </summary>
    public static Func<double, double> QuickCdf(Distribution distribution) =>
        distribution is PhaseType
        && TimeTransform.Complement(distribution) is var complement
        && new LaplaceInverse(s => 1 - complement(s), distribution.Mean, Work.Unlimited) is var inverse
            ? time => inverse.Cdf(time) is < 1 - 1e-7 and var share ? Math.Max(0, share) : 1
            : distribution.Cdf;

    /// <summary>
    /// For each span between two of the rising <paramref name="delays"/>, the probability that a time plus a delay from
    /// anywhere in the span is beyond <paramref name="limit"/>.
    /// </summary>
    public void SharesBeyond(double limit, ReadOnlySpan<double> delays, Span<double> shares)
    {
        int piece = times.Length - 1;
        double before = TailAt(limit - delays[0]);
        for (int i = 0; i < shares.Length; i++)
        {
            if (delays[i] >= limit)
            {
                shares[i..].Fill(1);
                return;
            }

            int from = piece;
            double after = TailAt(limit - delays[i + 1]);

            // Within one piece, a narrow span's difference of integrals would lose its digits.
            shares[i] =
                piece == from && delays[i + 1] < limit
                    ? SurvivalAt(limit - (delays[i] + delays[i + 1]) / 2)
                    : Math.Clamp((after - before) / (delays[i + 1] - delays[i]), 0, 1);
            before = after;
        }

        double SurvivalAt(double time) =>
            piece == times.Length - 1
                ? 0
                : double.Lerp(
                    survivals[piece],
                    survivals[piece + 1],
                    (time - times[piece]) / (times[piece + 1] - times[piece])
                );

        double TailAt(double time)
        {
            while (piece > 0 && times[piece] > time)
            {
                piece--;
            }

            return time <= 0 ? tails[0] - time
                : piece == times.Length - 1 ? 0
                : tails[piece + 1] + (times[piece + 1] - time) * (SurvivalAt(time) + survivals[piece + 1]) / 2;
        }
    }

    /// <summary>One minus the Laplace-Stieltjes transform.</summary>
    public Complex Complement(Complex s)
    {
        Complex sum = 0;
        Complex decayed = 0;
        int i = 0;
        for (; i < times.Length - 1 && s.Real * times[i] < 36; i++)
        {
            var (lost, meanLost) = Decay(s * (times[i + 1] - times[i]));
            var kept = 1 - decayed;
            sum += (survivals[i] - survivals[i + 1]) * (decayed + kept * meanLost);
            decayed += kept * lost;
        }

        return sum + survivals[i];
    }

    /// <summary>
    /// <c>1 - exp(-x)</c>, and the mean of that over the way from 0 to <paramref name="x"/>, both precise near 0.
    /// </summary>
    public static (Complex AtEnd, Complex Mean) Decay(Complex x)
    {
        if (ComplexMath.Size(x) > 0.25)
        {
            var lost = -ComplexMath.ExpM1(-x);
            return (lost, 1 - lost * Complex.Conjugate(x) * (1 / (x.Real * x.Real + x.Imaginary * x.Imaginary)));
        }

        ReadOnlySpan<double> inverses =
        [
            1.0 / 12,
            1.0 / 11,
            0.1,
            1.0 / 9,
            0.125,
            1.0 / 7,
            1.0 / 6,
            0.2,
            0.25,
            1.0 / 3,
            0.5,
        ];
        Complex mean = 0;
        foreach (double inverse in ComplexMath.Size(x) < 0.01 ? inverses[4..] : inverses)
        {
            mean = x * inverse * (1 - mean);
        }

        return (x * (1 - mean), mean);
    }

    // Doublings from a time that is negligible to one that is hardly ever passed, and both sides of each corner.
    private static IEnumerable<double> FirstKnots(Distribution distribution, Func<double, double> cdf)
    {
        double first = distribution.Mean;
        while (first > 1e-12 * distribution.Mean && cdf(first) > 1e-7)
        {
            first /= 2;
        }

        List<double> knots = [first];
        while (1 - cdf(knots[^1]) > NegligibleTail && knots.Count < 400)
        {
            knots.Add(2 * knots[^1]);
        }

        return knots
            .Concat(distribution.Corners.SelectMany(time => (double[])[time * (1 - AtomWidth), time]))
            .Where(time => time > 0)
            .Distinct()
            .Order();
    }
}
