using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// A histogram's buckets, 64 to each doubling, found from a time's exponent and top mantissa bits. They count from
/// <see cref="Origin"/>, the least time that can occur, so a constant is exact and a narrow distribution still spans
/// many.
/// </summary>
internal readonly struct TimeBuckets
{
    private const int Shift = 46;
    private const int MostDoublings = 100;

    private readonly long first;

    /// <param name="origin">The least time.</param>
    /// <param name="finest">Times nearer than this to the origin count as the origin.</param>
    /// <param name="longest">No time is longer.</param>
    public TimeBuckets(double origin, double finest, double longest)
    {
        Origin = origin;
        first = BitConverter.DoubleToInt64Bits(Math.Max(finest, Math.ScaleB(longest, -MostDoublings))) >> Shift;
        Count = (int)((BitConverter.DoubleToInt64Bits(longest) >> Shift) - first + 2);
        Finest = Edge(0);
        Longest = Edge(Count - 1);
    }

    public double Origin { get; }

    public int Count { get; }

    private double Finest { get; }

    private double Longest { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long IndexOf(double time) =>
        (BitConverter.DoubleToInt64Bits(double.MinNative(double.MaxNative(time - Origin, Finest), Longest)) >> Shift)
        - first;

    /// <summary>The times that a bucket holds.</summary>
    public Interval Span(int index) =>
        index == 0 ? new(Origin, Origin) : new(Origin + Edge(index), Origin + Edge(index + 1));

    /// <summary>The bucket of a time, and the share of that bucket that is no longer than it.</summary>
    public (int Index, double Share) Locate(double time)
    {
        int index = (int)IndexOf(time);
        var (low, high) = Span(index);
        return (
            index,
            time < Origin ? 0
            : high > low ? Math.Clamp((time - low) / (high - low), 0, 1)
            : 1
        );
    }

    private double Edge(int index) => BitConverter.Int64BitsToDouble((first + index) << Shift);
}
