using Hangfire;
using Hangfire.Server;
using Hangfire.States;
using Surrogate.Inference;

namespace Surrogate.Cluster;

internal sealed record WorkerOptions
{
    /// <summary>How many subtasks run at once, each on one thread.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public IReadOnlyList<Runner> Runners { get; init; } = [];

    public Predictor Predictor { get; init; } = Predictor.Default;

    /// <summary>The bytes that one solver may plan for, where that is less than a command's may.</summary>
    public long? MemoryLimit { get; init; }

    /// <summary>Told of each failed try, and when the database is lost.</summary>
    public Action<string>? Report { get; init; }

    public string[] Runs =>
        [.. BuiltInRuns.Names, .. Runners.Select(runner => runner.Name).Order(StringComparer.Ordinal)];

    /// <summary>
    /// Each thread needs one to fetch with and one to listen on; the heartbeat and Hangfire's upkeep share the others.
    /// </summary>
    public int Connections => 2 * Threads + 2;
}

/// <summary>A Hangfire server that runs chunks until it is disposed.</summary>
internal sealed class Worker : IDisposable
{
    private readonly BackgroundProcessingServer server;

    public Worker(JobStore store, WorkerOptions options)
    {
        var performer = new BackgroundJobPerformer(
            HangfireSetup.Filters,
            new Activator(new(store, options)),
            taskScheduler: null
        );
        var fetcher = new Hangfire.Server.Worker(
            options.Runs,
            performer,
            new BackgroundJobStateChanger(HangfireSetup.Filters)
        );
        server = new(
            store.HangfireStorage,
            [fetcher.UseBackgroundPool(options.Threads)],
            new Dictionary<string, object> { ["Queues"] = options.Runs, ["WorkerCount"] = options.Threads },
            new()
            {
                ServerName = Environment.MachineName,
                HeartbeatInterval = HangfireSetup.Heartbeat,
                CancellationCheckInterval = HangfireSetup.Heartbeat,
                StopTimeout = TimeSpan.Zero,

                // By default the wait grows with an outage, to minutes.
                RetryDelay = _ => TimeSpan.FromSeconds(1),
                RestartDelay = TimeSpan.FromSeconds(1),
            }
        );
    }

    public static string Name => $"{Environment.MachineName.ToLowerInvariant()}:{Environment.ProcessId}";

    /// <summary>Stops its subtasks, which wait for another worker.</summary>
    public void Dispose() => server.Dispose();

    private sealed class Activator(Delivery delivery) : JobActivator
    {
        public override object ActivateJob(Type jobType) => delivery;
    }
}
