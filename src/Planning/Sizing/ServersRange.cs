namespace Surrogate.Planning;

/// <summary>The servers that other stretches of a log's traffic, each as long as the log, would need.</summary>
internal sealed class ServersRange
{
    private const double Upper = 0.975;
    private const int FewestRequests = 200;
    private const double WidestUseful = 3;
    private const double StepGrowth = 1.3;

    // Counts are whole, so a small change in the need can add or save a server. Rounding leans outward by this much.
    private const double Outward = 0.25;

    private readonly RequestLog log;
    private readonly ReplayOptions queue;
    private readonly IReadOnlyList<(Target Target, int? Class)> targets;
    private readonly CancellationToken token;
    private readonly BlockBootstrap bootstrap;

    // The logarithm of the count that each resample needs; infinite where none will do.
    private readonly double[] needed;

    // The logarithm of the servers that each keeps busy.
    private readonly double[] busy;

    /// <param name="log">The requests.</param>
    /// <param name="queue">With the fewest servers that meet the targets in the log itself.</param>
    /// <param name="targets">Each with the position of its class, if it names one.</param>
    /// <param name="token">Stops the replays.</param>
    public ServersRange(
        RequestLog log,
        ReplayOptions queue,
        IReadOnlyList<(Target Target, int? Class)> targets,
        CancellationToken token
    )
    {
        this.log = log;
        this.queue = queue;
        this.targets = targets;
        this.token = token;
        var replay = new ResampledReplay(log, queue, null, token);
        bootstrap = replay.Bootstrap;
        bool[] met = Meets(replay, queue.Servers);
        needed = Array.ConvertAll(met, isMet => isMet ? 0 : double.PositiveInfinity);
        Walk(met, replay, direction: -1);
        Walk(met, replay, direction: 1);
        busy = Array.ConvertAll(replay.Means(QueueField.MeanBusy, null), Math.Log);
        double factor = Factor(Upper);
        Low = Count(queue.Servers / factor - Outward);
        High = Count(queue.Servers * factor + Outward);
    }

    public int Low { get; }

    public int High { get; }

    /// <summary>Why the log is too short to tell; null if it is not.</summary>
    public string? Doubt =>
        log.Count < FewestRequests ? $"it has fewer than {FewestRequests} requests"
        : log.Rate == 0 ? "all its requests arrive at once"
        : bootstrap.Blocks == BlockBootstrap.FewestBlocks ? "its busy and quiet spells last for much of it"
        : High > WidestUseful * Low ? "the count rests on a few bursts"
        : null;

    public IEnumerable<string> Warnings()
    {
        if (Doubt is { } doubt)
        {
            yield return $"The log is too short to tell what other stretches of its traffic would need, since {doubt}. "
                + "The range is a rough guide; a longer log would give a better one.";
        }

        double unreachable = (double)needed.Count(double.IsInfinity) / needed.Length;
        if (unreachable > 1 - Upper)
        {
            yield return $"In about {100 * unreachable:0}% of other stretches the services alone would miss a target, "
                + "with any number of servers. The range leaves those out.";
        }
    }

    /// <summary>A count that does for this share of stretches, from 0.5 to below 1.</summary>
    public int Covering(double share) => Count(queue.Servers * Factor(share) + Outward);

    private static int Count(double servers) => (int)Math.Clamp(Math.Round(servers), 1, Limits.Servers);

    // A resample keeps the replay's waits, so it misses what a higher load would add to a backlog that never clears.
    // The count is therefore taken to vary at least as the load does, and the more so the busier the servers are.
    private double Factor(double share)
    {
        double utilization = Math.Min(1, log.OfferedLoad / queue.Servers);
        return 1 + Math.Max(bootstrap.Reach(needed, share), Math.Sqrt(utilization) * bootstrap.Reach(busy, share));
    }

    // Moves away from the log's own count in growing steps, until every resample on that side has changed its verdict.
    private void Walk(bool[] met, ResampledReplay replay, int direction)
    {
        List<int> open = [.. Enumerable.Range(0, met.Length).Where(resample => met[resample] == direction < 0)];
        bool boundsBusyTime = targets.Any(each => each.Target.Figure.Key is null);
        int count = queue.Servers;
        for (double step = Math.Max(1, count / 200.0); open.Count > 0; step *= StepGrowth)
        {
            int next = (int)Math.Clamp(count + direction * Math.Floor(step), 1, Limits.Servers);
            bool moreCannotHelp = direction > 0 && !boundsBusyTime && replay.HasNoWaits;
            if (next == count || moreCannotHelp)
            {
                return;
            }

            replay = new(log, queue with { Servers = next }, bootstrap, token);
            bool[] meets = Meets(replay, next);
            foreach (int resample in open.Where(resample => meets[resample] != met[resample]))
            {
                needed[resample] = Math.Log((count + next + 1) / 2.0);
            }

            open.RemoveAll(resample => meets[resample] != met[resample]);
            count = next;
        }
    }

    private bool[] Meets(ResampledReplay replay, int servers)
    {
        bool[][] verdicts = [.. targets.Select(each => Meets(replay, each.Target, each.Class, servers))];
        return [.. bootstrap.Resamples.Select((_, resample) => verdicts.All(verdict => verdict[resample]))];
    }

    // A resample with no requests of a class has no figure for it, and misses no target on it.
    private static bool[] Meets(ResampledReplay resampled, Target target, int? k, double servers)
    {
        if (target.Figure.Key is { Level: { } level } key)
        {
            // A percentile is within a limit where at least its share of the times are.
            double[] shares = resampled.Shares(
                key.IsWaitPercentile,
                time => target.Allows(time) == target.IsCeiling,
                k
            );
            return Array.ConvertAll(shares, share => double.IsNaN(share) || share >= level == target.IsCeiling);
        }

        double[] figures = resampled.Means(target.Figure.Field ?? QueueField.MeanBusy, k);
        double unit = target.Figure.Key is null ? servers : 1;
        return Array.ConvertAll(figures, figure => double.IsNaN(figure) || target.Allows(figure / unit));
    }
}
