using Surrogate.Solvers;
using static Surrogate.DataGen.RangeDraws;

namespace Surrogate.DataGen;

/// <summary>
/// Draws one system from ranges with shapes, patience or shared lines. Half the draws are plain, as most real systems
/// are: few classes, mostly random arrivals, and everyone joining. Few go where nobody waits, since those teach
/// nothing.
/// </summary>
internal sealed class ShapedSystemSampler
{
    /// <summary>
    /// A system that remembers its state for more customers than this cannot be labelled in a short run.
    /// </summary>
    public const double LongestMemory = 3e6;

    private const double CheapMemory = 3e4;
    private const int MostTries = 200;
    private const double MomentsOnlyShare = 0.12;

    private static readonly Interval UsualServers = new(1, 300);
    private static readonly Interval UsualPatience = new(0.1, 20);
    private static readonly Interval BusyLoad = new(0.6, 1.1);

    private readonly SystemRanges ranges;
    private readonly ScalarRandom random;
    private readonly ShapeSampler shapes;
    private readonly bool isPlain;

    private ShapedSystemSampler(SystemRanges ranges, ScalarRandom random, double plainShare)
    {
        this.ranges = ranges;
        this.random = random;
        shapes = new(random);
        isPlain = random.Chance(plainShare);
    }

    private double UnusualShare => isPlain ? 0.15 : 0.45;

    /// <summary>
    /// Its mean service over all arrivals is 1. A <paramref name="hard"/> draw leans to plain systems in which some
    /// class waits long: a model's error lies in the wait, and it is those that people ask about.
    /// </summary>
    public static QueueSystem Draw(SystemRanges ranges, ulong seed, bool hard = false)
    {
        var random = new ScalarRandom(seed);
        if (HoldsMoments(ranges) && random.Chance(MomentsOnlyShare))
        {
            return SystemSampler.Draw(MomentsWithin(ranges), random.Bits(), hard);
        }

        for (int tries = 1; ; tries++)
        {
            var system = new ShapedSystemSampler(ranges, random, plainShare: hard ? 0.7 : 0.55).Draw();
            double interest = hard ? Math.Clamp(Congestion.WaitShare(system) / 0.4, 0.12, 1) : 1;
            if (random.Chance(interest * Worth(system)) || tries == MostTries)
            {
                return system;
            }
        }
    }

    private static bool HoldsMoments(SystemRanges ranges) =>
        ranges.Patience is not { Share: 1 } && HasMoments(ranges.ServiceShapes) && HasMoments(ranges.GapShapes);

    private static bool HasMoments(ShapeFamilies families) =>
        families == ShapeFamilies.None || families.HasFlag(ShapeFamilies.Moments);

    /// <summary>The part of some ranges that lies within the defaults of version 1, where they overlap.</summary>
    public static SystemRanges MomentsWithin(SystemRanges ranges)
    {
        var usual = new SystemRanges();
        return ranges with
        {
            Servers = Narrowed(ranges.Servers, usual.Servers),
            Buffer = Narrowed(ranges.Buffer, usual.Buffer),
            Load = Narrowed(ranges.Load, usual.Load),
            ServiceScv = Narrowed(ranges.ServiceScv, usual.ServiceScv),
            ServiceSpread = Math.Min(ranges.ServiceSpread, usual.ServiceSpread),
            UnlimitedShare = ranges.UnlimitedShare == 1 ? 1 : Math.Min(ranges.UnlimitedShare, usual.UnlimitedShare),
        };
    }

    // The chance that a draw is kept: less where it is slow to label, or where nobody waits.
    private static double Worth(QueueSystem system)
    {
        double memory;
        try
        {
            memory = new QueueModel(system, null).Memory;
        }
        catch (InputException)
        {
            return 0;
        }

        double margin = (1 - system.Load) * Math.Sqrt(system.Servers / Peakedness(system.Arrivals));
        return memory > LongestMemory ? 0 : Math.Min(1, Math.Sqrt(CheapMemory / memory)) * (margin > 4 ? 0.15 : 1);
    }

    private static double Peakedness(Arrivals arrivals) => (1 + arrivals.Dispersion) / 2;

    private QueueSystem Draw()
    {
        int count = Enumerable
            .Range(0, isPlain ? 4 : 1)
            .Min(_ => (int)random.Uniform(ranges.Classes.Low, ranges.Classes.High + 1));
        int servers = random.WholeLogUniform(
            random.Chance(0.75) ? Narrowed(ranges.Servers, UsualServers) : ranges.Servers,
            0
        );
        var arrivals = Stream();
        var (shares, means) = Traffic(count);
        var patience = Patience(means);
        int[]? lines = count > 1 && random.Chance(ranges.EqualPriorityShare) ? Lines(count) : null;
        bool allJoin = ranges.Join.High == 1 && random.Chance(isPlain ? 0.97 : 0.8);
        var common = random.Chance(0.15) ? Service() : null;
        QueueClass[] classes =
        [
            .. means.Select(
                (mean, k) =>
                    new QueueClass(null, shares[k] * servers, (common ?? Service()).WithMean(mean))
                    {
                        Join =
                        [
                            allJoin || (ranges.Join.High == 1 && random.Chance(0.2)) ? 1 : random.Within(ranges.Join),
                        ],
                        Patience = patience[k],
                        Priority = lines?[k],
                    }
            ),
        ];
        var atFullLoad = new QueueSystem(servers, null, classes, arrivals);
        bool isUnlimited =
            random.Chance(ranges.UnlimitedShare)
            || (atFullLoad.HasPatience && ranges.UnlimitedShare > 0 && random.Chance(0.3));
        double lasting = atFullLoad.HasPatience ? atFullLoad.LastingLoad : 1;
        double highest = Math.Min(
            ranges.Load.High,
            isUnlimited ? ranges.MostLastingLoad(servers) / lasting : double.MaxValue
        );
        double load = Load(servers / Peakedness(arrivals), new(Math.Min(ranges.Load.Low, highest), highest));
        var system = new QueueSystem(
            servers,
            isUnlimited ? null : Buffer(atFullLoad, load),
            [.. classes.Select(c => c.Faster(load))],
            arrivals
        );

        // Classes that behave alike in one line are one class with a mix, which is quicker to simulate.
        return
            system.Has(Traits.Priorities)
            && StandardForm.Of(system).System is { Arrivals: not Mmap } merged
            && ranges.ServiceShapes.HasFlag(ShapeFamilies.Mix)
            && merged.Classes.Count >= ranges.Classes.Low
            && merged.Classes.All(c => ranges.ServiceScv.Contains(c.Service.Scv))
            ? merged
            : system;
    }

    private Distribution Service() =>
        shapes.Draw(ranges.ServiceShapes, ranges.ServiceScv, ranges.ServiceSkewnessFactor, UnusualShare);

    private Arrivals Stream()
    {
        bool holdsPoisson =
            ranges.Lag1.Low == 0 && ranges.ArrivalScv.Contains(1) && ranges.ArrivalSkewnessFactor.Contains(1);
        if (holdsPoisson && random.Chance(isPlain ? 0.5 : 0.2))
        {
            return Arrivals.Poisson;
        }

        var named = ranges.GapShapes & ~ShapeFamilies.Moments;
        if (named == ShapeFamilies.None || (HasMoments(ranges.GapShapes) && random.Chance(0.55)))
        {
            return SystemSampler.DrawStream(
                isPlain ? ranges with { ArrivalScv = Narrowed(ranges.ArrivalScv, new(0.2, 32)) } : ranges,
                random
            );
        }

        var scvs = Narrowed(ranges.ArrivalScv, new(0, SystemRanges.MostShapedGapScv));
        return Arrivals.FromGaps(shapes.Draw(named, scvs, ranges.ArrivalSkewnessFactor, UnusualShare));
    }

    // Each class's share of the arrivals, and its mean service.
    private (double[] Shares, double[] Means) Traffic(int count)
    {
        double[] means = Spread(count, ranges.ServiceSpread);
        if (ranges.Profile == ClassProfile.Random && random.Chance(0.4))
        {
            // Short requests usually go first.
            Array.Sort(means);
        }

        double[] rates = Spread(count, ranges.RateSpread);
        if (ranges.LeastWorkShare > 0 && ranges.Profile == ClassProfile.Random && random.Chance(0.6))
        {
            double[] work = Spread(count, 1 / ranges.LeastWorkShare);
            double rest = (1 - count * ranges.LeastWorkShare) / work.Sum();
            rates = [.. work.Zip(means, (own, mean) => (ranges.LeastWorkShare + own * rest) / mean)];
        }

        double total = rates.Sum();
        double meanService = rates.Zip(means, (rate, mean) => rate * mean).Sum() / total;
        return ([.. rates.Select(rate => rate / total)], [.. means.Select(mean => mean / meanService)]);
    }

    private double[] Spread(int count, double widest)
    {
        double ratio = random.Chance(0.06) ? 1 : random.LogUniform(new(1, widest));
        if (ranges.Profile != ClassProfile.Random)
        {
            var (first, last) = random.Chance(0.5) ? (1.0, ratio) : (ratio, 1.0);
            return [.. Enumerable.Range(0, count).Select(k => ranges.Profile.Along(first, last, k, count))];
        }

        double[] places = [.. Enumerable.Range(0, count).Select(_ => random.Uniform())];
        var (low, high) = count > 1 ? (places.Min(), places.Max()) : (0, 1);
        return [.. places.Select(place => Math.Pow(ratio, (place - low) / (high - low)))];
    }

    private Distribution?[] Patience(double[] means)
    {
        if (ranges.Patience is not { } range || !random.Chance(range.Share))
        {
            return new Distribution?[means.Length];
        }

        var multiples = random.Chance(0.65) ? Narrowed(range.Mean, UsualPatience) : range.Mean;
        double typical = random.LogUniform(multiples);
        if (random.Chance(0.25))
        {
            return [.. Enumerable.Repeat(Form().WithMean(typical), means.Length)];
        }

        var near = random.Chance(0.7) ? Narrowed(range.Mean, new(typical / 3, typical * 3)) : multiples;
        var common = random.Chance(0.5) ? Form() : null;
        bool followsService = random.Chance(0.5);
        double share = random.Chance(0.65) ? 1 : 0.5;
        int certain = (int)random.Uniform(0, means.Length);
        return
        [
            .. means.Select(
                (mean, k) =>
                    k == certain || random.Chance(share)
                        ? (common ?? Form()).WithMean(random.LogUniform(near) * (followsService ? mean : 1))
                        : null
            ),
        ];

        // A deadline and a memoryless patience are the two that people assume most.
        Distribution Form() =>
            random.Uniform() switch
            {
                < 0.25 when HasMoments(range.Shapes) && range.Scv.Contains(1) => Distribution.Exponential(1),
                < 0.45 when HasMoments(range.Shapes) && range.Scv.Contains(0) => Distribution.Constant(1),
                _ => shapes.Draw(range.Shapes, range.Scv, new(0.75, 3), 0.2),
            };
    }

    private int[] Lines(int count)
    {
        double joinsLast = random.Chance(0.4) ? 1 : 0.5;
        int line = 1;
        return [.. Enumerable.Range(0, count).Select(k => k == 0 || random.Chance(joinsLast) ? line : ++line)];
    }

    // Many servers go from idle to saturated within a few roots of their number.
    private double Load(double smoothServers, Interval range)
    {
        double width = 1 / Math.Sqrt(smoothServers);
        return random.Uniform() switch
        {
            < 0.5 => random.Within(
                Narrowed(range, new(Math.Max(0.3, 1 - 2.6 * width), 1 + Math.Min(0.2, 0.7 * width)))
            ),
            < 0.8 => random.Within(Narrowed(range, BusyLoad)),
            _ => random.Within(range),
        };
    }

    // A third of the buffers are sized as people size them, for a small loss.
    private int Buffer(QueueSystem atFullLoad, double load)
    {
        double tailLength = (atFullLoad.Arrivals.Dispersion + atFullLoad.ServiceScv) / 2 / Math.Max(1 - load, 1e-9);
        double sized = Math.Round(tailLength * random.Uniform(0.5, 6));
        return random.Chance(0.35) && ranges.Buffer.Contains(sized)
            ? (int)sized
            : random.WholeLogUniform(
                random.Chance(0.7) ? Narrowed(ranges.Buffer, new(0, 1000)) : ranges.Buffer,
                shift: 1
            );
    }
}
