namespace Surrogate.Cluster.Tests;

/// <summary>
/// Kills real processes in the middle of a job. Each fault has a class of its own, so that they wait side by side.
/// </summary>
public abstract class FaultTest : IDisposable
{
    private protected Postgres Postgres { get; } = new();

    private protected ProcessCluster ProcessCluster =>
        field ??= new(Postgres.NewDatabase(), Run.Describe().FileName, Run.Describe().ArgumentList[0]);

    public void Dispose()
    {
        using (Postgres)
        {
            ProcessCluster.Dispose();
        }

        GC.SuppressFinalize(this);
    }

    private protected Child Follow(JobStatus job) =>
        ProcessCluster.Start("jobs", "results", job.Id, "--server", ProcessCluster.Url, "--wait", "--json");

    private protected void AssertWhole(JobStatus job, string[] subtasks, Child follower)
    {
        Assert.True(follower.Finish() == 0, follower.Errors);
        Assert.Equal(subtasks, follower.Output);
        job = ProcessCluster.Client.Status(job.Id, default);
        Assert.Equal((JobStatus.Finished, subtasks.Length, 0), (job.State, job.Done, job.Failed));
        Assert.Equal(subtasks, ProcessCluster.Client.Results(job, null, default));
        Assert.Equal(0, Postgres.Ask<long>(ProcessCluster.Connection, "SELECT count(*) FROM surrogate.chunk"));
    }
}

public sealed class KilledWorkerTests : FaultTest
{
    [ClusterFact]
    public void A_killed_workers_subtask_runs_again_ahead_of_the_rest_and_its_runner_dies_with_it()
    {
        var doomed = ProcessCluster.Work(threads: 1);
        ProcessCluster.Serve();
        doomed.Ready();
        string[] subtasks = [Steps.Of(1, "hang"), .. Steps.Many(150, "dawdle", first: 2)];
        var job = ProcessCluster.Submit(subtasks);
        Poll.Until("the subtask to hang", () => ProcessCluster.Steps.IsHanging);
        ProcessCluster.Work(threads: 1);
        Poll.Until("the other worker to be busy", () => ProcessCluster.Steps.Started.Length > 2);

        // As if it had died while it changed the delivery's state.
        Postgres.Ask<object>(
            ProcessCluster.Connection,
            "INSERT INTO hangfire.lock (resource, acquired) VALUES ('hangfire:job:1:state-lock', now())"
        );
        doomed.Kill();
        Poll.Until("its runner to die", () => !ProcessCluster.Steps.IsHanging);

        AssertWhole(job, subtasks, Follow(job));
        Assert.Equal(Enumerable.Range(1, 151).Prepend(1), ProcessCluster.Steps.Started.Order());
        Assert.Equal(151, ProcessCluster.Steps.Started[^1]);
    }
}

public sealed class StoppedWorkerTests : FaultTest
{
    [ClusterFact]
    public void A_subtask_longer_than_the_redelivery_runs_once_and_a_stopped_worker_passes_it_on()
    {
        var first = ProcessCluster.Work(threads: 2);
        ProcessCluster.Serve();
        first.Ready();
        string[] subtasks = [Steps.Of(1, "hang")];
        var job = ProcessCluster.Submit(subtasks);
        Poll.Until("the subtask to hang", () => ProcessCluster.Steps.IsHanging);
        Thread.Sleep(HangfireSetup.Redelivery + TimeSpan.FromSeconds(5));
        Assert.Equal([1], ProcessCluster.Steps.Started);

        first.Signal("TERM");
        ProcessCluster.Work(threads: 1);
        AssertWhole(job, subtasks, Follow(job));
    }
}

public sealed class KilledServerTests : FaultTest
{
    [ClusterFact]
    public void Workers_go_on_without_the_server_and_a_waiting_client_outlasts_it()
    {
        var worker = ProcessCluster.Work(threads: 2);
        var server = ProcessCluster.Serve();
        worker.Ready();
        string[] subtasks = [.. Steps.Many(5), .. Steps.Many(35, "hold", first: 6)];
        var job = ProcessCluster.Submit(subtasks);
        var follower = Follow(job);
        Poll.Until("the first result", () => follower.Output.Length > 0);

        server.Kill();
        ProcessCluster.Steps.LetGo();
        Poll.Until(
            "the job to end",
            () => Postgres.Ask<bool>(ProcessCluster.Connection, "SELECT ended IS NOT NULL FROM surrogate.job")
        );
        ProcessCluster.Serve();

        AssertWhole(job, subtasks, follower);
        Assert.Equal(Enumerable.Range(1, 40), ProcessCluster.Steps.Started.Order());
    }
}

public sealed class KilledDatabaseTests : FaultTest
{
    [ClusterFact]
    public void A_job_outlasts_its_database_being_killed_three_times()
    {
        var worker = ProcessCluster.Work(threads: 3);
        var server = ProcessCluster.Serve();
        worker.Ready();
        string[] subtasks = [.. Steps.Many(89, "0.2"), Steps.Of(90, "hold")];
        var job = ProcessCluster.Submit(subtasks);
        var follower = Follow(job);
        foreach (int started in (int[])[10, 35, 60])
        {
            Poll.Until($"{started} starts", () => ProcessCluster.Steps.Started.Length >= started);
            Postgres.Kill();
            using (var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }))
            {
                using var request = new HttpRequestMessage(HttpMethod.Get, $"{ProcessCluster.Url}/v1/jobs");
                request.Headers.Authorization = new("Bearer", ProcessCluster.Token);
                Assert.Equal(503, (int)http.Send(request).StatusCode);
            }

            Thread.Sleep(2000);
            Postgres.Start();
        }

        ProcessCluster.Steps.LetGo();
        AssertWhole(job, subtasks, follower);
        Assert.False(worker.HasExited || server.HasExited);
    }
}
