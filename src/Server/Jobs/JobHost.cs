using Surrogate.Cluster;

namespace Surrogate.Server;

/// <summary>Where a server's jobs are kept and run.</summary>
internal sealed record JobOptions
{
    /// <summary>A connection string; null keeps and runs the jobs in this process.</summary>
    public string? Database { get; init; }

    public Strategy Strategy { get; init; } = Strategy.Default;

    /// <summary>For a server that runs its own jobs.</summary>
    public IReadOnlyList<Runner> Runners { get; init; } = [];

    /// <summary>Reads the flags of the same names.</summary>
    public static JobOptions From(string? database, string? strategy, string? runners, Action<string> warn) =>
        new()
        {
            Database = database,
            Strategy = strategy is null ? Strategy.Default : Strategy.Parse(strategy),
            Runners =
                runners is null ? []
                : database is null ? RunnersFile.Read(runners, warn)
                : throw new InputException(
                    "--runners",
                    "a server with a database runs no subtask; give the file to 'surrogate worker'"
                ),
        };

    /// <summary>
    /// The memory that jobs add to a server's: a large one as it is read, or all of them and their solvers.
    /// </summary>
    public long BytesFor(long solvers) =>
        Database is null ? 2L * MemoryStore.MostBytes + solvers : MemoryStore.MostBytes;
}

/// <summary>
/// A server's jobs and users. A database that hangs holds a few threads of their own, and none that serve HTTP.
/// </summary>
internal sealed class JobHost : IDisposable
{
    private const int MostCalls = 8;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    private readonly SemaphoreSlim turns = new(MostCalls);
    private readonly JobService service;

    public JobHost(ServerOptions options)
    {
        var jobs = options.Jobs;
        var report = options.ReportFault;
        if (jobs.Database is null)
        {
            WorkerOptions own = new()
            {
                Threads = options.Solvers,
                Runners = jobs.Runners,
                Predictor = options.Predictor,
                MemoryLimit = options.MemoryLimit,
                Report = report,
            };
            service = new(new MemoryStore(jobs.Strategy), own, report);
            return;
        }

        var database = Database.Open(jobs.Database, MostCalls + 4);
        var store = new PostgresStore(database);
        store.Follow(jobs.Strategy);
        Users = new(database);
        service = new(store, null, report);
    }

    /// <summary>Null where there is no database.</summary>
    public Users? Users { get; }

    public Hangfire.JobStorage HangfireStorage => service.Store.HangfireStorage;

    /// <exception cref="HttpStatusException">The database is away, or there is no room for a job.</exception>
    public async Task<T> CallAsync<T>(Func<JobService, T> call, CancellationToken token)
    {
        if (!await turns.WaitAsync(LongestWait, token))
        {
            throw new HttpStatusException(503, "the jobs' database is too slow just now; try again later");
        }

        try
        {
            const TaskCreationOptions OwnThread =
                TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
            return await Task.Factory.StartNew(() => call(service), token, OwnThread, TaskScheduler.Default);
        }
        catch (DatabaseException error) when (error.IsTransient)
        {
            throw new HttpStatusException(503, "the jobs' database does not answer; try again later");
        }
        catch (JobLimitException error)
        {
            throw new HttpStatusException(429, error.Message);
        }
        finally
        {
            turns.Release();
        }
    }

    public void Dispose()
    {
        service.Dispose();
        turns.Dispose();
    }
}
