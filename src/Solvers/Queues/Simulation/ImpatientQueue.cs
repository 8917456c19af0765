using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// The inner loop of <see cref="QueueReplication"/> where a class has patience. Before each arrival, starts and
/// departures happen in the order of their times, so whoever leaves frees a place at that moment.
/// </summary>
internal sealed unsafe class ImpatientQueue(QueueSystem system, int capacity, ServerTree servers, ScalarRandom random)
{
    private readonly WaitingRoom room = new(system.Classes.Count);
    private readonly TimeLimits limits = new(system);
    private readonly Draws?[] patience =
    [
        .. system.Classes.Select(c => c.Patience is { } law ? new Draws(law, random) : null),
    ];

    public int Waiting => room.Count;

    public void Rebase(double shift) => room.Rebase(shift);

    /// <summary>Passes a block of arrivals through the queue, and gives the time of the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Serve(double now, Block block, ClassLane[] lanes, QueueTally tally)
    {
        fixed (double* nodes = servers.Nodes)
        {
            long mask = servers.Mask;
            double earliest = nodes[1];
            for (int i = 0; i < block.Gaps.Length; i++)
            {
                now += block.Gaps[i];
                while (room.Count > 0 && double.MinNative(earliest, room.NextDeadline) is var next && next <= now)
                {
                    if (room.NextDeadline <= earliest)
                    {
                        double waited = next - room.TakeDue(out int leaver).Arrived;
                        tally.Misses[leaver].WaitOfLeft += waited;
                        tally.Misses[leaver].Left++;
                        continue;
                    }

                    var (arrived, work) = room.TakeFirst(out int first);
                    tally.Classes[first].Delayed++;
                    tally.Classes[first].Wait += next - arrived;
                    Record(ref lanes[first], first, next - arrived, work, tally);
                    earliest = ServerTree.Occupy(nodes, mask, earliest, earliest + work);
                }

                int own = block.Classes[i];
                ref var lane = ref lanes[own];
                double service = block.Services[i] = lane.Pool[lane.Arrivals++ & ClassLane.PoolMask];
                block.Found[i] = earliest <= now ? QueueReplication.FoundFree : room.Count;
                if (earliest <= now)
                {
                    Record(ref lane, own, 0, service, tally);
                    earliest = ServerTree.Occupy(nodes, mask, earliest, now + service);
                }
                else if (
                    room.Count < capacity
                    && (uint)block.JoinDraws[i] < lane.Join[Math.Min(room.Count, lane.LastJoin)]
                )
                {
                    room.Add(own, new(now, service), now + (patience[own]?.Next() ?? double.PositiveInfinity));
                }
                else
                {
                    lane.Lost++;
                }
            }
        }

        return now;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Record(ref ClassLane lane, int k, double wait, double service, QueueTally tally)
    {
        tally.Responses[k][lane.Buckets.IndexOf(wait + service)]++;
        limits.Count(tally.Misses, k, wait, service);
    }

    /// <summary>
    /// The draws for a block of arrivals, and room for each one's service and for the queue that it found.
    /// </summary>
    public readonly ref struct Block(
        Span<double> gaps,
        Span<int> classes,
        Span<int> joinDraws,
        Span<double> services,
        Span<int> found
    )
    {
        public readonly Span<double> Gaps = gaps;
        public readonly Span<double> Services = services;
        public readonly Span<int> Classes = classes;
        public readonly Span<int> JoinDraws = joinDraws;
        public readonly Span<int> Found = found;
    }

    private sealed class Draws(Distribution law, ScalarRandom random)
    {
        private readonly TimeSampler sampler = TimeSampler.For(law, random);
        private readonly double[] times = new double[TimeSampler.Block];
        private int left;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Next()
        {
            if (left == 0)
            {
                sampler.Fill(times);
                left = times.Length;
            }

            return times[--left];
        }
    }
}
