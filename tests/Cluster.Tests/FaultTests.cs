namespace Surrogate.Cluster.Tests;

/// <summary>
/// Kills real processes in the middle of a job. Each fault has a class of its own, so that they wait side by side.
/// </summary>
public abstract class FaultTest : IDisposable
{
    private protected Postgres Postgres { get; } = new();

    private protected Farm Farm =>
        field ??= new(Postgres.NewDatabase(), Run.Describe().FileName, Run.Describe().ArgumentList[0]);

    public void Dispose()
    {
        using (Postgres)
        {
            Farm.Dispose();
        }

        GC.SuppressFinalize(this);
    }

    private protected Child Follow(JobStatus job) =>
        Farm.Start("jobs", "results", job.Id, "--server", Farm.Url, "--wait", "--json");

    private protected void AssertWhole(JobStatus job, string[] subtasks, Child follower)
    {
        Assert.True(follower.Finish() == 0, follower.Errors);
        Assert.Equal(subtasks, follower.Output);
        job = Farm.Client.Status(job.Id, default);
        Assert.Equal((JobStatus.Finished, subtasks.Length, 0), (job.State, job.Done, job.Failed));
        Assert.Equal(subtasks, Farm.Client.Results(job, null, default));
        Assert.Equal(0, Postgres.Ask<long>(Farm.Connection, "SELECT count(*) FROM surrogate.chunk"));
    }
}

public sealed class KilledWorkerTests : FaultTest
{
    [ClusterFact]
    public void A_killed_workers_subtask_runs_again_ahead_of_the_rest_and_its_runner_dies_with_it()
    {
        var doomed = Farm.Work(threads: 1);
        Farm.Serve();
        doomed.Ready();
        string[] subtasks = [Steps.Of(1, "hang"), .. Steps.Many(150, "dawdle", first: 2)];
        var job = Farm.Submit(subtasks);
        Poll.Until("the subtask to hang", () => Farm.Steps.IsHanging);
        Farm.Work(threads: 1);
        Poll.Until("the other worker to be busy", () => Farm.Steps.Started.Length > 2);

        // As if it had died while it changed the delivery's state.
        Postgres.Ask<object>(
            Farm.Connection,
            "INSERT INTO hangfire.lock (resource, acquired) VALUES ('hangfire:job:1:state-lock', now())"
        );
        doomed.Kill();
        Poll.Until("its runner to die", () => !Farm.Steps.IsHanging);

        AssertWhole(job, subtasks, Follow(job));
        Assert.Equal(Enumerable.Range(1, 151).Prepend(1), Farm.Steps.Started.Order());
        Assert.Equal(151, Farm.Steps.Started[^1]);
    }
}

public sealed class StoppedWorkerTests : FaultTest
{
    [ClusterFact]
    public void A_subtask_longer_than_the_redelivery_runs_once_and_a_stopped_worker_passes_it_on()
    {
        var first = Farm.Work(threads: 2);
        Farm.Serve();
        first.Ready();
        string[] subtasks = [Steps.Of(1, "hang")];
        var job = Farm.Submit(subtasks);
        Poll.Until("the subtask to hang", () => Farm.Steps.IsHanging);
        Thread.Sleep(Engine.Redelivery + TimeSpan.FromSeconds(5));
        Assert.Equal([1], Farm.Steps.Started);

        first.Signal("TERM");
        Farm.Work(threads: 1);
        AssertWhole(job, subtasks, Follow(job));
    }
}

public sealed class KilledServerTests : FaultTest
{
    [ClusterFact]
    public void Workers_go_on_without_the_server_and_a_waiting_client_outlasts_it()
    {
        var worker = Farm.Work(threads: 2);
        var server = Farm.Serve();
        worker.Ready();
        string[] subtasks = [.. Steps.Many(5), .. Steps.Many(35, "hold", first: 6)];
        var job = Farm.Submit(subtasks);
        var follower = Follow(job);
        Poll.Until("the first result", () => follower.Output.Length > 0);

        server.Kill();
        Farm.Steps.LetGo();
        Poll.Until(
            "the job to end",
            () => Postgres.Ask<bool>(Farm.Connection, "SELECT ended IS NOT NULL FROM surrogate.job")
        );
        Farm.Serve();

        AssertWhole(job, subtasks, follower);
        Assert.Equal(Enumerable.Range(1, 40), Farm.Steps.Started.Order());
    }
}

public sealed class KilledDatabaseTests : FaultTest
{
    [ClusterFact]
    public void A_job_outlasts_its_database_being_killed_three_times()
    {
        var worker = Farm.Work(threads: 3);
        var server = Farm.Serve();
        worker.Ready();
        string[] subtasks = [.. Steps.Many(89, "0.2"), Steps.Of(90, "hold")];
        var job = Farm.Submit(subtasks);
        var follower = Follow(job);
        foreach (int started in (int[])[10, 35, 60])
        {
            Poll.Until($"{started} starts", () => Farm.Steps.Started.Length >= started);
            Postgres.Kill();
            using (var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }))
            {
                using var request = new HttpRequestMessage(HttpMethod.Get, $"{Farm.Url}/v1/jobs");
                request.Headers.Authorization = new("Bearer", Farm.Token);
                Assert.Equal(503, (int)http.Send(request).StatusCode);
            }

            Thread.Sleep(2000);
            Postgres.Start();
        }

        Farm.Steps.LetGo();
        AssertWhole(job, subtasks, follower);
        Assert.False(worker.HasExited || server.HasExited);
    }
}
