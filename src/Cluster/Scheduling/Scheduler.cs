namespace Surrogate.Cluster;

/// <summary>Subtasks to hand over: the first <paramref name="Count"/> of <paramref name="Whole"/>.</summary>
internal readonly record struct Assignment(JobRecord Job, Chunk Whole, int Count);

/// <summary>
/// Applies the strategy. Hangfire gets a chunk only when a thread is free for it. So its own order never matters, and a
/// dead worker's chunk, which it delivers only when nothing fresh waits, is not held up.
/// </summary>
internal static class Scheduler
{
    private const int LargestChunk = 1000;

    // Each chunk ends with a supervisor's turn, and turns exclude each other.
    private const double MostChunksPerSecond = 20;

    /// <summary>What a chunk should take: at least a second, of which a delivery costs a few hundredths.</summary>
    public static double ChunkSeconds(ClusterSnapshot snapshot) => Math.Max(1, snapshot.Threads / MostChunksPerSecond);

    public static IEnumerable<Assignment> Assign(ClusterSnapshot snapshot)
    {
        var chunks = snapshot.Chunks.ToLookup(chunk => chunk.Job);
        var threads = new FreeThreads(snapshot);
        List<Demand> demands = [.. snapshot.Open.Select(job => new Demand(job, chunks[job.Id]))];
        foreach (var job in snapshot.Open)
        {
            foreach (var _ in chunks[job.Id].Where(chunk => chunk.Delivery is not null && !snapshot.IsRunning(chunk)))
            {
                threads.Take(job.Run);
            }
        }

        // Of equals, MinBy gives the first, which is the earliest.
        var strategy = snapshot.Strategy;
        var seconds = ChunkSeconds(snapshot);
        while (
            demands
                .Where(demand => demand.Left > 0 && threads.Has(demand.Job.Run))
                .MinBy(demand => (strategy.RankOf(demand.Job), strategy.Shares ? demand.Held : 0))
                is { } next
        )
        {
            threads.Take(next.Job.Run);
            yield return next.Cut(SizeFor(next.Job, next.Left, threads.AllFor(next.Job.Run), seconds));
        }
    }

    // No larger than what is known of the job, and smaller towards its end, so that all threads finish together.
    private static int SizeFor(JobRecord job, int left, int threads, double seconds) =>
        (int)
            Math.Clamp(
                Math.Min(seconds / Math.Max(job.SecondsPerSubtask, 1e-6), Math.Min(job.Done, left / (2 * threads))),
                1,
                LargestChunk
            );

    /// <summary>An open job's call on the threads.</summary>
    private sealed class Demand
    {
        // The earliest subtasks are on top, since results are read in order.
        private readonly Stack<Chunk> waiting;

        public Demand(JobRecord job, IEnumerable<Chunk> chunks)
        {
            waiting = new(chunks.Where(chunk => chunk.Delivery is null).OrderByDescending(chunk => chunk.First));
            Job = job;
            Held = chunks.Count() - waiting.Count;
            Left = waiting.Sum(chunk => chunk.Count);
        }

        public JobRecord Job { get; }

        /// <summary>Its chunks that Hangfire has.</summary>
        public int Held { get; private set; }

        /// <summary>Its subtasks that Hangfire has not.</summary>
        public int Left { get; private set; }

        public Assignment Cut(int most)
        {
            var whole = waiting.Pop();
            int count = Math.Min(most, whole.Count);
            if (count < whole.Count)
            {
                waiting.Push(whole with { First = whole.First + count, Count = whole.Count - count, Tries = 0 });
            }

            Held = Held + 1;
            Left = Left - count;
            return new(Job, whole, count);
        }
    }

    /// <summary>The threads with nothing to do, pooled by what they can run.</summary>
    private sealed class FreeThreads
    {
        private readonly (string[] Runs, int All)[] pools;
        private readonly int[] free;

        public FreeThreads(ClusterSnapshot snapshot)
        {
            var busy = snapshot.Running.ToLookup(chunk => chunk.Worker);

            // Those that can run least come first, which leaves the others for what only they can run.
            var alike = snapshot
                .Workers.GroupBy(worker => string.Join(' ', worker.Runs))
                .OrderBy(pool => pool.First().Runs.Length)
                .ToArray();
            pools = [.. alike.Select(pool => (pool.First().Runs, pool.Sum(worker => worker.Threads)))];
            free = [.. alike.Select(pool => pool.Sum(worker => Math.Max(0, worker.Threads - busy[worker.Id].Count())))];
        }

        public int AllFor(string run) => pools.Where(pool => pool.Runs.Contains(run)).Sum(pool => pool.All);

        public bool Has(string run) => PoolFor(run) >= 0;

        public void Take(string run)
        {
            if (PoolFor(run) is >= 0 and int pool)
            {
                free[pool]--;
            }
        }

        private int PoolFor(string run) =>
            Enumerable.Range(0, pools.Length).FirstOrDefault(i => free[i] > 0 && pools[i].Runs.Contains(run), -1);
    }
}
