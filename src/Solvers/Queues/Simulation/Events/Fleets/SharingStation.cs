using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// A waiting room before one processor, or before several that share it. Unlike a <see cref="Station{TTime,
/// TServers}"/> it follows each request to its end, so a service may be slowed or interrupted, and it knows how many
/// are present.
/// </summary>
internal sealed class SharingStation
{
    private readonly WaitingRoom<double> room;
    private readonly SlotPool<Job> jobs = new(8);
    private readonly Processor[] processors;
    private readonly Preemptions? preemptions;
    private readonly IReadOnlyList<int> ranks;
    private readonly ScalarRandom random;
    private readonly int? buffer;

    // Both are null with one processor.
    private readonly EarliestTree? ends;
    private FewestPresent? fewest;

    // The first so many processors take new requests.
    private int active;
    private int threads;
    private long stays;

    /// <param name="layout">Each processor's threads and waiting places.</param>
    /// <param name="count">How many processors there are.</param>
    /// <param name="random">Settles ties between them.</param>
    public SharingStation(FleetLayout layout, int count, ScalarRandom random)
    {
        this.random = random;
        ranks = layout.Ranks;
        threads = layout.Servers;
        buffer = layout.Buffer;
        active = count;
        room = new(ranks);
        processors = [.. Enumerable.Range(0, count).Select(_ => new Processor(layout.Fleet.Speed, jobs))];
        preemptions = layout.Fleet.Preemptive ? new(ranks.Max() + 1, jobs) : null;
        fewest = count > 1 ? new(count) : null;
        ends = count > 1 ? new(count) : null;
    }

    public int Present => room.Count + jobs.Count;

    /// <summary>When a request next ends or leaves; the greatest time if none will.</summary>
    public double NextEvent => double.MinNative(processors[ends?.First ?? 0].NextEnd, room.NextDeadline);

    public bool HasFreeThread => (fewest?.Least ?? processors[0].Count) < threads;

    public int Waiting => room.Count + (preemptions?.Count ?? 0);

    /// <summary>Lets the event of <see cref="NextEvent"/> happen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step<TClients>(ref TClients clients)
        where TClients : struct, IClients<double>
    {
        int place = ends?.First ?? 0;
        double now = processors[place].NextEnd;
        if (room.NextDeadline is var deadline && deadline <= now)
        {
            var leaver = room.TakeDue();
            clients.Abandon(leaver, deadline - leaver.Arrived);
            return;
        }

        int id = processors[place].Finish();
        ref var job = ref jobs[id];
        preemptions?.Stopped(id, ranks[job.Request.Class]);
        if (job.Request.Number != Request<double>.Preloaded)
        {
            clients.Served(job.Request, job.Waited, now - job.Request.Arrived);
        }

        jobs.Remove(id);
        if (Waiting > 0 && place < active && processors[place].Count < threads)
        {
            StartNext(place, now);
        }
        else
        {
            Note(place);
        }
    }

    /// <summary>Changes each processor's threads, and how many processors take requests. No service is cut.</summary>
    public void Resize(double now, int servers, int count)
    {
        threads = servers;
        if (count != active)
        {
            active = count;
            fewest = new(count);
            for (int place = 0; place < count; place++)
            {
                Note(place);
            }
        }

        while (Waiting > 0 && HasFreeThread)
        {
            StartNext(fewest?.Pick(random) ?? 0, now);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Admit<TClients>(in Request<double> request, ref TClients clients)
        where TClients : struct, IClients<double>
    {
        if (HasFreeThread)
        {
            Start(request);
        }
        else if (Waiting >= (long)active * buffer || !clients.Joins(request, Waiting))
        {
            clients.Refuse(request);
        }
        else if (preemptions?.LastLineInService > ranks[request.Class])
        {
            int id = preemptions.PutAside();
            int place = jobs[id].Processor;
            processors[place].Interrupt(id, request.Arrived);
            jobs[id].Interrupted = request.Arrived;
            Start(request, place, request.Arrived);
        }
        else
        {
            room.Add(request, clients.Deadline(request));
        }
    }

    /// <summary>Starts a request on the least busy processor. One must have a free thread.</summary>
    public void Start(in Request<double> request) => Start(request, fewest?.Pick(random) ?? 0, request.Arrived);

    public void Rebase(double shift)
    {
        room.Rebase(shift);
        for (int id = 0; id < jobs.Extent; id++)
        {
            jobs[id].Request.Arrived -= shift;
            jobs[id].Interrupted -= shift;
        }

        for (int place = 0; place < processors.Length; place++)
        {
            processors[place].Rebase(shift);
            Note(place);
        }
    }

    private void StartNext(int place, double now)
    {
        if (preemptions is { Count: > 0 } && preemptions.FirstLine <= room.FirstLine)
        {
            int id = preemptions.TakeFirst();
            jobs[id].Waited += now - jobs[id].Interrupted;
            Run(id, place, now);
        }
        else
        {
            Start(room.TakeFirst(), place, now);
        }
    }

    private void Start(in Request<double> request, int place, double now) =>
        Run(
            jobs.Add(
                new()
                {
                    Request = request,
                    Waited = now - request.Arrived,
                    Work = request.Service,
                }
            ),
            place,
            now
        );

    private void Run(int id, int place, double now)
    {
        ref var job = ref jobs[id];
        job.Processor = place;
        job.Stay = ++stays;
        preemptions?.Started(id, ranks[job.Request.Class]);
        processors[place].Add(id, now);
        Note(place);
    }

    private void Note(int place)
    {
        (place < active ? fewest : null)?.Set(place, processors[place].Count);
        ends?.Set(place, processors[place].NextEnd);
    }
}
