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
    public void HandOut() => HandOut(null);

    /// <summary>
    /// The same, from the thread that has just finished a chunk. The first new chunk of the same run takes that one's
    /// place in its delivery, which spares Hangfire's round trip and most of the database's work.
    /// </summary>
    /// <returns>Whether the delivery has a chunk again.</returns>
    public bool HandOut(Work? finished)
    {
        bool goesOn = false;
        while (store.Exclusively(() => HandOutSome(goesOn ? null : finished, ref goesOn)) == MostAtOnce) { }

        return goesOn;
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

    private int HandOutSome(Work? finished, ref bool goesOn)
    {
        int handed = 0;
        var snapshot = store.ReadSnapshot();
        ChunkSeconds = Scheduler.ChunkSeconds(snapshot);
        foreach (var (job, whole, count) in Scheduler.Assign(snapshot).Take(MostAtOnce))
        {
            var head = whole with { Id = Guid.NewGuid(), Count = count };
            if (!goesOn && finished?.Run == job.Run)
            {
                // The turn goes on rising, so that whoever began the finished chunk earlier stays shut out.
                var before = finished.Chunk;
                head = head with { Id = before.Id, Turn = before.Turn, Delivery = before.Delivery };
                goesOn = true;
            }
            else
            {
                head = head with
                {
                    Delivery = Client.Create(Delivery.Of(head.Id, job.Run), new EnqueuedState(job.Run)),
                };
            }

            store.Split(whole, head);
            handed++;
        }

        return handed;
    }
}
