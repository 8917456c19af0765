using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Requests that may leave from anywhere in the queue: a linked list for each class, and one heap of deadlines.
/// Memory follows the number waiting, however long their patience.
/// </summary>
internal sealed class WaitingRoom
{
    private const int None = -1;

    // Seat k is the sentinel of class k's circular list. Free seats form a list through Next.
    private Seat[] seats;
    private Deadline[] heap;
    private int used;
    private int firstFree = None;
    private int deadlines;
    private ulong waitingClasses;

    public WaitingRoom(int classes)
    {
        seats = new Seat[classes + 64];
        heap = new Deadline[classes + 64];
        used = classes;
        for (int k = 0; k < classes; k++)
        {
            seats[k].Next = seats[k].Previous = k;
        }
    }

    public int Count { get; private set; }

    /// <summary>When the next request's patience runs out; infinite if nobody's does.</summary>
    public double NextDeadline => deadlines > 0 ? heap[0].Time : double.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int k, Waiter waiter, double deadline)
    {
        int seat = FreeSeat();
        int last = seats[k].Previous;
        seats[seat] = new()
        {
            Waiter = waiter,
            Class = k,
            Previous = last,
            Next = k,
            HeapIndex = None,
        };
        seats[last].Next = seats[k].Previous = seat;
        waitingClasses |= 1UL << k;
        Count++;
        if (deadline < double.PositiveInfinity)
        {
            Rise(deadlines++, new(deadline, seat));
        }
    }

    /// <summary>Removes the oldest request of the highest class.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Waiter TakeFirst(out int k) => Take(seats[BitOperations.TrailingZeroCount(waitingClasses)].Next, out k);

    /// <summary>Removes the request of <see cref="NextDeadline"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Waiter TakeDue(out int k) => Take(heap[0].Seat, out k);

    /// <summary>Moves every time back by <paramref name="shift"/>.</summary>
    public void Rebase(double shift)
    {
        foreach (ref var seat in seats.AsSpan(0, used))
        {
            seat.Waiter.Arrived -= shift;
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
    private Waiter Take(int index, out int k)
    {
        ref var seat = ref seats[index];
        k = seat.Class;
        seats[seat.Previous].Next = seat.Next;
        seats[seat.Next].Previous = seat.Previous;
        waitingClasses &= ~((seat.Previous == seat.Next ? 1UL : 0) << k);
        seat.Next = firstFree;
        firstFree = index;
        Count--;
        if (seat.HeapIndex != None && seat.HeapIndex != --deadlines)
        {
            Rise(SinkToLeaf(seat.HeapIndex), heap[deadlines]);
        }

        return seat.Waiter;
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

    private record struct Deadline(double Time, int Seat);

    private struct Seat
    {
        public Waiter Waiter;
        public int Class;
        public int Previous;
        public int Next;
        public int HeapIndex;
    }
}
