using Surrogate.Solvers;
using static Surrogate.Solvers.Require;

namespace Surrogate.Inference;

/// <summary>The first field that puts a system outside a model's ranges.</summary>
/// <param name="Field">Its path, or what it is called where it is derived.</param>
/// <param name="Problem">A clause that follows the field's name.</param>
internal sealed record RangeMiss(string Field, string Problem)
{
    private const Traits Supported = Traits.None;

    // People round: a load typed to four digits may pass 0.95 by a hair.
    private const double Slack = 1e-3;
    private const double ProfileSlack = 0.02;

    public static RangeMiss? Find(SystemRanges ranges, QueueSystem system)
    {
        if (system.FindUnsupported(Supported) is var (field, problem))
        {
            return new(field, $"{problem}, which the learned model does not cover");
        }

        var stream = (MomentArrivals)system.Arrivals;
        var miss =
            Outside("the number of classes", system.Classes.Count, ranges.Classes, slack: 0)
            ?? Outside("servers", system.Servers, ranges.Servers, slack: 0)
            ?? OfBuffer(ranges, system)
            ?? OfDistribution(stream.Gap, ranges.ArrivalScv, ranges.ArrivalSkewnessFactor)?.Under("arrivals")
            ?? Outside("arrivals.lag1", stream.Lag1, ranges.Lag1)
            ?? (stream.Lag1 > 0 ? Outside("arrivals.decay", stream.Decay, ranges.Decay, slack: 1e-9) : null);
        Interval rates = new(double.MaxValue, 0);
        Interval means = rates;
        for (int k = 0; miss is null && k < system.Classes.Count; k++)
        {
            miss = OfClass(ranges, system.Classes[k])?.Under($"classes.{k}");
            rates = new(Math.Min(rates.Low, system.Rates[k]), Math.Max(rates.High, system.Rates[k]));
            means = new(
                Math.Min(means.Low, system.Classes[k].Service.Mean),
                Math.Max(means.High, system.Classes[k].Service.Mean)
            );
        }

        return miss
            ?? Outside(
                "rateSpread, the ratio between the classes' rates,",
                rates.High / rates.Low,
                new(1, ranges.RateSpread)
            )
            ?? Outside(
                "serviceSpread, the ratio between the classes' mean services,",
                means.High / means.Low,
                new(1, ranges.ServiceSpread)
            )
            ?? (ranges.Profile == ClassProfile.Random ? null : OfProfile(ranges.Profile, system));
    }

    public override string ToString() => $"{Field} {Problem}";

    private static RangeMiss? Outside(string field, double value, Interval range, double slack = Slack) =>
        value >= range.Low * (1 - slack) && value <= range.High * (1 + slack)
            ? null
            : new(
                field,
                $"is {Show(value)}, outside the learned model's range of {Show(range.Low)} to {Show(range.High)}"
            );

    private static RangeMiss? OfBuffer(SystemRanges ranges, QueueSystem system) =>
        (system.Buffer, ranges.UnlimitedShare) switch
        {
            (null, 0) => new("buffer", "is unlimited, and the learned model knows only limited ones"),
            (null, _) => Outside("the load, with no buffer limit,", system.Load, ranges.LoadWithNoLimit),
            ({ } buffer, 1) => new("buffer", $"is {buffer}, and the learned model knows only unlimited ones"),
            ({ } buffer, _) => Outside("buffer", buffer, ranges.Buffer, slack: 0)
                ?? Outside("the load", system.Load, ranges.Load),
        };

    private static RangeMiss? OfClass(SystemRanges ranges, QueueClass own) =>
        OfDistribution((ErlangMixture)own.Service, ranges.ServiceScv, ranges.ServiceSkewnessFactor)?.Under("service")
        ?? Outside("join", own.JoinProbability(0), ranges.Join);

    private static RangeMiss? OfDistribution(ErlangMixture distribution, Interval scvs, Interval factors)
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

    private RangeMiss Under(string parent) => this with { Field = $"{parent}.{Field}" };
}
