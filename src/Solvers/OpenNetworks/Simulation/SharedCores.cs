namespace Surrogate.Solvers;

/// <summary>
/// The requests at a node that serves them all at once. Each has been given the same work since it came, so one running
/// total serves them all, and a change of speed touches none of them.
/// </summary>
internal sealed class SharedCores(int cores)
{
    private readonly PriorityQueue<int, double> ends = new();
    private double done;
    private double updated;

    public bool IsEmpty => ends.Count == 0;

    /// <summary>From the last change until the next request ends. One must be here.</summary>
    public double TimeToNextEnd => ends.TryPeek(out _, out double end) ? Math.Max(0, end - done) * Slowing : double.NaN;

    private double Slowing => Math.Max(1, (double)ends.Count / cores);

    public void Add(int request, double work, double now)
    {
        done = IsEmpty ? 0 : done + (now - updated) / Slowing;
        updated = now;
        ends.Enqueue(request, done + work);
    }

    /// <summary>Ends the request that is due, and gives it.</summary>
    public int Finish(double now)
    {
        ends.TryDequeue(out int request, out done);
        updated = now;
        return request;
    }
}
