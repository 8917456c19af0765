using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// When each server falls free, as a tournament whose root is the earliest. A time carries its leaf's number in its
/// lowest bits, so replacing the root walks a known path with no branch to mispredict, unlike a heap's.
/// </summary>
internal sealed class ServerTree
{
    // Times round down by at least this many bits, so a service that ends with an arrival, but for rounding, ends
    // first.
    private const int FewestBits = 8;

    private readonly int servers;

    public ServerTree(int servers, Func<double> freeAt)
    {
        this.servers = servers;
        int leaves = (int)BitOperations.RoundUpToPowerOf2((uint)servers);
        Mask = Math.Max(2L * leaves, 1 << FewestBits) - 1;
        Nodes = GC.AllocateUninitializedArray<double>(2 * leaves, pinned: true);
        Array.Fill(Nodes, double.MaxValue);
        Rebuild(_ => freeAt());
    }

    /// <summary>Node 1 is the root, and node n's children are 2n and 2n + 1. It is pinned for life.</summary>
    public double[] Nodes { get; }

    public long Mask { get; }

    /// <summary>
    /// Keeps the <paramref name="earliest"/> server busy until <paramref name="end"/>, and gives the new earliest.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe double Occupy(double* nodes, long mask, double earliest, double end)
    {
        long node = BitConverter.DoubleToInt64Bits(earliest) & mask;
        double winner = Stamp(end, mask, node);
        for (; node > 1; node >>= 1)
        {
            nodes[node] = winner;
            winner = double.MinNative(winner, nodes[node ^ 1]);
        }

        return nodes[1] = winner;
    }

    /// <summary>Changes every server's time, to one above 0.</summary>
    public void Rebuild(Func<double, double> change)
    {
        int leaves = Nodes.Length / 2;
        for (int node = leaves; node < leaves + servers; node++)
        {
            Nodes[node] = Stamp(change(Nodes[node]), Mask, node);
        }

        for (int node = leaves - 1; node > 0; node--)
        {
            Nodes[node] = Math.Min(Nodes[2 * node], Nodes[2 * node + 1]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Stamp(double time, long mask, long leaf) =>
        BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(time) | mask) + (leaf - 2 * mask - 1));
}
