using Surrogate.Solvers;
using static Surrogate.DataGen.RangeDraws;

namespace Surrogate.DataGen;

/// <summary>
/// Draws one system whose distributions are given by three moments. Most real systems lie in the middle, and people
/// type round cases, so both get their own share wherever the ranges hold them.
/// </summary>
internal sealed class SystemSampler
{
    private static readonly Interval UsualScv = new(0.1, 16);
    private static readonly Interval UsualSkewnessFactor = new(0.75, 2);
    private static readonly Interval BusyLoad = new(0.6, 1.1);

    private readonly SystemRanges ranges;
    private readonly ScalarRandom random;
    private readonly bool hard;

    // The share of this system's distributions that come from the whole range.
    private readonly double unusualShare;

    private SystemSampler(SystemRanges ranges, ScalarRandom random, bool hard)
    {
        this.ranges = ranges;
        this.random = random;
        this.hard = hard;
        unusualShare = random.Chance(0.5) ? 0.7 : 0;
    }

    /// <summary>
    /// Its mean service over all arrivals is 1. A <paramref name="hard"/> draw leans to where validation shows a model
    /// to be least sure: many classes that differ widely, on few and busy servers, with a long buffer.
    /// </summary>
    public static QueueSystem Draw(SystemRanges ranges, ulong seed, bool hard = false) =>
        new SystemSampler(ranges, new(seed), hard).Draw();

    /// <summary>A stream whose gaps are given by three moments.</summary>
    public static Arrivals DrawStream(SystemRanges ranges, ScalarRandom random) =>
        new SystemSampler(ranges, random, hard: false).Stream();

    private QueueSystem Draw()
    {
        int count = (int)Leaning(Math.Max, () => random.Uniform(ranges.Classes.Low, ranges.Classes.High + 1));
        int servers = (int)Leaning(Math.Min, () => random.WholeLogUniform(ranges.Servers, shift: 0));
        int? buffer = random.Chance(ranges.UnlimitedShare)
            ? null
            : (int)Leaning(Math.Max, () => random.WholeLogUniform(ranges.Buffer, shift: 1));
        double load = Load(servers, buffer is null ? ranges.LoadWithNoLimit : ranges.Load);
        var arrivals = Stream();
        double[] rates = Spread(count, ranges.RateSpread);
        double[] means = Spread(count, ranges.ServiceSpread);
        double rateScale = load * servers / rates.Sum();
        double meanScale = rates.Sum() / rates.Zip(means, (rate, mean) => rate * mean).Sum();
        var shapes = Shapes(count);
        bool allJoin = ranges.Join.High == 1 && random.Chance(0.75);
        return new(servers, buffer, [.. shapes.Select(Class)], arrivals);

        QueueClass Class((double Scv, double Factor) shape, int k)
        {
            var service = Distribution.FromMoments(
                means[k] * meanScale,
                shape.Scv,
                2 * Math.Sqrt(shape.Scv) * shape.Factor
            );
            bool joins = allJoin || (ranges.Join.High == 1 && random.Chance(0.2));
            return new(null, rates[k] * rateScale, service) { Join = [joins ? 1 : random.Within(ranges.Join)] };
        }
    }

    private double Leaning(Func<double, double, double> harder, Func<double> draw) =>
        hard ? harder(draw(), draw()) : draw();

    private double Load(int servers, Interval range)
    {
        // Many servers go from idle to saturated within a few roots of their number.
        double width = 1.5 / Math.Sqrt(servers);
        return random.Uniform() switch
        {
            < 0.45 => random.Within(Narrowed(range, BusyLoad)),
            < 0.6 => random.Within(Narrowed(range, new(1 - width, 1 + width / 3))),
            _ => random.Within(hard ? Narrowed(range, range with { Low = BusyLoad.Low }) : range),
        };
    }

    private Arrivals Stream()
    {
        bool correlated = ranges.Lag1.High > 0 && (ranges.Lag1.Low > 0 || random.Chance(0.5));
        var (scv, factor) = Shape(ranges.ArrivalScv, ranges.ArrivalSkewnessFactor, mayBeConstant: ranges.Lag1.Low == 0);
        double skewness = 2 * Math.Sqrt(scv) * factor;
        if (!correlated || scv == 0)
        {
            return Arrivals.FromMoments(scv, skewness);
        }

        double gap = Math.Min(0.01, (ranges.Decay.High - ranges.Lag1.Low) / 2);
        double lag1 = random.Within(ranges.Lag1 with { High = Math.Min(ranges.Lag1.High, ranges.Decay.High - gap) });
        var decays = ranges.Decay with { Low = Math.Max(ranges.Decay.Low, Math.Min(lag1 + gap, ranges.Decay.High)) };

        // A burst lasts 1 / (1 - decay) gaps, so the top of the range needs more than its even share.
        double decay = random.Chance(0.6)
            ? random.Within(decays)
            : 1 - random.LogUniform(new(1 - decays.High, 1 - decays.Low));
        return Arrivals.FromMoments(scv, skewness, lag1, decay);
    }

    private (double Scv, double Factor)[] Shapes(int count)
    {
        var first = Service();
        var last = Service();
        if (ranges.Profile == ClassProfile.Random)
        {
            return random.Chance(0.1)
                ? [.. Enumerable.Repeat(first, count)]
                : [.. Enumerable.Range(0, count).Select(_ => Service())];
        }

        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(k =>
                    (
                        ranges.Profile.Along(first.Scv, last.Scv, k, count),
                        ranges.Profile.Along(first.Factor, last.Factor, k, count)
                    )
                ),
        ];

        (double Scv, double Factor) Service() =>
            Shape(ranges.ServiceScv, ranges.ServiceSkewnessFactor, mayBeConstant: true);
    }

    private (double Scv, double Factor) Shape(Interval scvs, Interval factors, bool mayBeConstant)
    {
        if (scvs.Contains(1) && factors.Contains(1) && random.Chance(0.2))
        {
            return (1, 1);
        }

        bool unusual = random.Chance(unusualShare);
        if (scvs.High == 0 || (unusual && mayBeConstant && scvs.Low == 0 && random.Chance(0.1)))
        {
            return (0, 1);
        }

        // Far below its top, a range that starts at 0 behaves as a constant does.
        var whole = scvs with
        {
            Low = scvs.Low > 0 ? scvs.Low : Math.Min(scvs.High / 10, random.Chance(0.15) ? 1e-4 : 0.02),
        };
        double scv = random.LogUniform(unusual ? whole : Narrowed(whole, UsualScv));
        if (!factors.Contains(1) || random.Chance(0.5))
        {
            return (scv, random.LogUniform(unusual ? factors : Narrowed(factors, UsualSkewnessFactor)));
        }

        double erlang = 1 / Math.Max(1, Math.Round(1 / scv));
        return (scv < 1 && scvs.Contains(erlang) && random.Chance(0.1) ? erlang : scv, 1);
    }

    private double[] Spread(int count, double widest)
    {
        double ratio = Leaning(Math.Max, () => random.Chance(0.06) ? 1 : random.LogUniform(new(1, widest)));
        if (ranges.Profile != ClassProfile.Random)
        {
            var (first, last) = random.Chance(0.5) ? (1.0, ratio) : (ratio, 1.0);
            return [.. Enumerable.Range(0, count).Select(k => ranges.Profile.Along(first, last, k, count))];
        }

        // Left alone, a few random classes seldom reach both ends of their spread.
        double[] places = [.. Enumerable.Range(0, count).Select(_ => random.Uniform())];
        var (low, high) = count > 1 && (hard || random.Chance(0.5)) ? (places.Min(), places.Max()) : (0, 1);
        return [.. places.Select(place => Math.Pow(ratio, (place - low) / (high - low)))];
    }
}
