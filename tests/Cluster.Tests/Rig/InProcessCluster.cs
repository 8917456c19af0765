namespace Surrogate.Cluster.Tests;

/// <summary>
/// A store of either sort within this process, with no server: a test takes the supervisor's turns itself.
/// </summary>
internal sealed class InProcessCluster : IDisposable
{
    private Worker? worker;

    /// <param name="postgres">Null for a store in memory.</param>
    /// <param name="strategy">Its name.</param>
    public InProcessCluster(Postgres? postgres, string strategy = "priority-fifo")
    {
        if (postgres is null)
        {
            Store = new MemoryStore(Strategy.Parse(strategy));
        }
        else
        {
            var database = Database.Open(Connection = postgres.NewDatabase(), 20);
            var users = new Users(database);
            var store = new PostgresStore(database);
            store.Follow(Strategy.Parse(strategy));
            Store = store;
            Owner = users.Find(users.Add("alice", admin: false))!.Id;
        }

        Supervisor = new(Store);
    }

    public string Connection { get; } = "";

    public JobStore Store { get; }

    public Supervisor Supervisor { get; }

    public long Owner { get; }

    public Steps Steps { get; } = new();

    public WorkerOptions Options => new() { Runners = RunnersFile.Read(Steps.File) };

    public string Add(string[] subtasks, int priority = 3, string? key = null) =>
        Store.Add($"{Guid.NewGuid():N}"[..12], Owner, new(Steps.Name, subtasks) { Priority = priority, Key = key });

    public JobRecord this[string id] => Store.Find(Owner, id)!;

    public string?[] Results(string id) => [.. Store.ReadResults(this[id], 0, 1000)];

    /// <summary>Makes threads known that never fetch anything.</summary>
    public void Pretend(int threads)
    {
        using var connection = Store.HangfireStorage.GetConnection();
        connection.AnnounceServer("idle", new() { Queues = [Steps.Name], WorkerCount = threads });

        // However slow the machine, they are not to be taken for dead.
        if (Connection.Length > 0)
        {
            Postgres.Ask<object>(Connection, "UPDATE hangfire.server SET lastheartbeat = 'infinity'");
        }
    }

    /// <summary>Hands over a job's one waiting chunk whole, and gives its id.</summary>
    public Guid HandOver(string id)
    {
        var whole = Store.ReadSnapshot().Chunks.Single(chunk => chunk.Job == id);
        var head = whole with { Id = Guid.NewGuid(), Delivery = "1" };
        Store.Split(whole, head);
        return head.Id;
    }

    public void Work(int threads) => worker = new(Store, Options with { Threads = threads });

    /// <summary>Ticks as a server does.</summary>
    public void Until(string what, Func<bool> holds) =>
        Poll.Until(
            what,
            () =>
            {
                Supervisor.Tidy();
                Supervisor.HandOut();
                return holds();
            }
        );

    public void Finish() => Until("all jobs to end", () => Store.ReadSnapshot().Open.Count == 0);

    public void Dispose()
    {
        worker?.Dispose();
        Store.Dispose();
        Steps.Dispose();
    }
}
