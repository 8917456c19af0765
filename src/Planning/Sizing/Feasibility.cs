using static Surrogate.Solvers.QueueField;

namespace Surrogate.Planning;

/// <summary>What follows from a system's distributions and rates alone, before anything is solved.</summary>
internal static class Feasibility
{
    public const string AnyLoad = "load";
    public const string AnyServers = "number of servers";

    /// <summary>Refuses a target on a figure that the system does not ask for.</summary>
    public static void RequireInputs(QueueSystem system, Target target)
    {
        (string, string)? lacking = target.Figure.Field switch
        {
            ServiceLevel when system.WaitLimit is null => ("waitLimit", "the wait that still counts as prompt"),
            OnTimeProbability when system.ResponseLimit is null => (
                "responseLimit",
                "the response that still counts as on time"
            ),
            AbandonProbability when !system.HasPatience => ("patience", "how long a customer waits before leaving"),
            _ => null,
        };
        if (lacking is var (field, meaning))
        {
            throw new InputException(field, $"it is missing, and the target {target} needs it; give {meaning}");
        }
    }

    /// <summary>Refuses a target that no <paramref name="goal"/> can meet, such as <see cref="AnyLoad"/>.</summary>
    /// <exception cref="InputException">It says why.</exception>
    public static void Check(QueueSystem system, Target target, string goal, ShowFigure show)
    {
        RequireInputs(system, target);
        if (
            Bound(system, target, goal) is var (best, reached, why)
            && !(target.Allows(best) && (reached || Math.Abs(target.Limit - best) > 1e-12 * best))
        )
        {
            string cause = string.Format(
                System.Globalization.CultureInfo.InvariantCulture,
                why,
                show(target.Figure.FieldName, best)
            );
            throw new InputException("", $"no {goal} can meet {target}: {cause}");
        }
    }

    /// <summary>
    /// Where to look for a count: the queue must be stable, and the servers able to carry the work that has to be done.
    /// </summary>
    public static CountSpan Span(QueueSystem system, IReadOnlyList<Target> targets)
    {
        int replicas = system.Fleet.Replicas;
        double work = Math.Max(system.Offered() / Limits.Load * 1.001, LeastWork(system, targets) / replicas);
        if (system.Fleet.Speed is { } speed)
        {
            return ThreadSpan(system, speed, work);
        }

        int unstable = (int)Math.Clamp(Math.Ceiling(work * (1 - 1e-9)), 1, Limits.Servers) - 1;
        int stable = Limits.Servers;
        if (work > Limits.Servers || !system.WithServers(stable).IsStable)
        {
            throw new InputException(
                "",
                $"the arrivals would keep {Require.Show(system.Offered())} servers busy, so the targets need "
                    + $"more than the limit of {Limits.Servers}; check the units of the rates and the service times"
            );
        }

        stable = CountSearch.Bisect(unstable, stable, servers => system.WithServers(servers).IsStable);
        return new(stable, system.Offered() / replicas, IsUneven(system));
    }

    /// <summary>As <see cref="Span"/>, for the replicas that an outage leaves.</summary>
    public static CountSpan ReplicaSpan(QueueSystem system, IReadOnlyList<Target> targets, ReplicaSizer sizer)
    {
        double capacity = system.PeakSpeed / system.Fleet.Replicas;
        double needed = LeastWork(system, targets) / capacity;
        var span = sizer.Span(system.Fleet, 1, system.Offered() / capacity, IsUneven(system));
        var largest = system.WithReplicas(span.Most);
        if (!largest.IsStable && largest.PeakSpeed > system.Offered())
        {
            throw Instability.Error(largest);
        }

        if (needed > span.Most || !largest.IsStable)
        {
            throw new InputException(
                "",
                $"the arrivals would keep {Require.Show(span.Offered)} replicas busy, so the targets need "
                    + $"more than the limit of {Limits.Replicas}; check the units of the rates and the service times"
            );
        }

        int tooFew = (int)Math.Max(1, Math.Ceiling(needed * (1 - 1e-9))) - 1;
        return span with
        {
            Least = CountSearch.Bisect(tooFew, span.Most, count => system.WithReplicas(count).IsStable),
        };
    }

    // Threads add speed only up to its peak. Beyond it they take speed away, until the queue may be unstable again.
    private static CountSpan ThreadSpan(QueueSystem system, SharedSpeed speed, double work)
    {
        int peak = speed.PeakWithin(Fleet.NoThreadLimit - 1);
        var fastest = system.WithServers(peak);
        fastest.RequireStable();
        if (speed.At(peak) < work * (1 - 1e-9))
        {
            throw new InputException(
                "",
                $"no number of servers can meet the targets: they need a speed of {Require.Show(work)} from each "
                    + $"replica, which has {Require.Show(speed.At(peak))} at most. Add replicas"
            );
        }

        int enough = Enumerable.Range(1, peak).First(threads => speed.At(threads) >= work * (1 - 1e-9));
        int least = CountSearch.First(enough, peak, threads => system.WithServers(threads).IsStable).Count;
        double each = system.Offered() / system.Fleet.Replicas;
        return ThreadLimits.Span(system.Fleet, least, system.CanLose() ? Math.Min(each, speed.At(peak)) / 4 : each);
    }

    private static bool IsUneven(QueueSystem system) => system.Classes.Count > 1 && system.CanLose();

    private static double LeastWork(QueueSystem system, IReadOnlyList<Target> targets) =>
        targets.Max(target => LeastWork(system, target));

    private static double LeastWork(QueueSystem system, Target target)
    {
        if (target.Figure == Figure.Utilization)
        {
            return target.IsCeiling && !system.CanLose() ? system.Offered() / target.Limit : 0;
        }

        int? k = target.Figure.ClassIn(system);
        double rate = k is null ? system.TotalRate : system.Rates[k.Value];
        double served = (target.Figure.Field, target.IsCeiling) switch
        {
            (LossProbability, true) => 1 - target.Limit,
            (ServiceLevel, false) => target.Limit,
            (AbandonProbability, true) when system.Buffer is null && system.Classes.All(c => c.AlwaysJoins) => 1
                - target.Limit,
            (Throughput, false) => target.Limit / rate,
            _ => 0,
        };
        return AllFareAlike(system) ? served * system.Offered()
            : k is { } index ? served * rate * system.Classes[index].Service.Mean
            : Math.Max(
                served * rate * system.Classes.Min(c => c.Service.Mean),
                system.Offered() - (1 - served) * rate * system.Classes.Max(c => c.Service.Mean)
            );
    }

    // Whether every class loses the same share, so that those served are the same mix as those who arrive.
    private static bool AllFareAlike(QueueSystem system) =>
        !system.CanLose()
        || system.Classes.Count == 1
        || (system.LosesOnlyWhenFull() && system.DrawsClassesIndependently);

    // The best that a figure can be, whether it can be exactly that, and a sentence with a place for it.
    private static (double Best, bool Reached, string Why)? Bound(QueueSystem system, Target target, string goal)
    {
        const string Chance =
            "by chance some requests always find every server busy, so it only comes near {0}. Allow a little room";
        const string Service =
            "the service alone takes {0} by that measure, even if nobody waits. Relax the target, "
            + "or shorten the service";
        int? k = target.Figure.ClassIn(system);

        // With even arrivals and a longest service, enough servers leave nobody waiting. A shape may have a longest.
        bool clockwork =
            system.Streams is [{ Arrivals.Gaps.IsConstant: true }]
            && system.Classes.All(c => c.Service.IsConstant || c.Service.IsShape);
        bool startsAll = goal != AnyServers && !system.HasThreadLimit;
        double fastest = system.Fleet.Speed?.Fastest ?? 1;
        bool neverWaits =
            clockwork || startsAll || system.Capacity == 0 || (k is { } own && system.Classes[own].Join is [0]);
        bool neverLost =
            clockwork
            || startsAll
            || (system.Buffer is null && (k is { } one ? system.Classes[one].WaitsItOut() : !system.CanLose()));
        return (target.Figure.Field, target.IsCeiling) switch
        {
            (MeanResponse, true) => (
                ServiceFloor(system, k, null) / fastest,
                neverWaits || (k is null && !AllFareAlike(system)),
                Service
            ),
            (_, true) when target.Figure.Key is { IsResponsePercentile: true } key => (
                ServiceFloor(system, k, key.Level) / fastest,
                true,
                Service
            ),
            (MeanWait or WaitProbability or MeanInQueue, true) when !neverWaits => (0, false, Chance),
            (LossProbability, true) when !neverLost => (0, false, Chance),
            (AbandonProbability, true)
                when !neverWaits && (k is null || system.Classes[k.Value].Patience is not null) => (0, false, Chance),
            (ServiceLevel, false) when !clockwork && !startsAll => (1, false, Chance),
            (OnTimeProbability, false) => (
                ServiceWithin(system, k, system.ResponseLimit!.Value * fastest),
                true,
                "even if nobody waits, only {0} of services end within the responseLimit. Relax the target, "
                    + "or shorten the service"
            ),
            (Throughput, false) when goal != AnyLoad => (
                k is { } index ? system.Rates[index] : system.TotalRate,
                neverLost,
                "only {0} arrive, and no more than that can be served"
            ),
            (_, true) when target.Figure.Key is null => (0, false, "the utilization is always above {0}"),
            (_, true) => (0, true, "it cannot be below {0}"),
            (_, false) when target.Figure.IsShare => (1, true, "it cannot be above {0}"),
            _ => null,
        };
    }

    // The mean of the service, or its quantile at a level.
    private static double ServiceFloor(QueueSystem system, int? k, double? level)
    {
        double Of(QueueClass own) => level is { } share ? own.Service.Quantile(share) : own.Service.Mean;
        return k is not null || system.Classes.Count == 1 ? Of(system.Classes[k ?? 0])
            : !AllFareAlike(system) ? system.Classes.Min(Of)
            : level is { } share
                ? Roots.Quantile(time => ServiceCdf(system, time), share, system.MeanService) * (1 - 1e-12)
            : system.MeanService;
    }

    private static double ServiceWithin(QueueSystem system, int? k, double time) =>
        k is { } index ? system.Classes[index].Service.Cdf(time)
        : AllFareAlike(system) ? ServiceCdf(system, time)
        : system.Classes.Max(c => c.Service.Cdf(time));

    private static double ServiceCdf(QueueSystem system, double time) =>
        system.Classes.Select((c, k) => system.Rates[k] * c.Service.Cdf(time)).Sum() / system.TotalRate;
}
