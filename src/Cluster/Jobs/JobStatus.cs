using System.Text.Json;
using System.Text.Json.Serialization;

namespace Surrogate.Cluster;

/// <summary>What the API says of a job. docs/reference/jobs.md gives each field.</summary>
internal sealed record JobStatus(
    string Id,
    string? Name,
    string Run,
    int Priority,
    string State,
    int Subtasks,
    int Done,
    int Failed,
    int Invalid,
    int Running,
    int Threads,
    DateTime Submitted,
    DateTime? Started,
    DateTime? Ended,
    double WaitSeconds,
    double ElapsedSeconds,
    double? SubtaskSeconds,
    double? SecondsLeft
)
{
    public const string Waiting = "waiting";
    public const string UnderWay = "running";
    public const string Finished = "finished";
    public const string Cancelled = "cancelled";

    /// <summary>Stands for a subtask that has no result yet.</summary>
    public const string PendingLine = """{"pending":true}""";

    public static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web);

    [JsonIgnore]
    public bool IsOpen => Ended is null;

    /// <param name="job">The job.</param>
    /// <param name="snapshot">All that is open.</param>
    /// <param name="usualSeconds">What a subtask of each run has taken so far.</param>
    public static JobStatus From(
        JobRecord job,
        ClusterSnapshot snapshot,
        IReadOnlyDictionary<string, double> usualSeconds
    )
    {
        var isOpen = job.Ended is null;
        var end = job.Ended ?? DateTime.UtcNow;
        double SecondsUntil(DateTime time) => Math.Max(0, Math.Round((time - job.Submitted).TotalSeconds, 3));

        return new(
            job.Id,
            job.Name,
            job.Run,
            job.Priority,
            job.IsCancelled ? Cancelled
                : !isOpen ? Finished
                : job.Started is null ? Waiting
                : UnderWay,
            job.Total,
            job.Done,
            job.Failed,
            job.Invalid,
            isOpen ? snapshot.Running.Count(chunk => chunk.Job == job.Id) : 0,
            snapshot.ThreadsFor(job.Run),
            job.Submitted,
            job.Started,
            job.Ended,
            SecondsUntil(job.Started ?? end),
            SecondsUntil(end),
            job.Done > 0 ? job.Seconds / job.Done : null,
            isOpen ? TimeLeft.Of(job, snapshot, usualSeconds) : 0
        );
    }
}

/// <summary>What the API says of the workers, and of all users' work together.</summary>
internal sealed record ClusterStatus(
    string User,
    bool Admin,
    bool Durable,
    string Strategy,
    string[] Runs,
    int OpenJobs,
    long OpenSubtasks,
    WorkerStatus[] Workers
);

internal sealed record WorkerStatus(string Name, int Threads, int Busy, string[] Runs);
