namespace Surrogate.Cluster;

/// <summary>
/// Consecutive subtasks of a job that have no result yet. Each such subtask is in exactly one chunk; a new job is one
/// chunk.
/// </summary>
internal sealed record Chunk
{
    public Guid Id { get; init; } = Guid.NewGuid();

    public required string Job { get; init; }

    /// <summary>Counted from 0.</summary>
    public int First { get; init; }

    public int Count { get; init; }

    /// <summary>How often its first subtask has been started.</summary>
    public int Tries { get; init; }

    /// <summary>Grows each time a worker begins it. Only whoever began it last can store its results.</summary>
    public int Turn { get; init; }

    /// <summary>The id of its job in Hangfire; null until it is handed over.</summary>
    public string? Delivery { get; init; }

    /// <summary>Who began it last.</summary>
    public string? Worker { get; init; }
}

/// <summary>A worker whose heartbeat Hangfire has had lately.</summary>
internal sealed record LiveWorker
{
    public required string Id { get; init; }

    public int Threads { get; init; }

    public required string[] Runs { get; init; }

    /// <summary>Its machine and process. Hangfire adds a GUID to make the id.</summary>
    public string Name => Id.LastIndexOf(':') is > 0 and int end ? Id[..end] : Id;
}

/// <summary>All that a decision rests on, at one moment.</summary>
/// <param name="Strategy">The one in force.</param>
/// <param name="Open">All users' open jobs, in order of arrival.</param>
/// <param name="Chunks">Theirs, and any of a cancelled job that have yet to be stopped.</param>
/// <param name="Workers">Those that are alive.</param>
internal sealed record ClusterSnapshot(
    Strategy Strategy,
    IReadOnlyList<JobRecord> Open,
    IReadOnlyList<Chunk> Chunks,
    IReadOnlyList<LiveWorker> Workers
)
{
    private readonly HashSet<string> alive = [.. Workers.Select(worker => worker.Id)];

    /// <summary>The chunks that each hold a thread.</summary>
    public IEnumerable<Chunk> Running => Chunks.Where(IsRunning);

    public int Threads => Workers.Sum(worker => worker.Threads);

    public bool IsRunning(Chunk chunk) => chunk.Worker is { } worker && alive.Contains(worker);

    public int ThreadsFor(string run) =>
        Workers.Where(worker => worker.Runs.Contains(run)).Sum(worker => worker.Threads);
}
