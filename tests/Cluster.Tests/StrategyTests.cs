namespace Surrogate.Cluster.Tests;

public sealed class StrategyTests(Postgres postgres) : IClassFixture<Postgres>
{
    // Job A is the first to arrive.
    private static readonly int[] Priorities = [3, 1, 5, 1];

    [ClusterTheory]
    [InlineData("fifo", "AABBCCDD")]
    [InlineData("uniform", "AABBCCDD")]
    [InlineData("priority-fifo", "BBDDAACC")]
    [InlineData("priority-uniform", "BBDDAACC")]
    public void One_thread_runs_the_jobs_in_the_strategys_order(string strategy, string order)
    {
        using var cluster = new InProcessCluster(postgres, strategy);
        Array.ForEach(
            [.. Priorities.Index()],
            job => cluster.Add([Steps.Of(job.Index), Steps.Of(job.Index)], job.Item)
        );
        cluster.Work(threads: 1);
        cluster.Finish();

        Assert.Equal(order, Letters(cluster.Steps.Started));
    }

    [ClusterTheory]
    [InlineData("FIFO", "AAAAB")]
    [InlineData("UNIFORM", "AABCD")]
    [InlineData("PRIORITY FIFO", "BBBBD")]
    [InlineData("PRIORITY_UNIFORM", "BBBDD")]
    public void Five_threads_go_to_the_jobs_that_the_strategy_names(string strategy, string shares)
    {
        using var cluster = new InProcessCluster(postgres, strategy);
        Array.ForEach(
            [.. Priorities.Index()],
            job => cluster.Add([.. Enumerable.Repeat(Steps.Of(job.Index, "hold"), 4)], job.Item)
        );
        cluster.Work(threads: 5);
        cluster.Until("five starts", () => cluster.Steps.Started.Length >= 5);

        Assert.Equal(shares, Letters(cluster.Steps.Started.Order()));
    }

    [Theory]
    [InlineData("fifo", "A")]
    [InlineData("uniform", "C")]
    [InlineData("priority-fifo", "B")]
    [InlineData("priority-uniform", "D")]
    public void A_thread_that_comes_free_evens_out_the_shares_only_under_uniform(string strategy, string next)
    {
        var snapshot = SnapshotOf(
            strategy,
            3,
            [.. Priorities.Select((priority, i) => Job(i, 10) with { Priority = priority })]
        );
        Chunk[] running =
        [
            .. "AB".Select(job => new Chunk
            {
                Job = $"{job}",
                Count = 1,
                Delivery = "1",
                Worker = "w",
            }),
        ];

        Assert.Equal(
            next,
            Scheduler.Assign(snapshot with { Chunks = [.. snapshot.Chunks, .. running] }).Single().Job.Id
        );
    }

    [Fact]
    public void A_dead_workers_chunk_keeps_a_thread_free_for_itself()
    {
        var snapshot = SnapshotOf("fifo", 2, Job(0, 10));
        Chunk orphan = new()
        {
            Job = "A",
            Count = 1,
            Delivery = "1",
            Worker = "gone",
        };

        Assert.Single(Scheduler.Assign(snapshot with { Chunks = [.. snapshot.Chunks, orphan] }));
    }

    [Fact]
    public void A_job_that_few_can_run_holds_up_no_other()
    {
        var snapshot = SnapshotOf(
            "fifo",
            2,
            Job(0, 10) with
            {
                Run = "absent",
            },
            Job(1, 10) with
            {
                Run = "rare",
            },
            Job(2, 10)
        );
        LiveWorker special = new()
        {
            Id = "x",
            Threads = 1,
            Runs = ["solve", "rare"],
        };

        Assert.Equal(
            "BCC",
            string.Concat(
                Scheduler
                    .Assign(new(snapshot.Strategy, snapshot.Open, snapshot.Chunks, [special, .. snapshot.Workers]))
                    .Select(each => each.Job.Id)
            )
        );
    }

    [Theory]
    [InlineData(0, 0, 10_000, 1)]
    [InlineData(8, 0.01, 10_000, 8)]
    [InlineData(500, 0.01, 10_000, 100)]
    [InlineData(500, 0.01, 40, 5)]
    [InlineData(500, 1.01, 10_000, 1)]
    [InlineData(5000, 1e-5, 100_000, 1000)]
    public void A_chunk_is_a_seconds_work_once_that_is_known_and_less_near_the_end(
        int done,
        double pace,
        int left,
        int size
    ) =>
        Assert.Equal(
            size,
            Scheduler
                .Assign(SnapshotOf("fifo", 4, Job(0, done + left) with { Done = done, SecondsPerSubtask = pace }))
                .First()
                .Count
        );

    [Theory]
    [InlineData(20, 2)]
    [InlineData(100, 10)]
    [InlineData(1000, 100)]
    public void A_large_cluster_gets_longer_chunks_so_that_twenty_end_each_second(int threads, int size) =>
        Assert.Equal(
            size,
            Scheduler
                .Assign(SnapshotOf("fifo", threads, Job(0, 900_000) with { Done = 5000, SecondsPerSubtask = 0.5 }))
                .First()
                .Count
        );

    // Four threads, and subtasks of 2 s: A has 40 left, B of higher priority 20, and C 8.
    [Theory]
    [InlineData("fifo", 20, 30, 34)]
    [InlineData("uniform", 34, 24, 12)]
    [InlineData("priority-fifo", 30, 10, 34)]
    [InlineData("priority-uniform", 34, 10, 18)]
    public void The_time_left_counts_the_work_ahead(string strategy, double a, double b, double c)
    {
        static JobRecord Timed(int index, int left, int priority) =>
            Job(index, left + 1) with
            {
                Done = 1,
                Seconds = 2,
                Priority = priority,
            };
        var snapshot = SnapshotOf(strategy, 4, Timed(0, 40, 3), Timed(1, 20, 1), Timed(2, 8, 3));

        Assert.Equal(
            [a, b, c],
            snapshot.Open.Select(job => TimeLeft.Of(job, snapshot, new Dictionary<string, double>()))
        );
    }

    [Fact]
    public void The_time_left_rests_on_earlier_jobs_or_is_not_given()
    {
        var job = Job(0, 2);
        var usual = new Dictionary<string, double> { ["solve"] = 7 };

        Assert.Equal(7, TimeLeft.Of(job, SnapshotOf("fifo", 16, job), usual));
        Assert.Null(TimeLeft.Of(job, SnapshotOf("fifo", 0, job), usual));
        Assert.Null(TimeLeft.Of(job, SnapshotOf("fifo", 16, job), new Dictionary<string, double>()));
    }

    private static string Letters(IEnumerable<int> jobs) => string.Concat(jobs.Select(index => (char)('A' + index)));

    private static JobRecord Job(int index, int subtasks) =>
        new()
        {
            Id = Letters([index]),
            Run = "solve",
            Total = subtasks,
        };

    private static ClusterSnapshot SnapshotOf(string strategy, int threads, params JobRecord[] jobs) =>
        new(
            Strategy.Parse(strategy),
            jobs,
            [
                .. jobs.Select(job => new Chunk
                {
                    Job = job.Id,
                    First = job.Done,
                    Count = job.Total - job.Done,
                }),
            ],
            [
                new()
                {
                    Id = "w",
                    Threads = threads,
                    Runs = ["solve"],
                },
            ]
        );
}
