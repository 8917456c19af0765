using Hangfire;
using Hangfire.States;

namespace Surrogate.Cluster;

/// <summary>
/// Hands chunks to Hangfire, which delivers them. It keeps no state, so any process can take its turn: a server, or the
/// worker that has just freed a thread.
/// </summary>
internal sealed class Supervisor(JobStore store)
{
    // Nothing is delivered before its transaction ends, so a long one would keep threads idle.
    private const int MostAtOnce = 32;

    /// <summary>What a chunk should take, as of its last turn.</summary>
    public double ChunkSeconds { get; private set; } = 1;

    // A failed attempt has spoilt the transaction that it was part of.
    private BackgroundJobClient Client =>
        field ??= new(store.HangfireStorage, HangfireSetup.Filters) { RetryAttempts = 0 };

    /// <summary>Finds work for every free thread.</summary>
    public void HandOut()
    {
        while (store.Exclusively(HandOutSome) == MostAtOnce) { }
    }

    /// <summary>Stops the chunks of cancelled jobs, and takes back those that Hangfire has given up.</summary>
    public void Tidy()
    {
        foreach (var chunk in store.ChunksOfEndedJobs())
        {
            if (chunk.Delivery is { } delivery)
            {
                Client.Delete(delivery);
            }

            store.Drop(chunk);
        }

        store.Exclusively(store.TakeBackUndelivered);
    }

    private int HandOutSome()
    {
        int handed = 0;
        var snapshot = store.ReadSnapshot();
        ChunkSeconds = Scheduler.ChunkSeconds(snapshot);
        foreach (var (job, whole, count) in Scheduler.Assign(snapshot).Take(MostAtOnce))
        {
            var id = Guid.NewGuid();
            string delivery = Client.Create(Delivery.Of(id, job.Run), new EnqueuedState(job.Run));
            store.Split(whole, whole with { Id = id, Count = count, Delivery = delivery });
            handed++;
        }

        return handed;
    }
}
