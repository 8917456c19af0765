using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>One thing that a queue's input leaves unsaid, and a likely way for it to be otherwise.</summary>
/// <param name="Statement">Such as "random arrivals".</param>
/// <param name="Instead">What follows "with", such as "arrivals in bursts"; null where no other case is tried.</param>
/// <param name="Change">Gives the queue in that case.</param>
internal sealed record QueueAssumption(
    string Statement,
    string? Instead = null,
    Func<QueueSystem, QueueSystem>? Change = null
)
{
    private const double HigherScv = 2;
    private const double HigherLoad = 1.1;

    /// <summary>How many equal groups the servers form in the other case, each with its share of the traffic.</summary>
    public int Groups { get; private init; } = 1;

    /// <summary>Whether every class of a queue gives its service by percentiles, and with no mean.</summary>
    public static bool InfersMeans(Node root) =>
        (root["classes"]?.Children ?? [root]).All(own =>
            own["service"] is { Kind: NodeKind.Map } service
            && (service["mean"] ?? service["rate"]) is null
            && service.Children.Any(part => PercentileReader.Percent(part.Key!) is not null)
        );

    public static IEnumerable<QueueAssumption> Of(QueueSystem system, Phrases phrases, bool isReplay, bool infersMeans)
    {
        var nouns = phrases.Nouns;
        string requests = $"{nouns.Request}s";
        bool isOneLine = system.Fleet.Replicas == 1 && system.Fleet.Speed is null && system.Servers > 1;
        if (isReplay)
        {
            yield return new("traffic like the log's");
        }
        else
        {
            if (system.Arrivals.IsPoisson && !system.Has(Traits.OwnArrivals))
            {
                yield return new("random arrivals", $"{requests} in bursts (arrivals.scv=2)", InBursts);
            }

            if (infersMeans && system.TotalRate > 0)
            {
                string mean = Figures.Time(system.MeanService, null, phrases.Unit);
                yield return new(
                    $"a mean service time of {mean} to suit the percentiles",
                    "lognormal times of the same p50 and p99",
                    system.Classes.Any(own => own.Service.IsShape || own.Service.IsConstant) ? null : Lognormal
                );
            }
            else if (system.Classes.Any(own => own.Service.IsExponential))
            {
                yield return new("exponential service times", "more varied service times (service.scv=2)", MoreVaried);
            }
        }

        if (isOneLine)
        {
            yield return new("one shared line", $"two lines, each with half the {nouns.Server}s", same => same)
            {
                Groups = 2,
            };
        }

        if (nouns == Nouns.CallCentre && !system.HasPatience)
        {
            yield return new("callers who never hang up", "callers who hang up (patience = service)", Impatient);
        }

        if (nouns != Nouns.CallCentre && system.Fleet.Speed is null && system.Servers > 1)
        {
            yield return new("servers that do not slow each other down");
        }

        if (!isReplay)
        {
            yield return new(
                Assumptions.SteadyLoad + (system.Periods.Count > 0 ? " within each period" : ""),
                $"10% more {requests}",
                given => given.WithRatesTimes(HigherLoad)
            );
        }
    }

    /// <summary>
    /// The queue in the other case. Of groups that cannot be equal, it is the smallest, which fares worst.
    /// </summary>
    public QueueSystem Apply(QueueSystem system) =>
        Change!(Part(system, Math.Floor((double)system.Servers / Groups) / system.Servers));

    /// <summary>As <see cref="Apply"/>, with equal shares of the traffic, for a search that sets the servers.</summary>
    public QueueSystem ApplyEvenly(QueueSystem system) => Change!(Part(system, 1.0 / Groups));

    private static QueueSystem Part(QueueSystem system, double share) =>
        system
            .WithRatesTimes(share)
            .With((int)Math.Round(system.Servers * share), buffer: (int?)(system.Buffer * share));

    private static QueueSystem InBursts(QueueSystem system) => system.With(arrivals: Arrivals.FromMoments(HigherScv));

    private static QueueSystem MoreVaried(QueueSystem system) =>
        system.With(
            classes:
            [
                .. system.Classes.Select(own =>
                    own.Service.IsExponential
                        ? own.Copy(
                            own.Rate,
                            Distribution.FromMoments(own.Service.Mean, HigherScv),
                            own.Arrivals,
                            own.Priority
                        )
                        : own
                ),
            ]
        );

    private static QueueSystem Lognormal(QueueSystem system)
    {
        static Distribution Through(Distribution given) =>
            Distribution.FromTable(
                new Dictionary<double, double> { [50] = given.Quantile(0.5), [99] = given.Quantile(0.99) }
            );

        return system.With(
            classes:
            [
                .. system.Classes.Select(own => own.Copy(own.Rate, Through(own.Service), own.Arrivals, own.Priority)),
            ]
        );
    }

    private static QueueSystem Impatient(QueueSystem system) =>
        system.With(
            classes: [.. system.Classes.Select(own => own.WithPatience(Distribution.Exponential(own.Service.Mean)))]
        );
}
