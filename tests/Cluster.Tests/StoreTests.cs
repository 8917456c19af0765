namespace Surrogate.Cluster.Tests;

/// <summary>The races that could lose or repeat a result, on both stores.</summary>
public sealed class StoreTests(Postgres postgres) : IClassFixture<Postgres>
{
    public static TheoryData<bool> Stores => [false, true];

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void Only_whoever_began_a_chunk_last_stores_its_results_and_only_once(bool durable)
    {
        using var yard = Open(durable);
        string id = yard.Add(Steps.Many(3));
        var chunk = yard.HandOver(id);
        Work thoughtDead = yard.Store.Begin(chunk, "a")!;
        Work heir = yard.Store.Begin(chunk, "b")!;

        Assert.Equal(Steps.Many(3), heir.Inputs);
        Assert.False(yard.Store.Record(thoughtDead, [new("stale")], keep: 0));
        Assert.True(yard.Store.Record(heir, [new("first")], keep: 1));
        Assert.False(yard.Store.Record(heir, [new("again")], keep: 1));
        Assert.Equal((string?[])["first", null, null], yard.Results(id));
        Assert.Equal(1, yard[id].Done);
        Assert.Equal(
            [(1, 1, "b"), (2, 1, null)],
            yard.Store.ReadBoard()
                .Chunks.OrderBy(each => each.First)
                .Select(each => (each.First, each.Count, each.Worker))
        );
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void A_job_that_is_cancelled_as_it_finishes_is_one_or_the_other(bool durable)
    {
        using var yard = Open(durable);
        for (int round = 0; round < 20; round++)
        {
            string id = yard.Add(Steps.Many(1));
            var work = yard.Store.Begin(yard.HandOver(id), "a")!;
            bool stored = false;
            Action[] rivals = [() => stored = yard.Store.Record(work, [new("{}")], 0), () => yard.Store.Cancel(id)];
            Together(2, i => rivals[(i + round) % 2]());

            Assert.NotNull(yard[id].Ended);
            Assert.Equal((!stored, stored ? "{}" : null), (yard[id].IsCancelled, yard.Results(id)[0]));
        }
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void Many_supervisors_hand_over_one_chunk_for_each_thread(bool durable)
    {
        using var yard = Open(durable);
        yard.Add(Steps.Many(100));
        yard.Pretend(threads: 40);
        Together(4, _ => new Supervisor(yard.Store).HandOut());

        var chunks = yard.Store.ReadBoard().Chunks;
        Assert.Equal(
            Enumerable.Range(0, 100),
            chunks.SelectMany(chunk => Enumerable.Range(chunk.First, chunk.Count)).Order()
        );
        Assert.Equal(40, chunks.Count(chunk => chunk.Delivery is not null));
        Assert.Equal(40, yard.Store.Engine.GetMonitoringApi().EnqueuedCount(Steps.Name));
    }

    [ClusterFact]
    public void A_supervisor_that_dies_in_its_turn_leaves_nothing_in_Hangfire()
    {
        using var yard = Open(durable: true);
        yard.Add(Steps.Many(2));
        yard.Pretend(threads: 2);

        // The second chunk fails after Hangfire has written both deliveries.
        Postgres.Ask<object>(
            yard.Connection,
            "ALTER TABLE surrogate.chunk ADD CONSTRAINT trap CHECK (first = 0 OR delivery IS NULL)"
        );
        Assert.Throws<DatabaseException>(yard.Supervisor.HandOut);
        Assert.Equal(0, Postgres.Ask<long>(yard.Connection, "SELECT count(*) FROM hangfire.job"));
        Assert.Equal((2, null), yard.Store.ReadBoard().Chunks.Select(chunk => (chunk.Count, chunk.Delivery)).Single());
    }

    [ClusterFact]
    public void A_chunk_that_Hangfire_has_given_up_is_handed_over_again()
    {
        using var yard = Open(durable: true);
        string id = yard.Add(Steps.Many(2));
        yard.Pretend(threads: 2);
        yard.Supervisor.HandOut();
        Assert.Equal(0, yard.Store.TakeBackUndelivered());

        Postgres.Ask<object>(yard.Connection, "DELETE FROM hangfire.jobqueue; DELETE FROM hangfire.server");
        yard.Work(threads: 1);
        yard.Finish();
        Assert.Equal(Steps.Many(2), yard.Results(id));
    }

    [ClusterFact]
    public void A_job_that_cannot_be_stored_whole_leaves_nothing()
    {
        using var yard = Open(durable: true);
        Postgres.Ask<object>(yard.Connection, "ALTER TABLE surrogate.chunk ADD CHECK (count < 1000)");

        Assert.Throws<DatabaseException>(() => yard.Add(Steps.Many(1000)));
        Assert.Empty(yard.Store.List(yard.Owner, 10));
        Assert.Equal(0, Postgres.Ask<long>(yard.Connection, "SELECT count(*) FROM surrogate.subtask"));
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void Jobs_that_arrive_together_keep_to_their_key_and_to_the_limit(bool durable)
    {
        using var yard = Open(durable);
        string[] ids = new string[4];
        Together(4, i => ids[i] = yard.Add(Steps.Many(1), key: "same"));
        Assert.Single(ids.Distinct());

        int refused = 0;
        Together(
            4,
            _ =>
                Interlocked.Add(
                    ref refused,
                    Enumerable
                        .Range(0, 30)
                        .Count(_ => Xunit.Record.Exception(() => yard.Add(Steps.Many(1))) is JobLimitException)
                )
        );
        Assert.Equal((JobLimits.OpenJobs, 121 - JobLimits.OpenJobs), (yard.Store.ReadBoard().Open.Count, refused));

        yard.Store.Cancel(ids[0]);
        Assert.NotNull(yard[yard.Add(Steps.Many(1))]);
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void A_subtask_that_keeps_failing_gives_its_error_and_the_rest_go_on(bool durable)
    {
        using var yard = Open(durable);
        string[] subtasks =
        [
            .. Steps.Many(20),
            Steps.Of(21, "fail"),
            Steps.Of(22, "stumble"),
            .. Steps.Many(20, first: 23),
        ];
        string id = yard.Add(subtasks);
        yard.Work(threads: 2);
        yard.Finish();

        subtasks[20] = """{"error":"subtask 21: the runner step ended with status 3: it broke (tried 3 times)"}""";
        Assert.Equal(subtasks, yard.Results(id));
        Assert.Equal(Enumerable.Range(1, 42).Concat([21, 21, 22]).Order(), yard.Steps.Started.Order());
        Assert.Equal((42, 1, 0), (yard[id].Done, yard[id].Failed, yard[id].Invalid));
        Assert.Equal(
            [(Tally.Error, 1), (Tally.Job, 1), (Tally.Subtask, 42L)],
            yard.Store.ReadTallies()
                .GroupBy(each => each.Measure)
                .Select(all => (all.Key, all.Sum(each => each.Count)))
                .Order()
        );
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void A_subtask_that_kills_its_workers_costs_only_its_own_result(bool durable)
    {
        using var yard = Open(durable);
        string id = yard.Add(Steps.Many(2));
        var chunk = yard.HandOver(id);
        var work = Enumerable.Range(0, JobLimits.Starts + 1).Select(_ => yard.Store.Begin(chunk, "doomed")!).ToArray()[
            ^1
        ];
        new Delivery(yard.Store, yard.Options).RunAll(work, default);

        Assert.Contains(
            "subtask 1: its worker died each of the 6 times",
            yard.Results(id)[0],
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(1, yard.Steps.Started);
        Assert.Equal(1, yard[id].Failed);
    }

    [ClusterFact]
    public void A_chunk_that_turns_out_slow_gives_back_the_rest()
    {
        using var yard = Open(durable: false);
        string id = yard.Add([Steps.Of(1, "3.1"), .. Steps.Many(9, first: 2)]);
        new Delivery(yard.Store, yard.Options).RunAll(yard.Store.Begin(yard.HandOver(id), "a")!, default);

        Assert.Equal(
            (1, 9, null),
            yard.Store.ReadBoard().Chunks.Select(chunk => (chunk.First, chunk.Count, chunk.Delivery)).Single()
        );
        Assert.InRange(yard[id].Pace, 3.1, double.MaxValue);
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void Cancelling_kills_what_runs_and_frees_its_thread(bool durable)
    {
        using var yard = Open(durable);
        string id = yard.Add([Steps.Of(1), Steps.Of(2, "hang"), Steps.Of(3)]);
        string next = yard.Add([Steps.Of(4)]);
        yard.Work(threads: 1);
        yard.Until("the subtask to hang", () => yard.Steps.IsHanging);
        yard.Store.Cancel(id);
        yard.Finish();

        Poll.Until("its process to die", () => !yard.Steps.IsHanging);
        Assert.Equal((string?[])[Steps.Of(1), null, null], yard.Results(id));
        Assert.Equal([1, 2, 4], yard.Steps.Started);
        Assert.Equal((true, false), (yard[id].IsCancelled, yard[next].IsCancelled));
    }

    [ClusterTheory]
    [MemberData(nameof(Stores))]
    public void Long_results_are_read_a_few_at_a_time(bool durable)
    {
        using var yard = Open(durable);
        string id = yard.Add(Steps.Many(3));
        yard.Store.Record(
            yard.Store.Begin(yard.HandOver(id), "a")!,
            [.. "abc".Select(letter => new Outcome(new(letter, 3 << 20)))],
            0
        );

        Assert.Equal("ab", string.Concat(yard.Results(id).Select(line => line![0])));
        Assert.Equal("c", string.Concat(yard.Store.ReadResults(yard[id], 2, 10).Select(line => line![0])));
    }

    [Fact]
    public void In_memory_the_oldest_job_that_has_ended_makes_room()
    {
        using var yard = Open(durable: false);
        string[] many = [.. Enumerable.Repeat("{}", 100_000)];
        string first = yard.Add(many);
        string second = yard.Add(many);
        Assert.Throws<JobLimitException>(() => yard.Add(many));

        yard.Store.Cancel(first);
        yard.Store.Cancel(second);
        Assert.Equal([yard.Add(many), second], yard.Store.List(yard.Owner, 10).Select(job => job.Id));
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

    private Yard Open(bool durable) => new(durable ? postgres : null);
}
