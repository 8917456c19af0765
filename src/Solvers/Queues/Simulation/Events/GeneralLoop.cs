using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>Makes the general loop with the kind of station that a system needs.</summary>
internal static class GeneralLoop
{
    public const Traits Supported = FastLoop.Supported | Traits.Patience | Traits.Priorities | Traits.Fleet;

    public static IQueueLoop Of(QueueModel model, ServerTree servers, ClassLane[] lanes, ScalarRandom random) =>
        new GeneralLoop<Station<double, TreeServers>>(
            model,
            new(new(servers), new(model.System.Ranks), model.Capacity ?? int.MaxValue),
            lanes,
            random
        );

    public static IQueueLoop OfFleet(QueueModel model, ClassLane[] lanes, ScalarRandom random)
    {
        var system = model.System;
        var layout = new FleetLayout(system.Fleet, system.Servers, system.Buffer, system.Ranks);
        return new GeneralLoop<BalancedFleet>(model, new(layout, random), lanes, random);
    }
}

/// <summary>Feeds drawn arrivals to the <see cref="EventLoop{TTime, TStation}"/>, and tallies their fates.</summary>
internal sealed unsafe class GeneralLoop<TStation>(
    QueueModel model,
    TStation station,
    ClassLane[] lanes,
    ScalarRandom random
) : IQueueLoop
    where TStation : struct, IStation<double>
{
    private readonly EventLoop<double, TStation> events = new(station);
    private readonly ClassLane[] lanes = lanes;
    private readonly TimeLimits limits = new(model.System);
    private readonly bool countsWaits = model.CountsWaits;
    private readonly bool isSlowed = model.System.Has(Traits.Speed);
    private readonly TimeBuckets? waitBuckets = model.WaitBuckets;
    private readonly TimeStream?[] patience =
    [
        .. model.System.Classes.Select(c => c.Patience is { } time ? new TimeStream(time, random) : null),
    ];

    public int Waiting => events.Held;

    public void Rebase(double shift) => events.Rebase(shift);

    public void Preload(int k, Waiter waiter) =>
        events.Preload(new(waiter.Arrived, waiter.Service, k, Request<double>.Preloaded));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Serve(double now, ArrivalBlock block, int customers, QueueTally tally)
    {
        var clients = new Clients(this, block.JoinDraws, tally);
        for (int i = 0; i < customers; i++)
        {
            now += block.Gaps[i];
            int own = block.Classes[i];
            ref var lane = ref lanes[own];
            double service = block.Services[i] = lane.Pool[lane.Arrivals++ & ClassLane.PoolMask];
            block.Found[i + 1] = events.Arrive(new(now, service, own, i), ref clients);
        }

        return now;
    }

    private readonly struct Clients(GeneralLoop<TStation> loop, int[] joinDraws, QueueTally tally) : IClients<double>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Joins(in Request<double> request, int waiting)
        {
            ref var lane = ref loop.lanes[request.Class];
            return (uint)joinDraws[request.Number] < lane.Join[Math.Min(waiting, lane.LastJoin)];
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Deadline(in Request<double> request) =>
            loop.patience[request.Class] is { } times ? request.Arrived + times.Next() : double.MaxValue;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Served(in Request<double> request, double wait, double response)
        {
            int k = request.Class;
            if (wait > 0)
            {
                tally.Classes[k].Delayed++;
                tally.Classes[k].Wait += wait;
            }

            tally.Times[k][loop.lanes[k].Buckets.IndexOf(loop.countsWaits ? wait : response)]++;
            loop.limits.Count(tally.Misses, k, wait, response);
            if (typeof(TStation) == typeof(BalancedFleet))
            {
                tally.Slowdowns[k] += loop.isSlowed ? response - wait - request.Service : 0;
                if (loop.waitBuckets is { } buckets)
                {
                    tally.Waits[k][buckets.IndexOf(wait)]++;
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Abandon(in Request<double> request, double wait)
        {
            tally.Misses[request.Class].WaitOfLeft += wait;
            tally.Misses[request.Class].Left++;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Refuse(in Request<double> request) => loop.lanes[request.Class].Lost++;
    }
}
