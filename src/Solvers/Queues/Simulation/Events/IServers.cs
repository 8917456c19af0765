using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>A station's servers, and so its speed: when one is next free, and how long a service holds it.</summary>
internal interface IServers<TTime>
{
    /// <summary>When a request can next start. It lies in the past while a server is idle.</summary>
    TTime NextFree { get; }

    void Start(TTime now, TTime service);
}

/// <summary>Servers of one speed for drawn times, which lose their last few bits in the tree.</summary>
internal readonly unsafe struct TreeServers(ServerTree tree) : IServers<double>
{
    private readonly double* nodes = (double*)Unsafe.AsPointer(ref tree.Nodes[0]);

    public double NextFree => nodes[1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start(double now, double service) => ServerTree.Occupy(nodes, tree.Mask, nodes[1], now + service);
}

/// <summary>Servers of one speed for a log's whole nanoseconds, which stay exact.</summary>
internal struct ExactServers(int count) : IServers<long>
{
    private readonly PriorityQueue<bool, long> ends = new();

    public long NextFree { get; private set; }

    public void Start(long now, long service)
    {
        if (ends.TryPeek(out _, out long earliest) && earliest <= now)
        {
            ends.DequeueEnqueue(true, now + service);
        }
        else
        {
            ends.Enqueue(true, now + service);
        }

        if (ends.Count == count && ends.TryPeek(out _, out earliest))
        {
            NextFree = earliest;
        }
    }
}
