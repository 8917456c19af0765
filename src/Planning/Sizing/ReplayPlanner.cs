using static Surrogate.Solvers.QueueField;

namespace Surrogate.Planning;

/// <summary>
/// Answers the <see cref="Planner"/>'s questions by replaying a log, so each answer is exact for that log.
/// </summary>
internal sealed class ReplayPlanner(
    RequestLog log,
    ReplayOptions queue,
    IReadOnlyList<Target> targets,
    SizeOptions options,
    CancellationToken token
)
{
    private const double Tolerance = 1e-3;

    // Loads per server to try, from idle to saturated, and beyond where a buffer sheds the excess.
    private static readonly double[] Loads = [1e-6, 0.01, 0.1, 0.3, 0.5, 0.7, 0.85, 1];
    private static readonly double[] Overloads = [1.5, 4, 100];

    /// <summary>The log as Erlang C sees it: each class's rate and mean service. Set by either question.</summary>
    public QueueSystem Averages { get; private set; } = null!;

    private double Offered => Math.Min(log.OfferedLoad, log.Count);

    private bool IsUneven => log.Classes.Count > 1 && queue.Buffer is not null;

    private double PeakOfReplica =>
        queue.Fleet.Speed is { } speed ? speed.At(speed.PeakWithin(queue.Servers)) : queue.Servers;

    public FleetSizing FewestReplicas(Outage outage)
    {
        RequireFeasible(ReplicaSizer.Goal);
        TrialCache Trials(Fleet fleet) =>
            TrialCache.Over(replicas => Replay(queue with { Fleet = fleet with { Replicas = replicas } }), targets);

        var sizer = new ReplicaSizer(targets, outage, options);
        var span = sizer.Span(queue.Fleet, 1, Offered / PeakOfReplica, IsUneven);
        var trials = Trials(queue.Fleet);
        return sizer.Conclude(
            new CountSizer(span, trials, targets, options.Show).Run(),
            span,
            queue.Fleet.Balancer == Balancer.Shared ? null : Trials(queue.Fleet with { Balancer = Balancer.Shared }),
            replicas => (QueueResult)trials.At(replicas).Result!
        );
    }

    /// <param name="confidence">
    /// The share of other stretches of the log's traffic that the count must do for; null for the log itself.
    /// </param>
    public Sizing FewestServers(double? confidence = null)
    {
        RequireFeasible(Feasibility.AnyServers);
        var fleet = queue.Fleet;
        double each = Offered / fleet.Replicas;
        var span = fleet.Speed is { } speed
            ? ThreadLimits.Span(fleet, 1, Math.Min(each, speed.At(speed.PeakWithin(Limits.Servers))) / 4)
            : new CountSpan(1, each, IsUneven);
        var trials = TrialCache.Over(ReplayWith, targets);
        var fewest = new CountSizer(span, trials, targets, options.Show).Run();
        var sizing = new Sizing(fewest, (QueueResult)fewest.Chosen.Result!)
        {
            Threads = fleet.Speed is null ? null : ThreadLimits.Find(fleet, Offered, fewest.Count, span, trials),
        };
        Planner.WarnOfCount(fewest, span, sizing.Result, targets, options);

        // Other stretches are judged by each request's wait, which in a fleet is not all of its delay.
        if (fleet.HasReplicasOrSpeed())
        {
            return sizing;
        }

        var range = new ServersRange(
            log,
            queue with
            {
                Servers = sizing.Servers,
            },
            [.. targets.Select(target => (target, target.Figure.ClassIn(Averages)))],
            token
        );
        var found = sizing.Found;
        var result = sizing.Result;
        if (confidence is { } share && range.Covering(share) is var count && count > found.Count)
        {
            found = new(
                count,
                trials.At(count - 1),
                trials.At(count),
                count < Limits.Servers ? trials.At(count + 1) : null,
                []
            );
            result = (QueueResult)found.Chosen.Result!;
        }

        foreach (string warning in range.Warnings())
        {
            result.Warn(warning);
        }

        return new(found, result)
        {
            Range = (range.Low, range.High),
            FewestForLog = confidence is null ? null : sizing.Servers,
        };
    }

    /// <summary>How much faster the same requests could arrive before a target is first missed.</summary>
    public Headroom MostLoad()
    {
        RequireFeasible(Feasibility.AnyLoad);
        if (log.Rate == 0)
        {
            throw new InputException(
                "",
                "every request arrives at the same time, so there is no rate to multiply; check --time"
            );
        }

        (double Factor, QueueResult Result)? best = null;
        bool Meets(double factor)
        {
            var result = Replay(queue with { LoadFactor = factor });
            bool meets = targets.All(target => target.IsMetBy(result));
            best = meets ? (factor, result) : best;
            return meets;
        }

        double missed = Loads
            .Concat(queue.Buffer is null ? [] : Overloads)
            .Select(load => load * queue.Fleet.Replicas * PeakOfReplica / log.OfferedLoad)
            .FirstOrDefault(factor => !Meets(factor) && best is not null);
        if (best is null || (missed == 0 && queue.Buffer is not null))
        {
            throw new InputException(
                "",
                best is null
                    ? $"no load meets {string.Join(" together with ", targets)}"
                    : "the targets hold at any load, since the excess is lost; add a target on the loss, "
                        + "such as lossProbability<0.01"
            );
        }

        while (missed > best.Value.Factor * (1 + Tolerance))
        {
            double middle = Math.Sqrt(best.Value.Factor * missed);
            missed = Meets(middle) ? missed : middle;
        }

        if (missed == 0)
        {
            best.Value.Result.Warn(
                "The log meets the targets up to the load that fills the servers, but nothing would be left to spare."
            );
        }

        return new(best.Value.Factor, best.Value.Result)
        {
            Bounds = new(best.Value.Factor, Math.Max(best.Value.Factor, missed)),
        };
    }

    private QueueResult ReplayWith(int servers) => Replay(queue with { Servers = servers });

    private QueueResult Replay(ReplayOptions how) =>
        QueueReplay.Run(log, Asking(how) with { LossLimit = options.LossLimit, Seed = options.Seed }, token).Result;

    private ReplayOptions Asking(ReplayOptions how) =>
        how with
        {
            Percentiles = [.. how.Percentiles, .. targets.SelectMany(target => target.Figure.Asks)],
        };

    // With a server for everyone, a response is its service alone.
    private void RequireFeasible(string what)
    {
        var (system, calm) = QueueReplay.Run(
            log,
            Asking(queue) with
            {
                Servers = Limits.Servers,
                Fleet = Fleet.Single,
            },
            token
        );
        system = system.With(fleet: queue.Fleet);
        Averages = log.Rate > 0 ? system.WithRatesTimes(log.Rate / system.TotalRate) : system;
        foreach (var target in targets)
        {
            if (target.Figure.Field == AbandonProbability && !system.HasPatience)
            {
                throw new InputException(
                    "",
                    $"nobody leaves in this replay, so {target} says nothing; add a patience, as in --set patience=2min"
                );
            }

            Feasibility.RequireInputs(system, target);
            bool boundsResponse = target.IsCeiling
                ? target.Figure.Field == MeanResponse || target.Figure.Key?.IsResponsePercentile == true
                : target.Figure.Field == OnTimeProbability;
            bool mayRunFaster = queue.Fleet.Speed?.Fastest > 1;
            if (boundsResponse && !mayRunFaster && !target.IsMetBy(calm) && target.Figure.ValueIn(calm) is { } best)
            {
                throw new InputException(
                    "",
                    $"no {what} can meet {target}: the log's service times alone give "
                        + $"{options.Show(target.Figure.FieldName, best)}, even if nobody waits. Relax the target, "
                        + $"or shorten the service"
                );
            }
        }
    }
}
