using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>The customers in a simulation, each under a small number that is used again once it has left.</summary>
internal sealed class SlotPool<T>(int capacity = 64)
    where T : struct
{
    private const int MostAtOnce = 2 * Limits.Buffer;

    private T[] members = new T[capacity];
    private int[] free = new int[capacity];
    private int used;
    private int freed;

    public int Count => used - freed;

    /// <summary>Every member so far has had a number below this.</summary>
    public int Extent => used;

    /// <summary>The reference holds only until the next <see cref="Add"/>.</summary>
    public ref T this[int id] => ref members[id];

    /// <exception cref="InputException">So many are present that the system must be overloaded.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(in T member)
    {
        int id = freed > 0 ? free[--freed] : Extend();
        members[id] = member;
        return id;
    }

    public void Remove(int id) => free[freed++] = id;

    private int Extend()
    {
        if (used == members.Length)
        {
            int length =
                used < MostAtOnce
                    ? Math.Min(2 * used, MostAtOnce)
                    : throw new InputException(
                        "",
                        $"more than {MostAtOnce} customers were present at once, which is the simulator's limit"
                    );
            Array.Resize(ref members, length);
            Array.Resize(ref free, length);
        }

        return used++;
    }
}
