using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>
/// One run of a queue, with no event calendar: at each arrival, first start everyone who can start by now, highest
/// class first. A block of arrivals is drawn with vectors, passed through the queue, and summed with vectors again.
/// </summary>
internal sealed unsafe class QueueReplication : IReplication<QueueTally>
{
    /// <summary>Stands for the queue's length where an arrival finds a free server.</summary>
    public const int FoundFree = -1;

    private const int Block = TimeSampler.Block;
    private const int ShortestEpoch = 1 << 16;

    private readonly int capacity;
    private readonly double origin;
    private readonly double meanService;
    private readonly bool anyBalks;
    private readonly TimeLimits? limits;
    private readonly ImpatientQueue? impatient;
    private readonly ArrivalSampler arrivals;
    private readonly ServerTree servers;
    private readonly ClassLane[] lanes;
    private readonly ClassLane.Storage[] storage;
    private readonly double[] gaps = new double[Block];
    private readonly double[] services = new double[Block];
    private readonly float[] surprises = new float[Block];
    private readonly int[] classes = new int[Block];
    private readonly int[] joinDraws = new int[Block];

    // The queue that each arrival found, after the last block's last one.
    private readonly int[] found = new int[1 + Block];
    private VectorRandom joinStream;
    private double clock;
    private int queued;
    private ulong waitingClasses;
    private long sinceRebase;

    public QueueReplication(QueueModel model, ulong seed)
    {
        var system = model.System;
        var random = new ScalarRandom(seed);
        capacity = model.Capacity ?? int.MaxValue;
        meanService = system.MeanService;
        clock = origin = 1 / system.TotalRate;
        anyBalks = system.Classes.Any(c => !c.AlwaysJoins);
        arrivals = ArrivalSampler.For(system.Arrivals, system.Rates, random);
        joinStream = new(random);
        storage = [.. system.Classes.Select(c => new ClassLane.Storage(TimeSampler.For(c.Service, random), c.Join))];
        lanes = [.. model.Buckets.Select(layout => new ClassLane { Buckets = layout })];

        // Starting near the steady state spares the wait for the rare long services to fill their share of the servers.
        double[] work = ScalarRandom.RunningSums(model.FluidWork);
        double busyShare = work[^1] / system.Servers;
        servers = new(
            system.Servers,
            () => origin + (random.Chance(busyShare) ? storage[random.Pick(work)].Sampler.Residual() : 0)
        );
        limits = system.HasTimeLimit ? new(system) : null;
        impatient = system.HasPatience ? new(system, capacity, servers, random) : null;
        if (model.Backlog is var (index, spacing))
        {
            FillBuffer(index, spacing);
        }
    }

    public double Advance(int customers, QueueTally tally)
    {
        if ((sinceRebase += customers) > Math.Max(ShortestEpoch, 16L * (servers.Nodes.Length + queued)))
        {
            Rebase();
        }

        arrivals.Fill(gaps.AsSpan(0, customers), classes.AsSpan(0, customers), surprises);
        if (anyBalks)
        {
            DrawJoins(customers);
        }

        for (int k = 0; k < lanes.Length; k++)
        {
            storage[k].Prepare(ref lanes[k], Math.Min(Block, capacity));
        }

        if (impatient is null)
        {
            PinHistogramsAndServe(customers, tally, 0);
        }
        else
        {
            clock = impatient.Serve(
                clock,
                new(gaps.AsSpan(0, customers), classes, joinDraws, services, found.AsSpan(1)),
                lanes,
                tally
            );
            queued = impatient.Waiting;
        }

        for (int k = 0; k < lanes.Length; k++)
        {
            storage[k].Report(ref lanes[k], ref tally.Classes[k]);
        }

        return Summarise(customers, tally);
    }

    // Histograms are many and short-lived, so they are pinned only for the block: one frame for each class.
    private void PinHistogramsAndServe(int customers, QueueTally tally, int k)
    {
        if (k == lanes.Length)
        {
            if (limits is { } given)
            {
                Serve(customers, given, tally.Misses);
            }
            else
            {
                Serve(customers, default(NoTimeLimits), tally.Misses);
            }

            return;
        }

        fixed (uint* responses = tally.Responses[k])
        {
            lanes[k].Responses = responses;
            PinHistogramsAndServe(customers, tally, k + 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Serve<TLimits>(int customers, TLimits timeLimits, ClassMisses[] misses)
        where TLimits : struct, ITimeLimits
    {
        fixed (ClassLane* firstLane = lanes)
        fixed (
            double* nodes = servers.Nodes,
                gap = gaps,
                drawn = services
        )
        fixed (
            int* classOf = classes,
                joinDraw = joinDraws,
                met = &found[1]
        )
        {
            long mask = servers.Mask;
            double now = clock;
            double earliest = nodes[1];
            int waiting = queued;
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
                        lane->Responses[lane->Buckets.IndexOf(service)]++;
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
                    first->Responses[first->Buckets.IndexOf(wait + waiter->Service)]++;
                    timeLimits.Count(misses, first - firstLane, wait, waiter->Service);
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
            queued = waiting;
            waitingClasses = occupied;
        }
    }

    // A surprise times anything known before it still has a mean of 0. Weighted by the queue, surprises explain most
    // of a congested run's error: the later waits that a unit of work causes grow with the queue that it meets.
    // The queue's root explains as much as the queue itself, with lighter tails.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Summarise(int customers, QueueTally tally)
    {
        Vector256<float> gapSum = default;
        Vector256<float> workSum = default;
        Vector256<float> weightedGap = default;
        Vector256<float> weightedWork = default;
        Vector256<float> congestion = default;
        Vector256<int> free = default;
        Vector256<int> full = default;
        var perMean = Vector256.Create(1 / meanService);
        var limit = Vector256.Create(capacity);
        for (int i = 0; i < customers; i += VectorRandom.Width)
        {
            var met = Vector256.LoadUnsafe(ref found[i + 1]);
            free += Vector256.LessThan(met, Vector256<int>.Zero);
            full += Vector256.Equals(met, limit);
            var now = Vector256.ConvertToSingle(met + Vector256<int>.One);
            var before = Vector256.ConvertToSingle(Vector256.LoadUnsafe(ref found[i]) + Vector256<int>.One);
            var gap = Vector256.LoadUnsafe(ref surprises[i]);
            var work =
                Vector256.Narrow(
                    Vector256.LoadUnsafe(ref services[i]) * perMean,
                    Vector256.LoadUnsafe(ref services[i + 4]) * perMean
                ) - Vector256<float>.One;
            congestion += now;
            gapSum += gap;
            workSum += work;
            weightedGap += gap * Vector256.Sqrt(before);
            weightedWork += work * Vector256.Sqrt(now);
        }

        ReadOnlySpan<Vector256<float>> controls = [gapSum, workSum, weightedGap, weightedWork];
        for (int j = 0; j < controls.Length; j++)
        {
            tally.Controls[j] += Sum(controls[j]);
        }

        tally.FoundBusy += customers + Vector256.Sum(free);
        tally.FoundFull -= Vector256.Sum(full);
        found[0] = found[customers];
        return Sum(congestion);
    }

    // In a fixed order, which the runtime's own sum does not promise across CPUs.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(Vector256<float> lanes)
    {
        var half = lanes.GetLower() + lanes.GetUpper();
        return (double)(half[0] + half[2]) + (half[1] + half[3]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawJoins(int customers)
    {
        var random = joinStream;
        foreach (ref var draws in MemoryMarshal.Cast<int, Vector256<int>>(joinDraws.AsSpan(0, customers)))
        {
            draws = random.Whole();
        }

        joinStream = random;
    }

    // Sets the clock back, so that times keep their precision however long the run.
    private void Rebase()
    {
        double shift = clock - origin;
        servers.Rebuild(freeAt => Math.Max(freeAt - shift, origin / 2));
        foreach (ref var lane in lanes.AsSpan())
        {
            for (long i = lane.Head; i < lane.Tail; i++)
            {
                lane.Ring[i & lane.RingMask].Arrived -= shift;
            }
        }

        impatient?.Rebase(shift);
        clock = origin;
        sinceRebase = 0;
    }

    private void FillBuffer(int index, double spacing)
    {
        ref var lane = ref lanes[index];
        storage[index].Prepare(ref lane, capacity);
        for (; queued < capacity; queued++)
        {
            if (queued % Block == 0)
            {
                storage[index].Sampler.Fill(services);
            }

            lane.Ring[lane.Tail++] = new(origin - (capacity - queued) * spacing, services[queued % Block]);
        }

        waitingClasses = 1UL << index;
    }
}
