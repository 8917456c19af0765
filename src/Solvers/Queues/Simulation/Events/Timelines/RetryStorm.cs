using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// A queue with timeouts and retries can have a second steady state, in which every attempt waits too long and is made
/// again. A run that starts empty seldom finds it, so this looks for it from a deep backlog.
/// </summary>
internal static class RetryStorm
{
    private const int Tries = 5;
    private const int Halvings = 6;
    private const double DeepestBacklog = 1e6;

    private const string Cure = "a short buffer, a patience below the timeout, or fewer retries";

    /// <summary>Refuses a run that has gone so far into a storm that it cannot come back.</summary>
    /// <exception cref="InputException">It has.</exception>
    public static void RequireNoRunaway(QueueSystem system, int present)
    {
        var timeline = system.Timeline;
        if (
            present > 1000
            && (system.Capacity is null || !system.HasThreadLimit)
            && timeline.MeanLoad(k => system.Stays(k) ? MostAttempts(system.Classes[k]) : 0) >= 1
            && present > 20 * timeline.Stages.Max(stage => Timely(system, stage))
            && present > 2 * timeline.Requests
        )
        {
            throw new InputException(
                "",
                "the queue is unstable: in the simulation its attempts began to time out, and their retries then made "
                    + $"it grow without end. Use more servers, {Cure}"
            )
            {
                IsInstability = true,
            };
        }
    }

    /// <summary>Null if the queue recovers from any backlog.</summary>
    public static string? Warning(QueueSystem system, ulong seed, CancellationToken cancellation)
    {
        var speed = system.Fleet.Speed;
        var stages = system.Timeline.Stages;
        var stage = system.Timeline.Repeats
            ? stages.Where(each => each.Servers > 0).MinBy(each => each.Work(_ => 1) / each.FullSpeed(speed))!
            : stages[^1];
        if (
            stage.Work(_ => 1) >= stage.FullSpeed(speed)
            || stage.Work(k => MostAttempts(system.Classes[k])) < stage.FullSpeed(speed)
        )
        {
            return null;
        }

        double places = system.HasThreadLimit
            ? stage.Replicas * (stage.Servers + (double?)system.Buffer) ?? double.MaxValue
            : double.MaxValue;
        double wanted = Math.Min(places, 4 * Timely(system, stage) + 50);
        if (wanted > DeepestBacklog)
        {
            return "Retries can bring more work than the servers can do, and the queue is too large to "
                + "test for a retry storm.";
        }

        if (Recovers(wanted))
        {
            return null;
        }

        double safe = 1;
        double fatal = wanted;
        for (int step = 0; step < Halvings; step++)
        {
            double middle = step == 0 ? fatal / 8 : (safe + fatal) / 2;
            (safe, fatal) = Recovers(middle) ? (middle, fatal) : (safe, middle);
        }

        return $"A retry storm is possible. From a backlog of about {Show(Math.Ceiling(fatal))} "
            + "requests the queue does not recover: "
            + "attempts time out, the servers still work on them, and the retries keep it overloaded. "
            + (system.Timeline.Repeats ? "These figures hold only until such a backlog comes. " : "")
            + $"To cure it, use {Cure}.";

        bool Recovers(double backlog)
        {
            var queue = WithBacklog(system, stage, backlog);
            var buckets = TimelineSimulator.Layout(queue);
            double longest = system.Classes.Max(c => c.Timeout + (c.Backoff?.Mean ?? 0) ?? 0);
            int recovered = 0;
            for (int tried = 0; tried < Tries && Math.Max(recovered, tried - recovered) <= Tries / 2; tried++)
            {
                var run = new TimelineRun(queue, buckets, ScalarRandom.Substream(seed, tried), cancellation)
                {
                    MostAttempts = 20 * wanted + 20 * longest * stage.Rate + 5000,
                    EarliestDrain = 2 * longest,
                };
                bool drained = run.Pass(new(1, queue.Classes.Count, buckets.Count));
                recovered += drained || run.Present < backlog / 2 ? 1 : 0;
            }

            return recovered > Tries / 2;
        }
    }

    private static double MostAttempts(QueueClass own) => own.Timeout is null ? 1 : own.Retries + 1;

    // About how many can be present with the last of them still answered in time.
    private static double Timely(QueueSystem system, Stage stage) =>
        stage.Rate == 0
            ? 0
            : stage.PeakSpeed(system.Fleet.Speed)
                * (1 + system.Classes.Max(c => c.Timeout ?? 0) * stage.Rate / stage.Work(_ => 1));

    private static QueueSystem WithBacklog(QueueSystem system, Stage stage, double backlog)
    {
        int busiest = Array.IndexOf(stage.Rates, stage.Rates.Max());
        int[] counts = [.. stage.Rates.Select(rate => (int)(backlog * rate / stage.Rate))];
        counts[busiest] = Math.Max(1, counts[busiest]);
        return system.During(stage, counts);
    }
}
