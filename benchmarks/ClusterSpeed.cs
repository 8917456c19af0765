using System.Diagnostics;
using System.Globalization;
using Surrogate.Cluster;
using Surrogate.Cluster.Tests;

namespace Surrogate.Benchmarks;

/// <summary>A server, workers of one thread each and PostgreSQL, all as processes on this machine.</summary>
internal static class ClusterSpeed
{
    private const int Rounds = 10;

    // A job's first and last chunks are small, which a short job feels more.
    private static readonly int[] SimulationCounts = [100, 400];

    public static void Scaling(Bench bench)
    {
        using var postgres = new Postgres { WaitsForDisk = true };
        using var cluster = new ProcessCluster(postgres.NewDatabase(), bench.Tool);
        cluster.Serve();
        List<Child> workers = [];
        Grow(cluster, workers, 1);
        Sleepers(cluster, 1);
        double[] alone = Simulations(cluster);
        Grow(cluster, workers, 2);
        foreach (var (count, one, two) in SimulationCounts.Zip(alone, Simulations(cluster)))
        {
            Console.WriteLine(
                $"{count} simulations: {one:f2} s on one worker, {two:f2} s on two: {one / two:f2} times (target 1.8)"
            );
        }

        foreach (int count in (int[])[4, 16])
        {
            Grow(cluster, workers, count);
            long before = Transactions(cluster);
            double cpu = CpuSeconds(postgres.ProcessId) + workers.Sum(worker => CpuSeconds(worker.Id));
            Sleepers(cluster, count);
            cpu = CpuSeconds(postgres.ProcessId) + workers.Sum(worker => CpuSeconds(worker.Id)) - cpu;

            // Unlike the time, these hardly depend on what else the machine does.
            Console.WriteLine(
                $"  for each subtask, {1000 * cpu / (Rounds * count):f0} ms of the workers' and the database's CPU, "
                    + $"and {(double)(Transactions(cluster) - before) / (Rounds * count):f1} writing transactions"
            );
        }

        workers.ForEach(worker => worker.Kill());
        cluster.AwaitThreads(0);
        cluster.Work(threads: 16);
        Warm(cluster, 16);
        Sleepers(cluster, 16, "threads of one worker");
    }

    public static void Costs(Bench bench)
    {
        using var postgres = new Postgres { WaitsForDisk = true };
        using var cluster = new ProcessCluster(postgres.NewDatabase(), bench.Tool);
        cluster.Serve();
        List<Child> workers = [];
        Grow(cluster, workers, 2);
        Load(cluster, postgres, workers.Count);
        Recover(cluster, workers);
        Accept(bench, cluster);
        Turn(postgres);
    }

    private static long Transactions(ProcessCluster cluster) =>
        Postgres.Ask<long>(cluster.Connection, "SELECT txid_current()");

    private static void Grow(ProcessCluster cluster, List<Child> workers, int count)
    {
        workers.AddRange([.. Enumerable.Range(0, count - workers.Count).Select(_ => cluster.Work(threads: 1))]);
        Warm(cluster, count);
    }

    // So that each worker has loaded its code and opened its connections.
    private static void Warm(ProcessCluster cluster, int threads)
    {
        cluster.AwaitThreads(threads);
        cluster.AwaitEnd(cluster.Submit(Steps.Many(2 * threads, "0.5")));
    }

    private static void Sleepers(ProcessCluster cluster, int count, string what = "workers")
    {
        double seconds = Elapsed(cluster, cluster.Submit(Steps.Many(Rounds * count, "1")));
        Console.WriteLine(
            $"{Rounds * count} subtasks of 1 s on {count} {what}: {seconds:f2} s, "
                + $"{100 * (seconds / Rounds - 1):f1}% over p·t0/n (target 10%)"
        );
    }

    private static double[] Simulations(ProcessCluster cluster)
    {
        const string System = """{"servers": 8, "rate": 6, "service": {"mean": 1, "scv": 2}}""";
        var options = new RunOptions(new() { ["--customers"] = ["3000000"] });
        double Time(int count) =>
            Elapsed(
                cluster,
                cluster.Client.Submit(
                    new("simulate", [.. Enumerable.Repeat(System, count)]) { Options = options },
                    default
                )
            );

        Time(8);
        return Array.ConvertAll(SimulationCounts, Time);
    }

    // Asked for seldom, since asking takes the workers' cores.
    private static double Elapsed(ProcessCluster cluster, JobStatus job)
    {
        for (; job.IsOpen; job = cluster.Client.Status(job.Id, default))
        {
            Thread.Sleep(TimeSpan.FromSeconds(Math.Clamp(job.SecondsLeft ?? 0, 0.5, 3)));
        }

        return job.Failed == 0
            ? job.ElapsedSeconds
            : throw new InvalidOperationException($"{job.Failed} subtasks failed");
    }

    private static void Load(ProcessCluster cluster, Postgres postgres, int workers)
    {
        double[] Counters() =>
            [
                Stopwatch.GetTimestamp() / (double)Stopwatch.Frequency,
                1000 * CpuSeconds(postgres.ProcessId),
                Transactions(cluster),
                Postgres.Ask<double>(cluster.Connection, "SELECT (pg_current_wal_lsn() - '0/0')::float8 / 1000"),
            ];

        double[] start = Counters();
        Thread.Sleep(8000);
        double[] idle = Counters();
        Elapsed(cluster, cluster.Submit(Steps.Many(Rounds * workers, "1")));
        double[] busy = Counters();
        long connections = Postgres.Ask<long>(
            cluster.Connection,
            "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'surrogate'"
        );
        string Show(double[] before, double[] after, double parts) =>
            $"{(after[1] - before[1]) / parts:f1} ms of its CPU, "
            + $"{(after[2] - before[2]) / parts:f1} writing transactions, "
            + $"{(after[3] - before[3]) / parts:f2} kB of WAL";

        Console.WriteLine(
            $"The database, each second for an idle worker and its share of the server: "
                + $"{Show(start, idle, workers * (idle[0] - start[0]))}"
        );
        Console.WriteLine($"The database, for a chunk, upkeep included: {Show(idle, busy, workers * Rounds)}");
        Console.WriteLine($"{connections} connections for {workers} workers and the server");
    }

    // Its own, its children's that have ended, and the others'. Linux counts in hundredths.
    private static double CpuSeconds(int id)
    {
        try
        {
            string[] fields = File.ReadAllText($"/proc/{id}/stat").Split(") ")[^1].Split(' ');
            return fields[11..15].Sum(ticks => double.Parse(ticks, CultureInfo.InvariantCulture)) / 100
                + File.ReadAllText($"/proc/{id}/task/{id}/children")
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Sum(child => CpuSeconds(int.Parse(child, CultureInfo.InvariantCulture)));
        }
        catch (IOException)
        {
            return 0;
        }
    }

    private static void Accept(Bench bench, ProcessCluster cluster)
    {
        string file = bench.Scratch.PathOf("many.jsonl");
        File.WriteAllLines(
            file,
            Enumerable.Range(1, 100_000).Select(i => $$"""{"name": "{{i}}", "servers": 8, "rate": 6, "service": 1}""")
        );
        Child? submit = null;
        double seconds = Bench.Seconds(
            () =>
                (submit = cluster.Start("jobs", "submit", file, "--run", "simulate", "--server", cluster.Url)).Finish(),
            1
        );
        Console.WriteLine(
            $"jobs submit of {cluster.Client.Cancel(submit!.Output.Single(), default).Subtasks} subtasks: "
                + $"{seconds:f2} s (target 10)"
        );
    }

    // The other worker has a backlog all the while.
    private static void Recover(ProcessCluster cluster, List<Child> workers)
    {
        var job = cluster.Submit([Steps.Of(-1, "hang"), .. Steps.Many(300, "dawdle")]);
        Poll.Until("the subtask to hang", () => cluster.Steps.IsHanging);
        string holder = Postgres.Ask<string>(cluster.Connection, "SELECT worker FROM surrogate.chunk WHERE first = 0");
        workers.Single(worker => holder.Contains($":{worker.Id}:", StringComparison.Ordinal)).Kill();
        double seconds = Bench.Seconds(
            () => Poll.Until("a second start", () => cluster.Steps.Started.Count(number => number == -1) == 2),
            1
        );
        Console.WriteLine($"A killed worker's subtask ran again after {seconds:f1} s (target 30)");
        cluster.Client.Cancel(job.Id, default);
    }

    // The workers are only rows here. Turns exclude each other, so this bounds the chunks of a whole cluster.
    private static void Turn(Postgres postgres)
    {
        foreach (var (workers, threads) in new[] { (16, 1), (125, 8), (1000, 1) })
        {
            var database = Database.Open(postgres.NewDatabase(), 2);
            using var store = new PostgresStore(database);
            var users = new Users(database);
            store.Add(
                "job",
                users.Find(users.Add("alice", admin: false))!.Id,
                new("solve", [.. Enumerable.Repeat("{}", 2000)])
            );
            database.Execute(
                """
                INSERT INTO hangfire.server (id, data, lastheartbeat)
                SELECT 'w' || i, jsonb_build_object('WorkerCount', @threads, 'Queues', '["solve"]'::jsonb), 'infinity'
                FROM generate_series(1, @workers) i;
                INSERT INTO surrogate.chunk (id, job, first, count, delivery, worker)
                SELECT gen_random_uuid(), 'job', -i, 1, '0', 'w' || (1 + i % @workers) FROM generate_series(1, @workers * @threads) i
                """,
                new { workers, threads }
            );
            var supervisor = new Supervisor(store);
            double[] times =
            [
                .. Enumerable
                    .Range(0, 61)
                    .Select(_ =>
                    {
                        database.Execute(
                            "DELETE FROM surrogate.chunk WHERE first = -1 OR (first >= 0 AND delivery IS NOT NULL)"
                        );
                        return Bench.Seconds(supervisor.HandOut, 1);
                    })
                    .Order(),
            ];
            Console.WriteLine(
                $"A supervisor's turn with {workers} busy workers of {threads} threads: {1000 * times[30]:f1} ms"
            );
        }
    }
}
