using System.Diagnostics;
using Surrogate.Cluster;
using Surrogate.Cluster.Tests;

namespace Surrogate.Benchmarks;

/// <summary>
/// One stream of jobs under each of the four strategies, side by side, and FIFO beside the batch queue's model.
/// </summary>
internal static class Strategies
{
    private const int Threads = 4;
    private const int LargestJob = 8;
    private const int JobCount = 100;
    private const double MeanSeconds = 0.5;
    private const double Load = 0.7;
    private const double Rate = Load * Threads / (MeanSeconds * (1 + LargestJob) / 2);

    public static void Run(Bench bench)
    {
        using var postgres = new Postgres { WaitsForDisk = true };
        List<ProcessCluster> farms = [];
        try
        {
            foreach (var strategy in Strategy.All)
            {
                farms.Add(new(postgres.NewDatabase(), bench.Tool));
                farms[^1].Serve("--strategy", strategy.Name);
                farms[^1].Work(Threads).Ready();
            }

            farms.ForEach(cluster => cluster.AwaitEnd(cluster.Submit(Steps.Many(2 * Threads))));
            var stream = Draw(seed: 1);
            var runs = farms.ConvertAll(cluster =>
                Task.Factory.StartNew(() => Play(cluster, stream), TaskCreationOptions.LongRunning)
            );
            Console.WriteLine(
                $"{JobCount} jobs of 1 to {LargestJob} subtasks, {Threads} threads, load {Load}; "
                    + $"mean job response in seconds"
            );
            foreach (var (strategy, run) in Strategy.All.Zip(runs))
            {
                var byPriority = run.Result.GroupBy(job => job.Priority).OrderBy(jobs => jobs.Key);
                Console.WriteLine(
                    $"{strategy.Name, -17} all {run.Result.Average(job => job.ElapsedSeconds):f2}   "
                        + string.Join(
                            "   ",
                            byPriority.Select(jobs =>
                                $"priority {jobs.Key}: {jobs.Average(job => job.ElapsedSeconds):f2}"
                            )
                        )
                );
            }

            CompareWithModel(stream, runs[Array.FindIndex(Strategy.All, strategy => strategy.Name == "fifo")].Result);
        }
        finally
        {
            farms.ForEach(cluster => cluster.Dispose());
        }
    }

    private static Arrival[] Draw(int seed)
    {
        var random = new Random(seed);
        double Exponential(double mean) => -mean * Math.Log(1 - random.NextDouble());

        double time = 0;
        return
        [
            .. Enumerable
                .Range(0, JobCount)
                .Select(i => new Arrival(
                    time += Exponential(1 / Rate),
                    1 + i % JobLimits.LowestPriority,
                    [.. Enumerable.Range(0, random.Next(1, LargestJob + 1)).Select(_ => Exponential(MeanSeconds))]
                )),
        ];
    }

    private static JobStatus[] Play(ProcessCluster cluster, Arrival[] stream)
    {
        long start = Stopwatch.GetTimestamp();
        JobStatus[] jobs =
        [
            .. stream.Select(job =>
            {
                Thread.Sleep(
                    TimeSpan.FromSeconds(Math.Max(0, job.Time - Stopwatch.GetElapsedTime(start).TotalSeconds))
                );
                return cluster.Submit(
                    job.Subtasks.Select((seconds, i) => Steps.Of(i, $"{seconds:f3}")),
                    priority: job.Priority
                );
            }),
        ];
        return Array.ConvertAll(jobs, cluster.AwaitEnd);
    }

    // So short a stream strays far from the long-run mean. What the same stream would give with no overhead tells the
    // two apart.
    private static void CompareWithModel(Arrival[] stream, JobStatus[] measured)
    {
        var system = new BatchQueueSystem(
            Threads,
            null,
            Rate,
            BatchSize.Uniform(1, LargestJob),
            Distribution.Exponential(MeanSeconds)
        );
        double[] others = [.. Enumerable.Range(2, 1000).Select(seed => IdealResponse(Draw(seed))).Order()];
        Console.WriteLine(
            $"FIFO: measured {measured.Average(job => job.ElapsedSeconds):f2} s; "
                + $"the batch queue's model "
                + $"{BatchQueueSolver.Solve(system).Overall.MeanJobResponse:f2} s in the long run"
        );
        Console.WriteLine(
            $"  with no overhead this stream would give {IdealResponse(stream):f2} s, "
                + $"and 95% of streams as long give {others[25]:f2} to {others[^26]:f2} s"
        );
    }

    private static double IdealResponse(Arrival[] stream)
    {
        double[] freeAt = new double[Threads];
        return stream.Average(job =>
            job.Subtasks.Max(seconds =>
            {
                Array.Sort(freeAt);
                return freeAt[0] = Math.Max(freeAt[0], job.Time) + seconds;
            }) - job.Time
        );
    }

    private sealed record Arrival(double Time, int Priority, double[] Subtasks);
}
