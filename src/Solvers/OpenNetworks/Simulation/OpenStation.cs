namespace Surrogate.Solvers;

/// <summary>A node in a run of an open network.</summary>
internal sealed class OpenStation(OpenNode node, NodePlaces places)
{
    public Gauge Present = new(places.Present);
    public Gauge Taken = new(places.Taken);
    public Gauge Blocked = new(places.Blocked);

    private readonly int capacity = node.Servers + node.Buffer ?? int.MaxValue;
    private double lastArrival;
    private double lastDeparture;

    public string Name => node.Name;

    public NodePlaces Places => places;

    public bool Blocks { get; } = node.Blocks;

    /// <summary>With <see cref="Cores"/>, it only counts the busy servers and the requests beyond them.</summary>
    public FirstComeStation Line { get; } = new(node.Servers);

    /// <summary>Null unless the node shares its servers.</summary>
    public SharedCores? Cores { get; } = node.Shares ? new(node.Servers!.Value) : null;

    /// <summary>The requests that keep another node's server until there is a free place here.</summary>
    public Queue<int> HeldUp { get; } = new();

    /// <summary>How many of its own blocked requests wait for each other node.</summary>
    public Dictionary<OpenStation, int> Awaited { get; } = [];

    public long Entered { get; set; }

    public bool IsFull => Present.Value >= capacity;

    public bool IsStuck => Blocked.Value == node.Servers;

    /// <summary>Notes an arrival, and gives the gap since the one before.</summary>
    public double Arrival(double now) => Gap(ref lastArrival, now);

    public double Departure(double now) => Gap(ref lastDeparture, now);

    public void Flush(double now, double[] sums)
    {
        Present.Flush(now, sums);
        Taken.Flush(now, sums);
        Blocked.Flush(now, sums);
    }

    private static double Gap(ref double last, double now)
    {
        double gap = now - last;
        last = now;
        return gap;
    }
}
