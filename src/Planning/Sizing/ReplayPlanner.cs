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

    /// <param name="confidence">
    /// The share of other stretches of the log's traffic that the count must do for; null for the log itself.
    /// </param>
    public Sizing FewestServers(double? confidence = null)
    {
        RequireFeasible("number of servers");
        var span = new CountSpan(
            1,
            Math.Min(log.OfferedLoad, log.Count),
            Uneven: log.Classes.Count > 1 && queue.Buffer is not null
        );
        var sizing = Planner.FewestServers(ReplayWith, targets, span, options);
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
            var trials = TrialCache.Over(ReplayWith, targets);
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
        RequireFeasible("load");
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
            .Select(load => load * queue.Servers / log.OfferedLoad)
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
        QueueReplay.Run(log, Asking(how) with { LossLimit = options.LossLimit }, token).Result;

    private ReplayOptions Asking(ReplayOptions how) =>
        how with
        {
            Percentiles = [.. how.Percentiles, .. targets.SelectMany(target => target.Figure.Asks)],
        };

    // With a server for everyone, a response is its service alone.
    private void RequireFeasible(string what)
    {
        var (system, calm) = QueueReplay.Run(log, Asking(queue) with { Servers = Limits.Servers }, token);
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
            bool boundsResponse =
                (target.Figure.Field, target.IsCeiling)
                is
                    (MeanResponse or P50Response or P95Response or P99Response, true)
                    or
                    (OnTimeProbability, false);
            if (boundsResponse && !target.IsMetBy(calm) && target.Figure.ValueIn(calm) is { } best)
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
