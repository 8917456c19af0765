namespace Surrogate.Cluster.Tests;

/// <summary>The races that could lose or repeat a result, on both stores.</summary>
public sealed class StoreTests(Postgres postgres) : IClassFixture<Postgres>
{
    public static TheoryData<bool> Stores => [false, true];

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void Only_whoever_began_a_chunk_last_stores_its_results_and_only_once(bool durable)
    {
        using var cluster = Open(durable);
        string id = cluster.Add(Steps.Many(3));
        var chunk = cluster.HandOver(id);
        Work thoughtDead = cluster.Store.Begin(chunk, "a")!;
        Work heir = cluster.Store.Begin(chunk, "b")!;

        Assert.Equal(Steps.Many(3), heir.Inputs);
        Assert.False(cluster.Store.Record(thoughtDead, [new("stale")], keep: 0));
        Assert.True(cluster.Store.Record(heir, [new("first")], keep: 1));
        Assert.False(cluster.Store.Record(heir, [new("again")], keep: 1));
        Assert.Equal((string?[])["first", null, null], cluster.Results(id));
        Assert.Equal(1, cluster[id].Done);
        Assert.Equal(
            [(1, 1, "b"), (2, 1, null)],
            cluster
                .Store.ReadSnapshot()
                .Chunks.OrderBy(each => each.First)
                .Select(each => (each.First, each.Count, each.Worker))
        );
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void A_job_that_is_cancelled_as_it_finishes_is_one_or_the_other(bool durable)
    {
        using var cluster = Open(durable);
        for (int round = 0; round < 20; round++)
        {
            string id = cluster.Add(Steps.Many(1));
            var work = cluster.Store.Begin(cluster.HandOver(id), "a")!;
            bool stored = false;
            Action[] rivals =
            [
                () => stored = cluster.Store.Record(work, [new("{}")], 0),
                () => cluster.Store.Cancel(id),
            ];
            Together(2, i => rivals[(i + round) % 2]());

            Assert.NotNull(cluster[id].Ended);
            Assert.Equal((!stored, stored ? "{}" : null), (cluster[id].IsCancelled, cluster.Results(id)[0]));
        }
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void Many_supervisors_hand_over_one_chunk_for_each_thread(bool durable)
    {
        using var cluster = Open(durable);
        cluster.Add(Steps.Many(100));
        cluster.Pretend(threads: 40);
        Together(4, _ => new Supervisor(cluster.Store).HandOut());

        var chunks = cluster.Store.ReadSnapshot().Chunks;
        Assert.Equal(
            Enumerable.Range(0, 100),
            chunks.SelectMany(chunk => Enumerable.Range(chunk.First, chunk.Count)).Order()
        );
        Assert.Equal(40, chunks.Count(chunk => chunk.Delivery is not null));
        Assert.Equal(40, cluster.Store.HangfireStorage.GetMonitoringApi().EnqueuedCount(Steps.Name));
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void A_finished_chunks_delivery_takes_the_next_and_still_shuts_out_who_began_it_before(bool durable)
    {
        using var cluster = Open(durable);
        var chunk = cluster.HandOver(cluster.Add(Steps.Many(1)));
        Work thoughtDead = cluster.Store.Begin(chunk, "a")!;
        Work finished = cluster.Store.Begin(chunk, "idle")!;
        Assert.True(cluster.Store.Record(finished, [new("{}")], keep: 0));
        string next = cluster.Add(Steps.Many(1, first: 7));
        cluster.Pretend(threads: 1);

        Assert.True(cluster.Supervisor.HandOut(finished));
        Work following = cluster.Store.Begin(chunk, "idle")!;
        Assert.Equal(Steps.Many(1, first: 7), following.Inputs);
        Assert.Equal(0, cluster.Store.HangfireStorage.GetMonitoringApi().EnqueuedCount(Steps.Name));
        Assert.False(cluster.Store.Record(thoughtDead, [new("stale")], keep: 0));
        Assert.True(cluster.Store.Record(following, [new("fresh")], keep: 0));
        Assert.Equal("fresh", cluster.Results(next)[0]);
        Assert.False(cluster.Supervisor.HandOut(following));
    }

    [ClusterFact]
    public void A_supervisor_that_dies_in_its_turn_leaves_nothing_in_Hangfire()
    {
        using var cluster = Open(durable: true);
        cluster.Add(Steps.Many(2));
        cluster.Pretend(threads: 2);

        // The second chunk fails after Hangfire has written both deliveries.
        Postgres.Ask<object>(
            cluster.Connection,
            "ALTER TABLE surrogate.chunk ADD CONSTRAINT trap CHECK (first = 0 OR delivery IS NULL)"
        );
        Assert.Throws<DatabaseException>(cluster.Supervisor.HandOut);
        Assert.Equal(0, Postgres.Ask<long>(cluster.Connection, "SELECT count(*) FROM hangfire.job"));
        Assert.Equal(
            (2, null),
            cluster.Store.ReadSnapshot().Chunks.Select(chunk => (chunk.Count, chunk.Delivery)).Single()
        );
    }

    [ClusterFact]
    public void A_chunk_that_Hangfire_has_given_up_is_handed_over_again()
    {
        using var cluster = Open(durable: true);
        string id = cluster.Add(Steps.Many(2));
        cluster.Pretend(threads: 2);
        cluster.Supervisor.HandOut();
        Assert.Equal(0, cluster.Store.TakeBackUndelivered());

        Postgres.Ask<object>(cluster.Connection, "DELETE FROM hangfire.jobqueue; DELETE FROM hangfire.server");
        cluster.Work(threads: 1);
        cluster.Finish();
        Assert.Equal(Steps.Many(2), cluster.Results(id));
    }

    [ClusterFact]
    public void A_job_that_cannot_be_stored_whole_leaves_nothing()
    {
        using var cluster = Open(durable: true);
        Postgres.Ask<object>(cluster.Connection, "ALTER TABLE surrogate.chunk ADD CHECK (count < 1000)");

        Assert.Throws<DatabaseException>(() => cluster.Add(Steps.Many(1000)));
        Assert.Empty(cluster.Store.List(cluster.Owner, 10));
        Assert.Equal(0, Postgres.Ask<long>(cluster.Connection, "SELECT count(*) FROM surrogate.subtask"));
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void Jobs_that_arrive_together_keep_to_their_key_and_to_the_limit(bool durable)
    {
        using var cluster = Open(durable);
        string[] ids = new string[4];
        Together(4, i => ids[i] = cluster.Add(Steps.Many(1), key: "same"));
        Assert.Single(ids.Distinct());

        int refused = 0;
        Together(
            4,
            _ =>
                Interlocked.Add(
                    ref refused,
                    Enumerable
                        .Range(0, 30)
                        .Count(_ => Xunit.Record.Exception(() => cluster.Add(Steps.Many(1))) is JobLimitException)
                )
        );
        Assert.Equal(
            (JobLimits.OpenJobs, 121 - JobLimits.OpenJobs),
            (cluster.Store.ReadSnapshot().Open.Count, refused)
        );

        cluster.Store.Cancel(ids[0]);
        Assert.NotNull(cluster[cluster.Add(Steps.Many(1))]);
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void A_subtask_that_keeps_failing_gives_its_error_and_the_rest_go_on(bool durable)
    {
        using var cluster = Open(durable);
        string[] subtasks =
        [
            .. Steps.Many(20),
            Steps.Of(21, "fail"),
            Steps.Of(22, "stumble"),
            .. Steps.Many(20, first: 23),
        ];
        string id = cluster.Add(subtasks);
        cluster.Work(threads: 2);
        cluster.Finish();

        subtasks[20] = """{"error":"subtask 21: the runner step ended with status 3: it broke (tried 3 times)"}""";
        Assert.Equal(subtasks, cluster.Results(id));
        Assert.Equal(Enumerable.Range(1, 42).Concat([21, 21, 22]).Order(), cluster.Steps.Started.Order());
        Assert.Equal((42, 1, 0), (cluster[id].Done, cluster[id].Failed, cluster[id].Invalid));
        Assert.Equal(
            [(Tally.Error, 1), (Tally.Job, 1), (Tally.Subtask, 42L)],
            cluster
                .Store.ReadTallies()
                .GroupBy(each => each.Measure)
                .Select(all => (all.Key, all.Sum(each => each.Count)))
                .Order()
        );
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void A_subtask_that_kills_its_workers_costs_only_its_own_result(bool durable)
    {
        using var cluster = Open(durable);
        string id = cluster.Add(Steps.Many(2));
        var chunk = cluster.HandOver(id);
        var work = Enumerable
            .Range(0, JobLimits.Starts + 1)
            .Select(_ => cluster.Store.Begin(chunk, "doomed")!)
            .ToArray()[^1];
        new Delivery(cluster.Store, cluster.Options).RunAll(work, default);

        Assert.Contains(
            "subtask 1: its worker died each of the 6 times",
            cluster.Results(id)[0],
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(1, cluster.Steps.Started);
        Assert.Equal(1, cluster[id].Failed);
    }

    [ClusterFact]
    public void A_chunk_that_turns_out_slow_gives_back_the_rest()
    {
        using var cluster = Open(durable: false);
        string id = cluster.Add([Steps.Of(1, "3.1"), .. Steps.Many(9, first: 2)]);
        new Delivery(cluster.Store, cluster.Options).RunAll(cluster.Store.Begin(cluster.HandOver(id), "a")!, default);

        Assert.Equal(
            (1, 9, null),
            cluster.Store.ReadSnapshot().Chunks.Select(chunk => (chunk.First, chunk.Count, chunk.Delivery)).Single()
        );
        Assert.InRange(cluster[id].SecondsPerSubtask, 3.1, double.MaxValue);
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void Cancelling_kills_what_runs_and_frees_its_thread(bool durable)
    {
        using var cluster = Open(durable);
        string id = cluster.Add([Steps.Of(1), Steps.Of(2, "hang"), Steps.Of(3)]);
        string next = cluster.Add([Steps.Of(4)]);
        cluster.Work(threads: 1);
        cluster.Until("the subtask to hang", () => cluster.Steps.IsHanging);
        cluster.Store.Cancel(id);
        cluster.Finish();

        Poll.Until("its process to die", () => !cluster.Steps.IsHanging);
        Assert.Equal((string?[])[Steps.Of(1), null, null], cluster.Results(id));
        Assert.Equal([1, 2, 4], cluster.Steps.Started);
        Assert.Equal((true, false), (cluster[id].IsCancelled, cluster[next].IsCancelled));
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void Long_results_are_read_a_few_at_a_time(bool durable)
    {
        using var cluster = Open(durable);
        string id = cluster.Add(Steps.Many(3));
        cluster.Store.Record(
            cluster.Store.Begin(cluster.HandOver(id), "a")!,
            [.. "abc".Select(letter => new Outcome(new(letter, 3 << 20)))],
            0
        );

        Assert.Equal("ab", string.Concat(cluster.Results(id).Select(line => line![0])));
        Assert.Equal("c", string.Concat(cluster.Store.ReadResults(cluster[id], 2, 10).Select(line => line![0])));
    }

    [Fact]
    public void In_memory_the_oldest_job_that_has_ended_makes_room()
    {
        using var cluster = Open(durable: false);
        string[] many = [.. Enumerable.Repeat("{}", 100_000)];
        string first = cluster.Add(many);
        string second = cluster.Add(many);
        Assert.Throws<JobLimitException>(() => cluster.Add(many));

        cluster.Store.Cancel(first);
        cluster.Store.Cancel(second);
        Assert.Equal([cluster.Add(many), second], cluster.Store.List(cluster.Owner, 10).Select(job => job.Id));
    }

    internal static void Together(int count, Action<int> act)
    {
        using var start = new Barrier(count);
        Task.WaitAll(
            Enumerable
                .Range(0, count)
                .Select(i =>
                    Task.Factory.StartNew(
                        () =>
                        {
                            start.SignalAndWait();
                            act(i);
                        },
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                )
        );
    }

    private InProcessCluster Open(bool durable) => new(durable ? postgres : null);
}
