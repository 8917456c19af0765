using Hangfire;

namespace Surrogate.Cluster;

/// <summary>A subtask's result, as the line that its user gets.</summary>
internal sealed record Outcome(string Line, bool IsError = false, bool IsBadInput = false)
{
    public double Seconds { get; init; }

    public static Outcome Error(string message, bool isBadInput = false) =>
        new($$"""{"error":"{{JsonWriter.Escape(message)}}"}""", IsError: true, isBadInput);
}

/// <summary>A chunk that a worker has begun, with all that it needs to run it.</summary>
internal sealed record Work(Chunk Chunk, string Run, RunOptions Options, IReadOnlyList<string> Inputs);

/// <summary>
/// How many subtasks or jobs of one run took a time within one bucket, and their seconds in all. Deleting a job leaves
/// it.
/// </summary>
internal sealed record Tally(string Measure, string Run, int Bucket, long Count, double Seconds)
{
    public const string Subtask = "subtask";
    public const string Job = "job";
    public const string Error = "error";

    /// <summary>Bucket i ends at bound i. They are part of the stored format.</summary>
    public static readonly double[] Bounds = [0.001, 0.01, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3600, 14400, 86400];

    public static IEnumerable<Tally> Of(string run, IReadOnlyList<Outcome> outcomes) =>
        outcomes
            .Select(outcome => (Measure: Subtask, outcome.Seconds))
            .Concat(outcomes.Where(outcome => outcome.IsError).Select(outcome => (Measure: Error, outcome.Seconds)))
            .GroupBy(each => (each.Measure, Bucket: BucketOf(each.Seconds)), each => each.Seconds)
            .Select(alike => new Tally(alike.Key.Measure, run, alike.Key.Bucket, alike.Count(), alike.Sum()));

    public static int BucketOf(double seconds) => Bounds.Count(bound => bound < seconds);
}

/// <summary>
/// Jobs, their subtasks and their chunks, beside Hangfire's own storage. Each call is atomic. Thread-safe.
/// </summary>
internal abstract class JobStore : IDisposable
{
    /// <summary>Bounds what one reading of results holds, apart from its last line.</summary>
    protected const int PageBytes = 4 << 20;

    public abstract JobStorage HangfireStorage { get; }

    /// <summary>Gives <paramref name="id"/>, or the id of the owner's job that has the request's key already.</summary>
    /// <exception cref="JobLimitException">There is no room for it.</exception>
    public abstract string Add(string id, long owner, JobRequest request);

    public abstract JobRecord? Find(long owner, string id);

    public abstract IReadOnlyList<JobRecord> List(long owner, int most);

    /// <summary>
    /// The results from subtask <paramref name="first"/> on, with null for one that has none. Fewer where they are
    /// long.
    /// </summary>
    public abstract IReadOnlyList<string?> ReadResults(JobRecord job, int first, int most);

    public abstract void Cancel(string id);

    public abstract void Delete(string id);

    public abstract ClusterSnapshot ReadSnapshot();

    public abstract IReadOnlyList<Tally> ReadTallies();

    /// <summary>The names of all runners that a worker has ever offered.</summary>
    public virtual IReadOnlyList<string> Runners() => [];

    /// <summary>
    /// Runs a supervisor's turn while no other does. Its changes here and in <see cref="HangfireStorage"/> are made
    /// together or not at all.
    /// </summary>
    public abstract int Exclusively(Func<int> turn);

    /// <summary>
    /// Adds <paramref name="head"/>, and takes its subtasks from the start of <paramref name="whole"/>.
    /// </summary>
    public abstract void Split(Chunk whole, Chunk head);

    public abstract IReadOnlyList<Chunk> ChunksOfEndedJobs();

    public abstract void Drop(Chunk chunk);

    /// <summary>Makes chunks wait again that Hangfire no longer has in a queue, and gives their number.</summary>
    public abstract int TakeBackUndelivered();

    /// <summary>
    /// Counts a try, and shuts out whoever began the chunk before. Null where it needs no running any more.
    /// </summary>
    public abstract Work? Begin(Guid chunk, string worker);

    /// <summary>
    /// Stores the results of a chunk's first subtasks. The next <paramref name="keep"/> stay with the caller, and the
    /// rest wait again.
    /// </summary>
    /// <returns>
    /// False, with nothing changed, where the job has ended or the chunk is no longer as the caller holds it.
    /// </returns>
    public abstract bool Record(Work work, IReadOnlyList<Outcome> outcomes, int keep);

    public abstract void Dispose();

    /// <summary>What <see cref="Record"/> leaves with the caller.</summary>
    public static Chunk Kept(Chunk chunk, int stored, int keep) =>
        chunk with
        {
            First = chunk.First + stored,
            Count = keep,
            Tries = stored > 0 ? 1 : chunk.Tries,
        };

    /// <summary>What it makes wait again.</summary>
    protected static Chunk Rest(Chunk chunk, int taken) =>
        new()
        {
            Job = chunk.Job,
            First = chunk.First + taken,
            Count = chunk.Count - taken,
        };
}
