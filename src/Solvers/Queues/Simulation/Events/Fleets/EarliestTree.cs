using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Finds which of several members has the earliest time, by a tournament. As in <see cref="ServerTree"/>, a time
/// carries its member's number in its lowest bits, so times within about 1e-11 of each other may come in either order.
/// </summary>
internal sealed class EarliestTree
{
    private readonly double[] nodes;
    private readonly int leaves;

    /// <summary>Every member starts with the greatest time.</summary>
    public EarliestTree(int members)
    {
        leaves = (int)BitOperations.RoundUpToPowerOf2((uint)members);
        nodes = new double[2 * leaves];
        Array.Fill(nodes, Stamp(double.MaxValue, 0));
    }

    public int First => (int)BitConverter.DoubleToInt64Bits(nodes[1]) & (leaves - 1);

    /// <summary>Gives a member a time of 0 or more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int member, double time)
    {
        double winner = Stamp(time, member);
        for (int node = leaves + member; node > 1; node >>= 1)
        {
            nodes[node] = winner;
            winner = double.MinNative(winner, nodes[node ^ 1]);
        }

        nodes[1] = winner;
    }

    private double Stamp(double time, int member) =>
        BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(time) & -(long)leaves) + member);
}
