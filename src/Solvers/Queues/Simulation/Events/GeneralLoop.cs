using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>Feeds drawn arrivals to the <see cref="EventLoop{TTime, TServers}"/>, and tallies their fates.</summary>
internal sealed unsafe class GeneralLoop : IQueueLoop
{
    public const Traits Supported = FastLoop.Supported | Traits.Patience | Traits.Priorities;

    private readonly Station<double, TreeServers> station;
    private readonly EventLoop<double, TreeServers> events;
    private readonly ClassLane[] lanes;
    private readonly TimeLimits limits;
    private readonly TimeStream?[] patience;
    private readonly double serviceWeight;

    public GeneralLoop(QueueModel model, ServerTree servers, ClassLane[] lanes, ScalarRandom random)
    {
        var system = model.System;
        this.lanes = lanes;
        station = new(new(servers), new(system.Ranks), model.Capacity ?? int.MaxValue);
        events = new([station]);
        limits = new(system);
        serviceWeight = model.CountsWaits ? 0 : 1;
        patience = [.. system.Classes.Select(c => c.Patience is { } time ? new TimeStream(time, random) : null)];
    }

    public int Waiting => events.Waiting;

    public void Rebase(double shift) => events.Rebase(shift);

    public void Preload(int k, Waiter waiter) =>
        station.Room.Add(new(waiter.Arrived, waiter.Service, k, 0), double.MaxValue);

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

    private readonly struct Clients(GeneralLoop loop, int[] joinDraws, QueueTally tally) : IClients<double>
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
        public void Start(in Request<double> request, double wait, bool isDelayed)
        {
            int k = request.Class;
            if (isDelayed)
            {
                tally.Classes[k].Delayed++;
                tally.Classes[k].Wait += wait;
            }

            tally.Times[k][loop.lanes[k].Buckets.IndexOf(wait + loop.serviceWeight * request.Service)]++;
            loop.limits.Count(tally.Misses, k, wait, request.Service);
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
