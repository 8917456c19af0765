using Hangfire;
using Hangfire.InMemory;

namespace Surrogate.Cluster;

/// <summary>The jobs of a server that has no database. The oldest that have ended make room for new ones.</summary>
internal sealed class MemoryStore(Strategy strategy) : JobStore
{
    public const int MostBytes = 500_000_000;

    // What a result is taken to need until it is there.
    private const int ResultBytes = 2000;

    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, Entry> jobs = [];
    private readonly Dictionary<Guid, Chunk> chunks = [];
    private readonly Dictionary<(string, string, int), Tally> tallies = [];
    private readonly Lazy<InMemoryStorage> engine = new(() => HangfireSetup.Prepare(new InMemoryStorage()));

    public override JobStorage HangfireStorage => engine.Value;

    public override string Add(string id, long owner, JobRequest request)
    {
        var job = new JobRecord
        {
            Id = id,
            Owner = owner,
            Name = request.Name,
            Run = request.Run,
            Priority = request.Priority,
            Total = request.Subtasks.Count,
            Submitted = DateTime.UtcNow,
        };
        var entry = new Entry(job, request)
        {
            Bytes = request.Subtasks.Sum(subtask => 2L * subtask.Length + ResultBytes),
        };
        lock (gate)
        {
            if (
                request.Key is not null
                && jobs.Values.FirstOrDefault(each => (each.Job.Owner, each.Request.Key) == (owner, request.Key))
                    is { } same
            )
            {
                return same.Job.Id;
            }

            MakeRoom(entry.Bytes);
            jobs.Add(id, entry);
            Put(new() { Job = id, Count = job.Total });
            return id;
        }
    }

    public override JobRecord? Find(long owner, string id) =>
        Locked(() => jobs.GetValueOrDefault(id)?.Job is { } job && job.Owner == owner ? job : null);

    public override IReadOnlyList<JobRecord> List(long owner, int most) =>
        Locked(() =>
            jobs
                .Values.Select(entry => entry.Job)
                .Where(job => job.Owner == owner)
                .Reverse()
                .OrderBy(job => job.Ended is not null)
                .Take(most)
                .ToArray()
        );

    public override IReadOnlyList<string?> ReadResults(JobRecord job, int first, int most) =>
        Locked(() =>
        {
            int bytes = 0;
            int last = 0;
            return (jobs.GetValueOrDefault(job.Id)?.Results ?? [])
                .Skip(first)
                .Take(most)
                .TakeWhile(line =>
                {
                    bytes = bytes + last;
                    last = line?.Length ?? 0;
                    return bytes < PageBytes;
                })
                .ToArray();
        });

    public override void Cancel(string id) =>
        Locked(() =>
            jobs.GetValueOrDefault(id) is { Job.Ended: null } entry
                ? entry.Job = entry.Job with { Ended = DateTime.UtcNow }
                : null
        );

    public override void Delete(string id) => Locked(() => jobs.Remove(id));

    public override ClusterSnapshot ReadSnapshot()
    {
        LiveWorker[] workers = !engine.IsValueCreated
            ? []
            :
            [
                .. HangfireStorage
                    .GetMonitoringApi()
                    .Servers()
                    .Select(server => new LiveWorker
                    {
                        Id = server.Name,
                        Threads = server.WorkersCount,
                        Runs = [.. server.Queues],
                    }),
            ];
        return Locked(() =>
            new ClusterSnapshot(
                strategy,
                [.. jobs.Values.Select(entry => entry.Job).Where(job => job.Ended is null)],
                [.. chunks.Values],
                workers
            )
        );
    }

    public override IReadOnlyList<Tally> ReadTallies() => Locked(() => tallies.Values.ToArray());

    public override int Exclusively(Func<int> turn) => Locked(turn);

    public override void Split(Chunk whole, Chunk head)
    {
        lock (gate)
        {
            Put(head);
            Put(Rest(whole, head.Count) with { Id = whole.Id });
        }
    }

    public override IReadOnlyList<Chunk> ChunksOfEndedJobs() =>
        Locked(() => chunks.Values.Where(chunk => OpenJobOf(chunk) is null).ToArray());

    public override void Drop(Chunk chunk) => Locked(() => chunks.Remove(chunk.Id));

    // Here Hangfire loses nothing, and it retries for longer than a subtask is tried.
    public override int TakeBackUndelivered() => 0;

    public override Work? Begin(Guid chunk, string worker)
    {
        lock (gate)
        {
            if (chunks.GetValueOrDefault(chunk) is not { } found || OpenJobOf(found) is not { } entry)
            {
                return null;
            }

            entry.Job = entry.Job with { Started = entry.Job.Started ?? DateTime.UtcNow };
            Put(found with { Tries = found.Tries + 1, Turn = found.Turn + 1, Worker = worker });
            return new(
                chunks[chunk],
                entry.Job.Run,
                entry.Request.Options,
                [.. entry.Request.Subtasks.Skip(found.First).Take(found.Count)]
            );
        }
    }

    public override bool Record(Work work, IReadOnlyList<Outcome> outcomes, int keep)
    {
        lock (gate)
        {
            var chunk = work.Chunk;
            if (chunks.GetValueOrDefault(chunk.Id) != chunk || OpenJobOf(chunk) is not { } entry)
            {
                return false;
            }

            Put(Kept(chunk, outcomes.Count, keep));
            Put(Rest(chunk, outcomes.Count + keep));
            if (outcomes.Count > 0)
            {
                entry.Store(chunk.First, outcomes);
                Count(Tally.Of(work.Run, outcomes));
                if ((entry.Job.Ended - entry.Job.Submitted)?.TotalSeconds is { } response)
                {
                    Count([new(Tally.Job, work.Run, Tally.BucketOf(response), 1, response)]);
                }
            }

            return true;
        }
    }

    public override void Dispose()
    {
        if (engine.IsValueCreated)
        {
            engine.Value.Dispose();
        }
    }

    private T Locked<T>(Func<T> use)
    {
        lock (gate)
        {
            return use();
        }
    }

    private Entry? OpenJobOf(Chunk chunk) =>
        jobs.GetValueOrDefault(chunk.Job) is { Job.Ended: null } entry ? entry : null;

    private void Put(Chunk chunk)
    {
        chunks.Remove(chunk.Id);
        if (chunk.Count > 0)
        {
            chunks.Add(chunk.Id, chunk);
        }
    }

    private void Count(IEnumerable<Tally> more)
    {
        foreach (var tally in more)
        {
            var key = (tally.Measure, tally.Run, tally.Bucket);
            var before = tallies.GetValueOrDefault(key);
            tallies[key] = tally with
            {
                Count = tally.Count + (before?.Count ?? 0),
                Seconds = tally.Seconds + (before?.Seconds ?? 0),
            };
        }
    }

    private void MakeRoom(long bytes)
    {
        var open = jobs.Values.Where(entry => entry.Job.Ended is null).ToArray();
        if (open.Length >= JobLimits.OpenJobs)
        {
            throw JobLimits.TooManyOpen();
        }

        if (bytes + open.Sum(entry => entry.Bytes) > MostBytes)
        {
            throw new JobLimitException(
                $"the open jobs would pass the limit of {MostBytes / 1_000_000} MB, or some 200,000 subtasks, "
                    + "that a server holds in memory; send fewer at a time, or serve with --database"
            );
        }

        long excess = bytes + jobs.Values.Sum(entry => entry.Bytes) - MostBytes;
        foreach (var old in jobs.Values.Except(open).ToArray().TakeWhile(_ => excess > 0))
        {
            jobs.Remove(old.Job.Id);
            excess -= old.Bytes;
        }
    }

    private sealed class Entry(JobRecord job, JobRequest request)
    {
        public JobRecord Job { get; set; } = job;

        public JobRequest Request => request;

        public string?[] Results { get; } = new string?[job.Total];

        public long Bytes { get; set; }

        public void Store(int first, IReadOnlyList<Outcome> outcomes)
        {
            foreach (var (i, outcome) in outcomes.Index())
            {
                Results[first + i] = outcome.Line;
                Bytes += 2L * outcome.Line.Length - ResultBytes;
            }

            double seconds = outcomes.Sum(outcome => outcome.Seconds);
            Job = Job with
            {
                Done = Job.Done + outcomes.Count,
                Failed = Job.Failed + outcomes.Count(outcome => outcome.IsError),
                Invalid = Job.Invalid + outcomes.Count(outcome => outcome.IsBadInput),
                Seconds = Job.Seconds + seconds,
                SecondsPerSubtask = seconds / outcomes.Count,
                Ended = Job.Done + outcomes.Count == Job.Total ? DateTime.UtcNow : null,
            };
        }
    }
}
