using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// The events to come, in a binary heap. An event is a small number of the model's choosing, such as a node or a
/// customer, and has one time at most, so scheduling it again moves it.
/// </summary>
internal sealed class Calendar
{
    // The heap starts at 1, and a place of 0 means not scheduled.
    private Entry[] heap = new Entry[16];
    private int[] places = new int[16];
    private int size;

    // Most events schedule another, which can take the root's place in one pass, so the root is left vacant until then.
    private bool vacant;

    /// <summary>The time of the event that was taken last.</summary>
    public double Now { get; private set; }

    public int Count => vacant ? size - 1 : size;

    /// <summary>Takes the earliest event, and moves the clock to it. There must be one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next()
    {
        if (vacant)
        {
            CloseVacancy();
        }

        if (size == 0)
        {
            ThrowEmpty();
        }

        var first = heap[1];
        Now = first.Time;
        places[first.Event] = 0;
        vacant = true;
        return first.Event;
    }

    /// <summary>Sets or moves an event to <paramref name="delay"/> from now.</summary>
    public void Schedule(int id, double delay)
    {
        if (id >= places.Length)
        {
            Array.Resize(ref places, 2 * id);
        }

        var entry = new Entry(Now + delay, id);
        int place = places[id];
        if (place > 0)
        {
            Move(place, entry);
        }
        else if (vacant)
        {
            vacant = false;
            Sink(1, entry);
        }
        else
        {
            if (++size == heap.Length)
            {
                Array.Resize(ref heap, 2 * size);
            }

            Rise(size, entry);
        }
    }

    /// <summary>Drops an event, if it is scheduled.</summary>
    public void Cancel(int id)
    {
        if (id < places.Length && places[id] is > 0 and var place)
        {
            places[id] = 0;
            if (place <= --size)
            {
                Move(place, heap[size + 1]);
            }
        }
    }

    /// <summary>How long from now a scheduled event is due.</summary>
    public double Until(int id) => heap[places[id]].Time - Now;

    /// <summary>Sets the clock back to 0 and keeps every delay, so that a long run loses no digits.</summary>
    public void Rewind()
    {
        for (int place = 1; place <= size; place++)
        {
            heap[place] = heap[place] with { Time = heap[place].Time - Now };
        }

        Now = 0;
    }

    private static void ThrowEmpty() => throw new InvalidOperationException("No event is scheduled.");

    private void CloseVacancy()
    {
        vacant = false;
        if (--size > 0)
        {
            Sink(1, heap[size + 1]);
        }
    }

    // A vacant root keeps the present time, so nothing rises into it.
    private void Move(int place, Entry entry)
    {
        if (place > 1 && entry.Time < heap[place / 2].Time)
        {
            Rise(place, entry);
        }
        else
        {
            Sink(place, entry);
        }
    }

    private void Rise(int place, Entry entry)
    {
        var entries = heap;
        var where = places;
        for (; place > 1 && entry.Time < entries[place >> 1].Time; place >>= 1)
        {
            entries[place] = entries[place >> 1];
            where[entries[place].Event] = place;
        }

        entries[place] = entry;
        where[entry.Event] = place;
    }

    private void Sink(int place, Entry entry)
    {
        var entries = heap;
        var where = places;
        var last = size;
        for (int child = 2 * place; child <= last; place = child, child *= 2)
        {
            if (child < last)
            {
                child += entries[child + 1].Time < entries[child].Time ? 1 : 0;
            }

            if (entries[child].Time >= entry.Time)
            {
                break;
            }

            entries[place] = entries[child];
            where[entries[place].Event] = place;
        }

        entries[place] = entry;
        where[entry.Event] = place;
    }

    private readonly record struct Entry(double Time, int Event);
}
