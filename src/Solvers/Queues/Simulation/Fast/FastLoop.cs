using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// The tuned loop, for a line of its own for each class and no patience. It has no event calendar: at each arrival, it
/// first starts everyone who can start by now, highest class first.
/// </summary>
internal sealed unsafe class FastLoop(QueueModel model, ServerTree servers, ClassLane[] lanes) : IQueueLoop
{
    public const Traits Supported =
        Traits.ArrivalMatrices
        | Traits.GapShape
        | Traits.ArrivalPattern
        | Traits.OwnArrivals
        | Traits.ServiceMatrices
        | Traits.ServiceShape
        | Traits.JoinList
        | Traits.Questions;

    private const int FoundFree = -1;

    private readonly int capacity = model.Capacity ?? int.MaxValue;
    private readonly bool anyBalks = model.AnyBalks;
    private readonly double serviceWeight = model.CountsWaits ? 0 : 1;
    private readonly TimeLimits? limits = model.System.HasTimeLimit ? new(model.System) : null;
    private double clock;
    private ulong waitingClasses;

    public int Waiting { get; private set; }

    public double Serve(double now, ArrivalBlock block, int customers, QueueTally tally)
    {
        clock = now;
        PinHistogramsAndServe(block, customers, tally, 0);
        return clock;
    }

    public void Rebase(double shift)
    {
        foreach (ref var lane in lanes.AsSpan())
        {
            for (long i = lane.Head; i < lane.Tail; i++)
            {
                lane.Ring[i & lane.RingMask].Arrived -= shift;
            }
        }
    }

    public void Preload(int k, Waiter waiter)
    {
        lanes[k].Ring[lanes[k].Tail++] = waiter;
        waitingClasses |= 1UL << k;
        Waiting++;
    }

    // Histograms are many and short-lived, so they are pinned only for the block: one frame for each class.
    private void PinHistogramsAndServe(ArrivalBlock block, int customers, QueueTally tally, int k)
    {
        if (k == lanes.Length)
        {
            if (limits is { } given)
            {
                Serve(block, customers, given, tally.Misses);
            }
            else
            {
                Serve(block, customers, default(NoTimeLimits), tally.Misses);
            }

            return;
        }

        fixed (uint* times = tally.Times[k])
        {
            lanes[k].Times = times;
            PinHistogramsAndServe(block, customers, tally, k + 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Serve<TLimits>(ArrivalBlock block, int customers, TLimits timeLimits, ClassMisses[] misses)
        where TLimits : struct, ITimeLimits
    {
        fixed (ClassLane* firstLane = lanes)
        fixed (
            double* nodes = servers.Nodes,
                gap = block.Gaps,
                drawn = block.Services
        )
        fixed (
            int* classOf = block.Classes,
                joinDraw = block.JoinDraws,
                met = &block.Found[1]
        )
        {
            long mask = servers.Mask;
            double weight = serviceWeight;
            double now = clock;
            double earliest = nodes[1];
            int waiting = Waiting;
            ulong occupied = waitingClasses;
            for (nint i = 0; i < customers; i++)
            {
                now += gap[i];
                int own = classOf[i];
                var lane = firstLane + own;
                double service = drawn[i] = lane->Pool[lane->Arrivals++ & ClassLane.PoolMask];
                while (earliest <= now)
                {
                    if (occupied == 0)
                    {
                        earliest = ServerTree.Occupy(nodes, mask, earliest, now + service);
                        lane->Times[lane->Buckets.IndexOf(weight * service)]++;
                        timeLimits.Count(misses, own, 0, service);
                        met[i] = FoundFree;
                        goto Next;
                    }

                    var first = firstLane + BitOperations.TrailingZeroCount(occupied);
                    long head = first->Head;
                    var waiter = first->Ring + (head & first->RingMask);
                    double wait = earliest - waiter->Arrived;
                    earliest = ServerTree.Occupy(nodes, mask, earliest, earliest + waiter->Service);
                    first->Head = ++head;
                    occupied &= occupied - Unsafe.BitCast<bool, byte>(head == first->Tail);
                    waiting--;
                    first->Wait += wait;
                    first->Times[first->Buckets.IndexOf(wait + weight * waiter->Service)]++;
                    timeLimits.Count(misses, first - firstLane, wait, wait + waiter->Service);
                }

                met[i] = waiting;
                int joins = Unsafe.BitCast<bool, byte>(waiting < capacity);
                if (anyBalks)
                {
                    int beyond = waiting - lane->LastJoin;
                    joins &= Unsafe.BitCast<bool, byte>(
                        (uint)joinDraw[i] < lane->Join[lane->LastJoin + (beyond & (beyond >> 31))]
                    );
                }

                long tail = lane->Tail;
                var place = lane->Ring + (tail & lane->RingMask);
                place->Arrived = now;
                place->Service = service;
                lane->Tail = tail + joins;
                lane->Lost += 1 - joins;
                waiting += joins;
                occupied |= (ulong)joins << own;
                Next:
                ;
            }

            clock = now;
            Waiting = waiting;
            waitingClasses = occupied;
        }
    }
}
