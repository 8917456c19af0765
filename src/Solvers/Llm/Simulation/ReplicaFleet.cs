namespace Surrogate.Solvers;

/// <summary>Replicas behind a balancer, with the lines in which requests wait to be admitted.</summary>
internal sealed class ReplicaFleet
{
    private const int MostPresent = 4_000_000;

    private readonly LlmSystem system;
    private readonly ScalarRandom random;
    private readonly IRequestObserver observer;
    private readonly SlotPool<LlmRequest> requests = new();
    private readonly Replica[] replicas;
    private readonly RequestLine[] lines;
    private readonly EarliestTree calendar;
    private readonly bool isShared;
    private Router router;
    private int active;
    private double now;

    /// <param name="system">Gives the engine, the limits and the balancer.</param>
    /// <param name="count">The most replicas that are ever used.</param>
    /// <param name="random">For the balancer.</param>
    /// <param name="observer">Is told of each request.</param>
    public ReplicaFleet(LlmSystem system, int count, ScalarRandom random, IRequestObserver observer)
    {
        this.system = system;
        this.random = random;
        this.observer = observer;
        isShared = system.Balancer == Balancer.Shared;
        var shared = new RequestLine();
        replicas = [.. Enumerable.Range(0, count).Select(_ => new Replica(system, requests))];
        lines = Array.ConvertAll(replicas, _ => isShared ? shared : new());
        calendar = new(count);
        router = Router.For(system.Balancer, active = count, random);
    }

    public int Present => requests.Count;

    /// <summary>Sends new requests to the first so many replicas. Any others finish what they have.</summary>
    public void Use(int count)
    {
        if (count != active)
        {
            router = Router.For(system.Balancer, active = count, random);
            for (int i = 0; i < count; i++)
            {
                Update(i);
            }
        }
    }

    public void Wait(double time)
    {
        double until = now + time;
        while (replicas[calendar.First].Due <= until)
        {
            EndRun();
        }

        // The clock starts again whenever it can, so that a long run loses no digits.
        now = Present == 0 ? 0 : until;
    }

    /// <summary>Finishes every request.</summary>
    public void Drain()
    {
        while (Present > 0)
        {
            EndRun();
        }

        now = 0;
    }

    /// <exception cref="InputException">So many are present that the service must be overloaded.</exception>
    public void Arrive(LlmRequest request)
    {
        if (Present == MostPresent)
        {
            throw new InputException(
                "",
                $"the service is overloaded: {MostPresent} requests were present at once. Use more replicas"
            )
            {
                IsInstability = true,
            };
        }

        request.Arrived = now;
        if (request.Tokens > system.MaxCachedTokens)
        {
            observer.Lost(request, isTooLarge: true);
            return;
        }

        int chosen = router.Choose();
        var line = lines[chosen];
        if (line.IsClearFor(request.Rank))
        {
            chosen = isShared ? WithRoom(request, chosen) : chosen;
            request.HeldUp = replicas[chosen].Obstacle(request);
        }
        else
        {
            request.HeldUp = replicas[chosen].Obstacle(request) == HeldUp.Batch ? HeldUp.Batch : HeldUp.Cache;
        }

        if (request.HeldUp != HeldUp.None && line.Count >= (long?)system.Buffer * (isShared ? active : 1))
        {
            observer.Lost(request, isTooLarge: false);
            return;
        }

        line.Add(requests.Add(request), request.Rank);
        Update(chosen);
    }

    // The emptiest replica may be the one whose cache is full.
    private int WithRoom(in LlmRequest request, int emptiest)
    {
        for (int i = 0; i < active && replicas[emptiest].Obstacle(request) == HeldUp.Cache; i++)
        {
            emptiest = replicas[i].Obstacle(request) == HeldUp.None ? i : emptiest;
        }

        return emptiest;
    }

    private void EndRun()
    {
        int index = calendar.First;
        now = Math.Max(now, replicas[index].Due);
        replicas[index].EndRun(observer);
        int waiting = lines[index].Count;
        Update(index);

        // The request that now stands first may fit where the one before it did not.
        while (isShared && system.MaxCachedTokens is not null && lines[0].Count is > 0 and var left && left < waiting)
        {
            waiting = left;
            Update(WithRoom(requests[lines[0].First], router.Choose()));
        }
    }

    // Admits what fits, and tells the calendar and the balancer.
    private void Update(int index)
    {
        var replica = replicas[index];
        var line = lines[index];
        bool takes = index < active || !isShared;
        while (takes && line.Count > 0 && replica.Obstacle(requests[line.First]) == HeldUp.None)
        {
            replica.Admit(line.Take(), now);
        }

        replica.Resume(now);
        calendar.Set(index, replica.Due);
        if (index < active)
        {
            router.Note(index, replica.Batch + (isShared ? 0 : line.Count));
        }
    }
}
