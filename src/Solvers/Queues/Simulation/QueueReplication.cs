using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>
/// One run of a queue. A block of arrivals is drawn with vectors, passed through the queue by one of the two loops, and
/// summed with vectors again.
/// </summary>
internal sealed class QueueReplication : IReplication<QueueTally>
{
    private const int Block = TimeSampler.Block;
    private const int ShortestEpoch = 1 << 16;

    private readonly int capacity;
    private readonly double origin;
    private readonly double meanService;
    private readonly bool anyBalks;
    private readonly IQueueLoop loop;
    private readonly ArrivalSampler arrivals;
    private readonly ServerTree? servers;
    private readonly ClassLane[] lanes;
    private readonly ClassLane.Storage[] storage;
    private readonly ArrivalBlock block = new();
    private readonly float[] surprises = new float[Block];
    private VectorRandom joinStream;
    private double clock;
    private long sinceRebase;
    private readonly long epoch = ShortestEpoch;

    public QueueReplication(QueueModel model, ulong seed)
    {
        var system = model.System;
        var random = new ScalarRandom(seed);
        capacity = model.Capacity ?? int.MaxValue;
        meanService = system.MeanService;
        clock = origin = 1 / system.TotalRate;
        anyBalks = model.AnyBalks;
        arrivals = ArrivalSampler.For(system.Streams, random);
        joinStream = new(random);
        storage = [.. system.Classes.Select(c => new ClassLane.Storage(TimeSampler.For(c.Service, random), c.Join))];
        lanes = [.. model.Buckets.Select(layout => new ClassLane { Buckets = layout })];

        // Starting near the steady state spares the wait for the rare long services to fill their share of the servers.
        double[] work = ScalarRandom.RunningSums(model.FluidWork);
        if (system.Has(Traits.Fleet))
        {
            loop = GeneralLoop.OfFleet(model, lanes, random);
            for (double busy = random.Uniform(); busy < Math.Min(work[^1], system.FullSpeed); busy++)
            {
                int k = random.Pick(work);
                loop.Preload(k, new(origin, storage[k].Sampler.Residual()));
            }

            epoch = Math.Max(ShortestEpoch, 64L * (system.Fleet.Replicas + loop.Waiting));
            return;
        }

        double busyShare = work[^1] / system.Servers;
        servers = new(
            system.Servers,
            () => origin + (random.Chance(busyShare) ? storage[random.Pick(work)].Sampler.Residual() : 0)
        );
        loop = model.IsFast ? new FastLoop(model, servers, lanes) : GeneralLoop.Of(model, servers, lanes, random);
        if (model.Backlog is var (index, spacing))
        {
            FillBuffer(index, spacing);
        }
    }

    public double Advance(int customers, QueueTally tally)
    {
        if (
            (sinceRebase += customers)
            > (servers is null ? epoch : Math.Max(epoch, 16L * (servers.Nodes.Length + loop.Waiting)))
        )
        {
            Rebase();
        }

        arrivals.Fill(block.Gaps.AsSpan(0, customers), block.Classes.AsSpan(0, customers), surprises);
        if (anyBalks)
        {
            DrawJoins(customers);
        }

        for (int k = 0; k < lanes.Length; k++)
        {
            storage[k].Prepare(ref lanes[k], Math.Min(Block, capacity));
        }

        clock = loop.Serve(clock, block, customers, tally);
        for (int k = 0; k < lanes.Length; k++)
        {
            storage[k].Report(ref lanes[k], ref tally.Classes[k]);
        }

        return Summarise(customers, tally);
    }

    // A surprise times anything known before it still has a mean of 0. Weighted by the queue, surprises explain most
    // of a congested run's error: the later waits that a unit of work causes grow with the queue that it meets.
    // The queue's root explains as much as the queue itself, with lighter tails.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Summarise(int customers, QueueTally tally)
    {
        int[] found = block.Found;
        double[] services = block.Services;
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
        foreach (ref var draws in MemoryMarshal.Cast<int, Vector256<int>>(block.JoinDraws.AsSpan(0, customers)))
        {
            draws = random.Whole();
        }

        joinStream = random;
    }

    // Sets the clock back, so that times keep their precision however long the run.
    private void Rebase()
    {
        double shift = clock - origin;
        servers?.Rebuild(freeAt => Math.Max(freeAt - shift, origin / 2));
        loop.Rebase(shift);
        clock = origin;
        sinceRebase = 0;
    }

    private void FillBuffer(int index, double spacing)
    {
        storage[index].Prepare(ref lanes[index], capacity);
        for (int queued = 0; queued < capacity; queued++)
        {
            if (queued % Block == 0)
            {
                storage[index].Sampler.Fill(block.Services);
            }

            loop.Preload(index, new(origin - (capacity - queued) * spacing, block.Services[queued % Block]));
        }
    }
}
