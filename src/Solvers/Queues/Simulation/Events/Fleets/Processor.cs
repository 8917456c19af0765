namespace Surrogate.Solvers;

/// <summary>
/// The requests in service at one replica, which share its speed equally. Virtual time is the work that each has been
/// given, so a request ends at a fixed virtual time and a change of speed touches none of them.
/// </summary>
/// <param name="speed">Null gives every request a speed of 1.</param>
/// <param name="jobs">Holds the requests.</param>
internal sealed class Processor(SharedSpeed? speed, SlotPool<Job> jobs)
{
    // An interrupted job's entry stays until it comes to the top.
    private readonly PriorityQueue<(int Job, long Stay), double> ends = new();
    private double virtualTime;
    private double updated;
    private double timePerWork = 1;

    public int Count { get; private set; }

    /// <summary>When the next request ends; the greatest time if there is none.</summary>
    public double NextEnd { get; private set; } = double.MaxValue;

    /// <summary>Starts a job that has been given a new <see cref="Job.Stay"/>.</summary>
    public void Add(int id, double now)
    {
        MoveTo(now);
        ref var job = ref jobs[id];
        job.Work += virtualTime;
        ends.Enqueue((id, job.Stay), job.Work);
        Change(+1);
    }

    /// <summary>Ends the request of <see cref="NextEnd"/>, and gives it.</summary>
    public int Finish()
    {
        updated = NextEnd;
        ends.TryDequeue(out var first, out virtualTime);
        jobs[first.Job].Stay = 0;
        Change(-1);
        return first.Job;
    }

    public void Interrupt(int id, double now)
    {
        MoveTo(now);
        ref var job = ref jobs[id];
        job.Work = Math.Max(0, job.Work - virtualTime);
        job.Stay = 0;
        Change(-1);
    }

    public void Rebase(double shift)
    {
        var kept = ends.UnorderedItems.Select(item => item.Element).Where(IsInService).ToArray();
        ends.Clear();
        foreach (var entry in kept)
        {
            ends.Enqueue(entry, jobs[entry.Job].Work -= virtualTime);
        }

        virtualTime = 0;
        updated -= shift;
        NextEnd -= Count > 0 ? shift : 0;
    }

    private bool IsInService((int Job, long Stay) entry) => jobs[entry.Job].Stay == entry.Stay;

    private void MoveTo(double now)
    {
        virtualTime = Count > 0 ? virtualTime + (now - updated) / timePerWork : 0;
        updated = now;
    }

    private void Change(int step)
    {
        Count += step;
        timePerWork = speed is null || Count == 0 ? 1 : Count / speed.At(Count);
        while (ends.Count > Count && !IsInService(ends.Peek()))
        {
            ends.Dequeue();
        }

        NextEnd = ends.TryPeek(out _, out double end)
            ? updated + Math.Max(0, end - virtualTime) * timePerWork
            : double.MaxValue;
    }
}
