using Surrogate.Solvers;
using static Surrogate.Solvers.Require;

namespace Surrogate.Inference;

/// <summary>Compares a system with the ranges that a model learned.</summary>
internal static class RangeCheck
{
    /// <summary>Labels are too short to show what lies beyond.</summary>
    private const double HighestPercentile = 99.9;

    // People round: a load typed to four digits may pass 0.95 by a hair.
    private const double Slack = 1e-3;
    private const double ProfileSlack = 0.02;

    // The third moment squared over the second cubed is about how many draws it takes to see a long one. This is ten
    // times that of a lognormal with an scv of 100.
    private const double RarestLongTime = 1e7;

    /// <summary>For a feature set that knows only three moments, and gives only the usual figures.</summary>
    public static RangeMiss? OfMoments(SystemRanges ranges, QueueSystem system) => Find(ranges, system, Traits.None);

    public static RangeMiss? WithShapes(SystemRanges ranges, QueueSystem system)
    {
        var supported =
            Traits.Questions
            | (ranges.GapShapes > ShapeFamilies.Moments ? Traits.GapShape : 0)
            | (ranges.ServiceShapes > ShapeFamilies.Moments ? Traits.ServiceShape | Traits.ServiceMatrices : 0)
            | (ranges.Patience is { Share: > 0 } ? Traits.Patience : 0)
            | (ranges.EqualPriorityShare > 0 ? Traits.Priorities : 0);
        return Find(ranges, system, supported)
            ?? (
                system.Percentiles is [.., var highest]
                    ? Outside(Percentile.ListField, highest, new(1, HighestPercentile), slack: 0)
                    : null
            );
    }

    public static RangeMiss? Find(SystemRanges ranges, QueueSystem system, Traits supported)
    {
        if (system.FindUnsupported(supported) is var (field, problem))
        {
            return new(field, $"{problem}, which the learned model does not cover");
        }

        var miss =
            Outside("the number of classes", system.Classes.Count, ranges.Classes, slack: 0)
            ?? Outside("servers", system.Servers, ranges.Servers, slack: 0)
            ?? OfBuffer(ranges, system)
            ?? OfArrivals(ranges, system.Arrivals)?.Under("arrivals")
            ?? (
                ranges.Patience is { Share: 1 } && !system.HasPatience
                    ? new("patience", "is missing, and the learned model knows only queues with one")
                    : null
            );
        Interval rates = new(double.MaxValue, 0);
        Interval means = rates;
        double leastWork = 1;
        for (int k = 0; miss is null && k < system.Classes.Count; k++)
        {
            double mean = system.Classes[k].Service.Mean;
            miss = OfClass(ranges, system.Classes[k], system.MeanService)?.Under($"classes.{k}");
            rates = new(Math.Min(rates.Low, system.Rates[k]), Math.Max(rates.High, system.Rates[k]));
            means = new(Math.Min(means.Low, mean), Math.Max(means.High, mean));
            leastWork = Math.Min(leastWork, system.Rates[k] * mean / (system.Load * system.Servers));
        }

        return miss
            ?? OfRates(ranges, rates.High / rates.Low, leastWork)
            ?? Outside(
                "serviceSpread, the ratio between the classes' mean services,",
                means.High / means.Low,
                new(1, ranges.ServiceSpread)
            )
            ?? (ranges.Profile == ClassProfile.Random ? null : OfProfile(ranges.Profile, system));
    }

    private static RangeMiss? Outside(string field, double value, Interval range, double slack = Slack) =>
        value >= range.Low * (1 - slack) && value <= range.High * (1 + slack)
            ? null
            : new(
                field,
                $"is {Show(value)}, outside the learned model's range of {Show(range.Low)} to {Show(range.High)}"
            );

    private static RangeMiss? OfRates(SystemRanges ranges, double spread, double leastWork) =>
        Outside("rateSpread, the ratio between the classes' rates,", spread, new(1, ranges.RateSpread)) is not { } miss
            ? null
        : ranges.LeastWorkShare > 0
            ? Outside("the smallest class's share of the work", leastWork, new(ranges.LeastWorkShare, 1))
        : miss;

    private static RangeMiss? OfBuffer(SystemRanges ranges, QueueSystem system) =>
        (system.Buffer, ranges.UnlimitedShare) switch
        {
            (null, 0) => new("buffer", "is unlimited, and the learned model knows only limited ones"),
            (null, _) => OfUnlimitedLoad(ranges, system),
            ({ } buffer, 1) => new("buffer", $"is {buffer}, and the learned model knows only unlimited ones"),
            ({ } buffer, _) => Outside("buffer", buffer, ranges.Buffer, slack: 0)
                ?? Outside("the load", system.Load, ranges.Load),
        };

    private static RangeMiss? OfUnlimitedLoad(SystemRanges ranges, QueueSystem system)
    {
        // Near a load of 1, a hair must be a hair of what is spare.
        double most = ranges.MostLastingLoad(system.Servers);
        double slack = Slack * (1 - most) / (1 - SystemRanges.UnlimitedLoad);
        return system.HasPatience
            ? Outside("the load", system.Load, ranges.Load)
                ?? Outside(
                    "the load of those who never leave, with no buffer limit,",
                    system.LastingLoad,
                    new(0, most),
                    slack
                )
            : Outside(
                "the load, with no buffer limit,",
                system.Load,
                ranges.Load with
                {
                    High = Math.Min(ranges.Load.High, most),
                },
                slack
            );
    }

    private static RangeMiss? OfArrivals(SystemRanges ranges, Arrivals arrivals)
    {
        if (arrivals is not MomentArrivals stream)
        {
            var scvs = ranges.ArrivalScv with
            {
                High = Math.Min(ranges.ArrivalScv.High, SystemRanges.MostShapedGapScv),
            };
            return OfFamily(arrivals.Gaps!, ranges.GapShapes) ?? Outside("scv", arrivals.Gaps!.Scv, scvs);
        }

        return OfFamily(stream.Gap, ranges.GapShapes)
            ?? OfMoments(stream.Gap, ranges.ArrivalScv, ranges.ArrivalSkewnessFactor)
            ?? Outside("lag1", stream.Lag1, ranges.Lag1)
            ?? (stream.Lag1 > 0 ? Outside("decay", stream.Decay, ranges.Decay, slack: 1e-9) : null);
    }

    private static RangeMiss? OfClass(SystemRanges ranges, QueueClass own, double meanService) =>
        OfService(ranges, own.Service)?.Under("service")
        ?? Outside("join", own.JoinProbability(0), ranges.Join)
        ?? (own.Patience is null ? null : OfPatience(ranges.Patience!, own, meanService)?.Under("patience"));

    // A model that learned tables and mixes has seen every skewness that matters.
    private static RangeMiss? OfService(SystemRanges ranges, Distribution service) =>
        OfFamily(service, ranges.ServiceShapes)
        ?? (
            service is ErlangMixture && !ranges.ServiceShapes.HasFlag(ShapeFamilies.Percentiles | ShapeFamilies.Mix)
                ? OfMoments(service, ranges.ServiceScv, ranges.ServiceSkewnessFactor)
                : Outside("scv", service.Scv, ranges.ServiceScv) ?? OfTail(service)
        );

    private static RangeMiss? OfTail(Distribution service)
    {
        double scale = service.ThirdMoment / service.SecondMoment;
        return scale * scale / service.SecondMoment <= RarestLongTime
            ? null
            : new("skewness", $"is {Show(service.Skewness)}, a heavier tail than the learned model knows");
    }

    private static RangeMiss? OfPatience(PatienceRanges ranges, QueueClass own, double meanService)
    {
        const string Mean = "mean, in mean services,";
        var patience = own.Patience!;
        return OfFamily(patience, ranges.Shapes)
            ?? Outside("scv", patience.Scv, ranges.Scv)
            ?? (
                Outside(Mean, patience.Mean / meanService, ranges.Mean) is null
                    ? null
                    : Outside(Mean, patience.Mean / own.Service.Mean, ranges.Mean)
            );
    }

    private static RangeMiss? OfFamily(Distribution distribution, ShapeFamilies known)
    {
        var family = ShapeFamily.Of(distribution);
        if (family == ShapeFamilies.None || (distribution is MixedShape mix && HoldsMatrices(mix)))
        {
            return new("s", "is given as a matrix, which the learned model does not cover");
        }

        // A table of two percentiles is a lognormal, and a gamma of a whole order is given by its moments.
        bool isKnown =
            known == ShapeFamilies.None
            || known.HasFlag(family)
            || (family == ShapeFamilies.Lognormal && known.HasFlag(ShapeFamilies.Percentiles))
            || (distribution is ErlangMixture { LongShare: 0 } && known.HasFlag(ShapeFamilies.Gamma));
        return isKnown
            ? null
            : new(
                "shape",
                $"is {ShapeFamily.NamesOf(family).First()}, and the learned model knows only: "
                    + string.Join(", ", ShapeFamily.NamesOf(known))
            );

        static bool HoldsMatrices(MixedShape mix) =>
            mix.Parts.Any(p => p.Part is PhaseType || (p.Part is MixedShape inner && HoldsMatrices(inner)));
    }

    private static RangeMiss? OfMoments(Distribution distribution, Interval scvs, Interval factors)
    {
        double usual = 2 * Math.Sqrt(distribution.Scv);
        return Outside("scv", distribution.Scv, scvs)
            ?? Outside("skewness", distribution.Skewness, new(factors.Low * usual, factors.High * usual));
    }

    // Such a model has seen only classes that change evenly from the first to the last.
    private static RangeMiss? OfProfile(ClassProfile profile, QueueSystem system)
    {
        (string Field, Func<QueueClass, double> Value)[] fields =
        [
            ("rate", c => c.Rate.GetValueOrDefault()),
            ("service.mean", c => c.Service.Mean),
            ("service.scv", c => c.Service.Scv),
            ("service.skewness", c => c.Service.IsConstant ? 1 : c.Service.Skewness / (2 * Math.Sqrt(c.Service.Scv))),
        ];
        foreach (var (field, value) in fields)
        {
            for (int k = 1; k < system.Classes.Count - 1; k++)
            {
                double expected = profile.Along(
                    value(system.Classes[0]),
                    value(system.Classes[^1]),
                    k,
                    system.Classes.Count
                );
                if (Math.Abs(value(system.Classes[k]) - expected) > ProfileSlack * expected)
                {
                    string name = profile == ClassProfile.Linear ? "linear" : "geometric";
                    return new(
                        $"classes.{k}.{field}",
                        $"is off the learned model's {name} profile from the first class to the last"
                    );
                }
            }
        }

        return null;
    }
}
