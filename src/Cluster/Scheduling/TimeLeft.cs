namespace Surrogate.Cluster;

/// <summary>
/// Sokolov's time for p subtasks on n threads with m cores is p·t0/min(n, m). A subtask then takes t = t0·max(1, n/m)
/// by the clock, so that time is p·t/n. We measure t, which also holds for subtasks that wait and need no core.
/// </summary>
internal static class TimeLeft
{
    /// <summary>Null where no worker can run the job, or nothing tells yet how long some of the work takes.</summary>
    public static double? Of(JobRecord job, ClusterSnapshot snapshot, IReadOnlyDictionary<string, double> usualSeconds)
    {
        double? Each(JobRecord one) =>
            one.Done > 0 ? one.Seconds / one.Done
            : usualSeconds.TryGetValue(one.Run, out double usual) ? usual
            : null;

        int threads = snapshot.ThreadsFor(job.Run);
        int left = job.Total - job.Done;
        if (threads == 0 || Each(job) is not { } each)
        {
            return null;
        }

        var strategy = snapshot.Strategy;
        HashSet<string> rivals =
        [
            .. snapshot.Workers.Where(worker => worker.Runs.Contains(job.Run)).SelectMany(worker => worker.Runs),
        ];
        double ahead = 0;
        int earlierEquals = 0;
        bool isEarlier = true;
        foreach (var other in snapshot.Open.Where(other => rivals.Contains(other.Run)))
        {
            isEarlier &= other.Id != job.Id;
            int order = strategy.RankOf(other).CompareTo(strategy.RankOf(job));
            if (
                other.Id == job.Id
                || order > 0
                || (order == 0 && !isEarlier && (!strategy.Shares || earlierEquals + 1 >= threads))
            )
            {
                continue;
            }

            if (Each(other) * (other.Total - other.Done) is not { } work)
            {
                return null;
            }

            // An equal that shares the threads gets as much time as this job. With one thread there is nothing to
            // share.
            ahead += order == 0 && strategy.Shares && threads > 1 ? Math.Min(work, left * each) : work;
            earlierEquals += order == 0 && isEarlier ? 1 : 0;
        }

        return Math.Round(ahead / threads + left * each / Math.Min(threads, left), 3);
    }
}
