using System.Security.Cryptography;

namespace Surrogate.Cluster;

/// <summary>
/// What a server does with jobs. Every call that concerns a job takes its user, and for anyone else there is no such
/// job. Calls block on the database. Thread-safe.
/// </summary>
internal sealed class JobService : IDisposable
{
    /// <summary>The one user where there is no database.</summary>
    public static readonly User Local = new(0, "local", Admin: true, Revoked: false);

    private const int IdLength = 12;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource stop = new();
    private readonly Supervisor supervisor;
    private readonly Lazy<Thread> watch;
    private readonly Action<string>? report;
    private readonly WorkerOptions? own;
    private Worker? worker;

    /// <param name="store">Disposed with this.</param>
    /// <param name="own">For a worker in this process, which starts with the first job.</param>
    /// <param name="report">Told when the database is lost and found.</param>
    public JobService(JobStore store, WorkerOptions? own, Action<string>? report)
    {
        Store = store;
        this.own = own;
        this.report = report;
        supervisor = new(store);
        watch = new(Start);
        if (own is null)
        {
            _ = watch.Value;
        }
    }

    public JobStore Store { get; }

    /// <exception cref="InputException">No worker has ever offered the job's run.</exception>
    /// <exception cref="JobLimitException">There is no room for it.</exception>
    public JobStatus Submit(User user, JobRequest request)
    {
        if (!BuiltInRuns.Has(request.Run) && Runs() is var runs && !runs.Contains(request.Run))
        {
            throw new InputException(
                JobRequest.RunSetting.Name,
                $"no worker has offered a runner {Wording.Quote(request.Run)}; {Wording.Suggest(request.Run, runs)}"
            );
        }

        _ = watch.Value;
        string id = Store.Add(RandomNumberGenerator.GetHexString(IdLength, lowercase: true), user.Id, request);
        Supervise();
        return Status(user, id)!;
    }

    public JobRecord? Find(User user, string id) =>
        id.Length == IdLength && id.All(char.IsAsciiHexDigit) ? Store.Find(user.Id, id) : null;

    public JobStatus? Status(User user, string id) => Find(user, id) is { } job ? Describe([job])[0] : null;

    /// <summary>The open jobs and then the others, each newest first.</summary>
    public JobStatus[] List(User user, int most) => Describe(Store.List(user.Id, most));

    /// <summary>A job that has ended stays as it is.</summary>
    public JobStatus? Cancel(User user, string id)
    {
        if (Find(user, id) is { Ended: null })
        {
            Store.Cancel(id);
            Supervise();
        }

        return Status(user, id);
    }

    /// <summary>Removes a job and its results, and gives what it was.</summary>
    /// <exception cref="InputException">It is still open.</exception>
    public JobStatus? Delete(User user, string id)
    {
        var job = Status(user, id);
        if (job is not null)
        {
            Supervise();
            Store.Delete(
                job.IsOpen ? throw new InputException("", $"job {id} is still {job.State}; cancel it first") : id
            );
        }

        return job;
    }

    public ClusterStatus Overview(User user)
    {
        var snapshot = Store.ReadSnapshot();
        var busy = snapshot.Running.ToLookup(chunk => chunk.Worker);
        WorkerStatus Describe(LiveWorker each) =>
            new(each.Name, each.Threads, busy[each.Id].Count(), BuiltInRuns.Shown(each.Runs));

        // A worker in this process is as good as there before it has started.
        WorkerStatus[] workers =
            own is not null && snapshot.Workers.Count == 0
                ? [new(Worker.Name, own.Threads, 0, BuiltInRuns.Shown(own.Runs))]
                : [.. snapshot.Workers.Select(Describe).OrderBy(each => each.Name, StringComparer.Ordinal)];
        long open = snapshot.Open.Sum(job => (long)job.Total - job.Done);
        return new(
            user.Name,
            user.Admin,
            own is null,
            snapshot.Strategy.Name,
            Runs(),
            snapshot.Open.Count,
            open,
            workers
        );
    }

    public void Dispose()
    {
        stop.Cancel();
        if (watch.IsValueCreated)
        {
            watch.Value.Join(Tick);
        }

        worker?.Dispose();
        Store.Dispose();
    }

    private string[] Runs() => BuiltInRuns.Shown(own?.Runs ?? [.. BuiltInRuns.Names, .. Store.Runners()]);

    private JobStatus[] Describe(IReadOnlyList<JobRecord> jobs)
    {
        var snapshot = Store.ReadSnapshot();
        var usual = Store
            .ReadTallies()
            .Where(tally => tally.Measure == Tally.Subtask)
            .GroupBy(tally => tally.Run)
            .ToDictionary(run => run.Key, run => run.Sum(tally => tally.Seconds) / run.Sum(tally => tally.Count));
        return [.. jobs.Select(job => JobStatus.From(job, snapshot, usual))];
    }

    private Thread Start()
    {
        worker = own is null ? null : new(Store, own);
        var thread = new Thread(Watch) { IsBackground = true, Name = "Supervisor" };
        thread.Start();
        return thread;
    }

    // Workers hand on the work themselves. This notices those that join, and whatever a crash left undone.
    private void Watch()
    {
        for (string? trouble = null; !stop.Token.WaitHandle.WaitOne(Tick); )
        {
            string? now = Supervise();
            if ((now is null) != (trouble is null) && !stop.IsCancellationRequested)
            {
                report?.Invoke(now is null ? "jobs are handed out again" : $"no job can be handed out for now: {now}");
            }

            trouble = now;
        }
    }

    /// <summary>Gives what went wrong, if anything. The next tick does whatever was left.</summary>
    private string? Supervise()
    {
        try
        {
            supervisor.Tidy();
            supervisor.HandOut();
            return null;
        }
        catch (Exception error)
        {
            return Failure.From(error).Message;
        }
    }
}
