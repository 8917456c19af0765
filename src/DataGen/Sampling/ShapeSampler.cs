using Surrogate.Solvers;
using static Surrogate.DataGen.RangeDraws;

namespace Surrogate.DataGen;

/// <summary>Draws distributions of mean 1, in the forms that people write and that <c>fit</c> measures.</summary>
internal sealed class ShapeSampler(ScalarRandom random)
{
    private const int MostTries = 100;

    private static readonly Interval UsualScv = new(0.1, 16);
    private static readonly Interval PartScv = new(0.02, 4);

    // In the order of the families' bits.
    private static readonly double[] Weights = [28, 8, 18, 6, 3, 22, 15];

    private static readonly double[][] TablePercents =
    [
        [50, 99],
        [50, 95],
        [50, 90, 99],
        [50, 95, 99],
        [50, 90, 95, 99],
        [50, 75, 90, 99, 99.9],
        [1, 10, 25, 50, 75, 90, 95, 99, 99.9],
    ];

    /// <param name="families">The forms to choose from.</param>
    /// <param name="scvs">The result's scv lies within them.</param>
    /// <param name="factors">Bound the skewness of a distribution that is given by three moments.</param>
    /// <param name="unusualShare">How often the scv comes from the whole range, and not from its usual part.</param>
    public Distribution Draw(ShapeFamilies families, Interval scvs, Interval factors, double unusualShare)
    {
        double[] weights = ScalarRandom.RunningSums(Weights.Select((w, bit) => w * ((int)families >> bit & 1)));
        for (int tries = 0; tries < MostTries && scvs.High > 0; tries++)
        {
            var family =
                families == ShapeFamilies.None ? ShapeFamilies.Moments : (ShapeFamilies)(1 << random.Pick(weights));
            var whole = scvs with { Low = scvs.Low > 0 ? scvs.Low : Math.Min(scvs.High / 10, 0.01) };
            double scv = random.LogUniform(random.Chance(unusualShare) ? whole : Narrowed(whole, UsualScv));
            if (TryDraw(family, scv, scvs, factors) is { } drawn && Holds(scvs, drawn.Scv))
            {
                return drawn.WithMean(1);
            }
        }

        return scvs.High == 0
            ? Distribution.Constant(1)
            : throw new InputException(
                "shapes",
                $"none of them has an scv from {Require.Show(scvs.Low)} to {Require.Show(scvs.High)}; widen either"
            );
    }

    private static bool Holds(Interval scvs, double scv) =>
        scv >= scvs.Low * (1 - 1e-9) && scv <= scvs.High * (1 + 1e-9);

    private Distribution? TryDraw(ShapeFamilies family, double scv, Interval scvs, Interval factors)
    {
        try
        {
            return family switch
            {
                ShapeFamilies.Gamma => Distribution.Gamma(1, scv),
                ShapeFamilies.Lognormal => Distribution.Lognormal(1, scv),
                ShapeFamilies.Weibull => Distribution.Weibull(1, scv),
                ShapeFamilies.Uniform => UniformShape.FromMean(1, random.Within(Narrowed(new(0.003, 1.0 / 3), scvs))),
                ShapeFamilies.Percentiles => Table(scv),
                ShapeFamilies.Mix => TwoModes(),
                _ => OfMoments(scv, factors),
            };
        }
        catch (InputException)
        {
            // Random figures can contradict each other, as a mean and its percentiles may.
            return null;
        }
    }

    private Distribution OfMoments(double scv, Interval factors)
    {
        double factor = factors.Contains(1) && random.Chance(0.4) ? 1 : random.LogUniform(factors);
        return random.Uniform() switch
        {
            < 0.3 when factors.Contains(1) => Distribution.Exponential(1),
            < 0.42 => Distribution.Constant(1),
            _ => Distribution.FromMoments(1, scv, 2 * Math.Sqrt(scv) * factor),
        };
    }

    // Each piece has the slope of a lognormal with about this scv, disturbed.
    private Distribution Table(double scv)
    {
        double[] percents = TablePercents[(int)random.Uniform(0, TablePercents.Length)];
        double slope = Math.Sqrt(Math.Log(1 + scv));
        double roughness = random.Uniform(0, 1.2);
        var times = new Dictionary<double, double> { [percents[0]] = 1 };
        foreach (var (from, to) in percents.Zip(percents.Skip(1)))
        {
            double scores = Gaussian.Score(to / 100) - Gaussian.Score(from / 100);
            times[to] = times[from] * Math.Exp(scores * slope * Math.Exp(roughness * random.Uniform(-1.3, 1)));
        }

        double? max = random.Chance(0.4) ? times[percents[^1]] * random.LogUniform(new(1, 20)) : null;
        double? min = random.Chance(0.15) ? random.Uniform() : null;
        var plain = Distribution.FromTable(times, null, min, max);
        return random.Chance(0.2)
            ? Distribution.FromTable(times, plain.Mean * random.Uniform(0.88, 1.15), min, max)
            : plain;
    }

    // As a cache's hits and misses are.
    private Distribution TwoModes()
    {
        double slow = random.Chance(0.7) ? random.LogUniform(new(0.005, 0.5)) : random.Uniform(0.05, 0.95);
        return Distribution.Mix([(1 - slow, Part()), (slow, Part().WithMean(random.LogUniform(new(2, 500))))]);

        Distribution Part() =>
            random.Chance(0.4)
                ? Distribution.Lognormal(1, random.LogUniform(PartScv))
                : Draw(ShapeFamilies.All & ~ShapeFamilies.Mix, PartScv with { Low = 0 }, new(1, 1), 0.5);
    }
}
