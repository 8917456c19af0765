using Prometheus;
using Surrogate.Cluster;
using Gauge = Prometheus.Gauge;

namespace Surrogate.Server;

/// <summary>
/// The whole cluster's metrics, read from the store at each scrape. Every server gives the same, and none names a job
/// or a user.
/// </summary>
internal sealed class JobMetrics
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private readonly Dictionary<(string, string, int), Tally> seen = [];
    private readonly Gauge up;
    private readonly Gauge jobs;
    private readonly Gauge waiting;
    private readonly Gauge running;
    private readonly Gauge workers;
    private readonly Gauge threads;
    private readonly Gauge busy;
    private readonly Histogram subtaskSeconds;
    private readonly Histogram jobSeconds;
    private readonly Counter errors;

    private JobMetrics(IMetricFactory factory)
    {
        Histogram Durations(string name, string help) =>
            factory.CreateHistogram(name, help, ["run"], new() { Buckets = Tally.Bounds });

        up = factory.CreateGauge(
            "surrogate_jobs_store_up",
            "Whether the jobs could be read. If not, their other metrics are stale."
        );
        jobs = factory.CreateGauge("surrogate_jobs_open", "Jobs that are waiting or running.", ["priority"]);
        waiting = factory.CreateGauge("surrogate_subtasks_waiting", "Subtasks that no worker has.", ["run"]);
        running = factory.CreateGauge(
            "surrogate_subtasks_running",
            "Subtasks in the chunks that workers are running.",
            ["run"]
        );
        workers = factory.CreateGauge("surrogate_workers", "Workers that are alive.");
        threads = factory.CreateGauge("surrogate_worker_threads", "Their threads.");
        busy = factory.CreateGauge("surrogate_worker_threads_busy", "Their threads that are running a chunk.");
        subtaskSeconds = Durations("surrogate_subtask_duration_seconds", "What a subtask's last try took.");
        jobSeconds = Durations("surrogate_job_duration_seconds", "From a job's submission to its last result.");
        errors = factory.CreateCounter("surrogate_subtask_errors_total", "Subtasks whose result is an error.", ["run"]);
    }

    public static void AddTo(ServerMetrics metrics, JobHost host)
    {
        var all = new JobMetrics(metrics.Factory);
        metrics.BeforeScrape(async token =>
        {
            try
            {
                await host.CallAsync(service => all.Update(service.Store), token).WaitAsync(Patience, token);
            }
            catch (Exception error) when (error is HttpStatusException or TimeoutException or DatabaseException)
            {
                all.up.Set(0);
            }
        });
    }

    private bool Update(JobStore store)
    {
        var snapshot = store.ReadSnapshot();
        var tallies = store.ReadTallies();
        var runOf = snapshot.Open.ToDictionary(job => job.Id, job => job.Run);
        var chunks = snapshot.Chunks.ToLookup(
            chunk => (runOf.GetValueOrDefault(chunk.Job), snapshot.IsRunning(chunk)),
            chunk => (long)chunk.Count
        );
        lock (gate)
        {
            for (int priority = JobLimits.HighestPriority; priority <= JobLimits.LowestPriority; priority++)
            {
                jobs.WithLabels($"{priority}").Set(snapshot.Open.Count(job => job.Priority == priority));
            }

            foreach (
                string run in BuiltInRuns
                    .Names.Union(runOf.Values)
                    .Union([.. waiting.GetAllLabelValues().Select(labels => labels[0])])
            )
            {
                waiting.WithLabels(run).Set(chunks[(run, false)].Sum());
                running.WithLabels(run).Set(chunks[(run, true)].Sum());
            }

            workers.Set(snapshot.Workers.Count);
            threads.Set(snapshot.Threads);
            busy.Set(snapshot.Running.Count());
            foreach (var tally in tallies)
            {
                CatchUp(tally);
            }

            up.Set(1);
            return true;
        }
    }

    // The mean of what a bucket has gained lies in that bucket, so both its count and the sum come out right.
    private void CatchUp(Tally tally)
    {
        var key = (tally.Measure, tally.Run, tally.Bucket);
        var before = seen.GetValueOrDefault(key) ?? tally with { Count = 0, Seconds = 0 };
        if (tally.Count - before.Count is > 0 and long gained)
        {
            seen[key] = tally;
            if (tally.Measure == Tally.Error)
            {
                errors.WithLabels(tally.Run).Inc(gained);
            }
            else
            {
                (tally.Measure == Tally.Job ? jobSeconds : subtaskSeconds)
                    .WithLabels(tally.Run)
                    .Observe((tally.Seconds - before.Seconds) / gained, gained);
            }
        }
    }
}
