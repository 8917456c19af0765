using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// The discipline: lines in order of priority, which requests may leave from anywhere. It has a linked list for each
/// line, and one heap of deadlines.
/// Memory follows the number waiting, however long their patience.
/// </summary>
internal sealed class WaitingRoom<TTime>
    where TTime : struct, INumber<TTime>, IMinMaxValue<TTime>
{
    private const int None = -1;

    // Seat k is the sentinel of line k's circular list. Free seats form a list through Next.
    private readonly int[] ranks;
    private Seat[] seats;
    private Deadline[] heap;
    private int used;
    private int firstFree = None;
    private int deadlines;
    private ulong occupiedLines;

    /// <param name="ranks">Each class's line, from 0 for the one that is served first.</param>
    public WaitingRoom(IReadOnlyList<int> ranks)
    {
        this.ranks = [.. ranks];
        int lines = ranks.Max() + 1;
        seats = new Seat[lines + 8];
        heap = new Deadline[lines + 8];
        used = lines;
        for (int k = 0; k < lines; k++)
        {
            seats[k].Next = seats[k].Previous = k;
        }
    }

    public int Count { get; private set; }

    /// <summary>The highest line in which a request waits; 64 if none does.</summary>
    public int FirstLine => BitOperations.TrailingZeroCount(occupiedLines);

    /// <summary>When the next request's patience runs out; the greatest time if nobody's does.</summary>
    public TTime NextDeadline => deadlines > 0 ? heap[0].Time : TTime.MaxValue;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in Request<TTime> request, TTime deadline)
    {
        int k = ranks[request.Class];
        int seat = FreeSeat();
        int last = seats[k].Previous;
        seats[seat] = new()
        {
            Request = request,
            Line = k,
            Previous = last,
            Next = k,
            HeapIndex = None,
        };
        seats[last].Next = seats[k].Previous = seat;
        occupiedLines |= 1UL << k;
        Count++;
        if (deadline < TTime.MaxValue)
        {
            Rise(deadlines++, new(deadline, seat));
        }
    }

    /// <summary>Removes the oldest request of the highest line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Request<TTime> TakeFirst() => Take(seats[FirstLine].Next);

    /// <summary>Removes the request of <see cref="NextDeadline"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Request<TTime> TakeDue() => Take(heap[0].Seat);

    /// <summary>Moves every time back by <paramref name="shift"/>.</summary>
    public void Rebase(TTime shift)
    {
        foreach (ref var seat in seats.AsSpan(0, used))
        {
            seat.Request.Arrived -= shift;
        }

        foreach (ref var deadline in heap.AsSpan(0, deadlines))
        {
            deadline.Time -= shift;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FreeSeat()
    {
        if (firstFree is not None and var seat)
        {
            firstFree = seats[seat].Next;
            return seat;
        }

        if (used == seats.Length)
        {
            Array.Resize(ref seats, 2 * used);
            Array.Resize(ref heap, 2 * used);
        }

        return used++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Request<TTime> Take(int index)
    {
        ref var seat = ref seats[index];
        seats[seat.Previous].Next = seat.Next;
        seats[seat.Next].Previous = seat.Previous;
        occupiedLines &= ~((seat.Previous == seat.Next ? 1UL : 0) << seat.Line);
        seat.Next = firstFree;
        firstFree = index;
        Count--;
        if (seat.HeapIndex != None && seat.HeapIndex != --deadlines)
        {
            Rise(SinkToLeaf(seat.HeapIndex), heap[deadlines]);
        }

        return seat.Request;
    }

    // Moves a hole down along the earlier children. The last entry, which then fills it, seldom has far to rise.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SinkToLeaf(int hole)
    {
        for (int child = 2 * hole + 1; child < deadlines; hole = child, child = 2 * hole + 1)
        {
            child += child + 1 < deadlines ? Unsafe.BitCast<bool, byte>(heap[child + 1].Time < heap[child].Time) : 0;
            Place(hole, heap[child]);
        }

        return hole;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Rise(int hole, Deadline deadline)
    {
        for (; hole > 0 && heap[(hole - 1) / 2].Time > deadline.Time; hole = (hole - 1) / 2)
        {
            Place(hole, heap[(hole - 1) / 2]);
        }

        Place(hole, deadline);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Place(int index, Deadline deadline)
    {
        heap[index] = deadline;
        seats[deadline.Seat].HeapIndex = index;
    }

    private record struct Deadline(TTime Time, int Seat);

    private struct Seat
    {
        public Request<TTime> Request;
        public int Line;
        public int Previous;
        public int Next;
        public int HeapIndex;
    }
}
