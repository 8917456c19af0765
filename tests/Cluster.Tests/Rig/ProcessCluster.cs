using System.Diagnostics;

namespace Surrogate.Cluster.Tests;

/// <summary>A server and workers as real processes, on one database, with one user.</summary>
internal sealed class ProcessCluster : IDisposable
{
    private readonly List<Child> children = [];
    private readonly string[] tool;

    /// <param name="connection">An empty database's.</param>
    /// <param name="tool">What starts <c>surrogate</c>.</param>
    public ProcessCluster(string connection, params string[] tool)
    {
        Connection = connection;
        this.tool = tool;
        using var database = Database.Open(connection, 1);
        Token = new Users(database).Add("alice", admin: false);
        Client = new(Url, Token);
    }

    public string Connection { get; }

    public string Url { get; } = $"http://127.0.0.1:{Postgres.FreePort()}";

    public string Token { get; }

    public JobsClient Client { get; }

    public Steps Steps { get; } = new();

    public Child Serve(params string[] args) =>
        Start(["serve", "--database", Connection, "--port", $"{new Uri(Url).Port}", .. args]).Ready();

    public Child Work(int threads) =>
        Start("worker", "--database", Connection, "--threads", $"{threads}", "--runners", Steps.File);

    public Child Start(params string[] args)
    {
        var start = new ProcessStartInfo(tool[0], [.. tool[1..], .. args])
        {
            Environment = { [JobsClient.TokenVariable] = Token },
        };
        children.Add(new(start));
        return children[^1];
    }

    public void AwaitThreads(int count) =>
        Poll.Until($"{count} threads", () => Client.Cluster(default).Workers.Sum(worker => worker.Threads) == count);

    public JobStatus Submit(
        IEnumerable<string> subtasks,
        string run = Steps.Name,
        int priority = JobLimits.DefaultPriority
    ) => Client.Submit(new(run, [.. subtasks]) { Priority = priority }, default);

    public JobStatus AwaitEnd(JobStatus job)
    {
        Poll.Until($"job {job.Id} to end", () => !(job = Client.Status(job.Id, default)).IsOpen);
        return job;
    }

    public void Dispose()
    {
        children.ForEach(child => child.Dispose());
        Client.Dispose();
        Steps.Dispose();
    }
}
