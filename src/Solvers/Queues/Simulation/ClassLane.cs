using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>A request in the queue.</summary>
internal record struct Waiter(double Arrived, double Service);

/// <summary>
/// One class's state, laid out for the simulator's inner loop, which makes no calls: <see cref="Storage.Prepare"/>
/// leaves enough service times and ring space for a whole block. The arrays are pinned for life.
/// </summary>
internal unsafe struct ClassLane
{
    public const int PoolMask = 2 * TimeSampler.Block - 1;

    public double* Pool;
    public long Arrivals;
    public Waiter* Ring;
    public long RingMask;
    public long Head;
    public long Tail;
    public long Lost;
    public double Wait;
    public uint* Times;
    public TimeBuckets Buckets;

    /// <summary>
    /// For each queue length up to <see cref="LastJoin"/>, the random whole number below which an arrival joins.
    /// </summary>
    public uint* Join;
    public int LastJoin;

    /// <summary>Where the lane's pointers lead, and what it has reported so far.</summary>
    public sealed class Storage(TimeSampler sampler, IReadOnlyList<double> join)
    {
        private readonly double[] pool = GC.AllocateUninitializedArray<double>(PoolMask + 1, pinned: true);
        private readonly uint[] thresholds = Thresholds(join);
        private Waiter[] ring = [];
        private long drawn;
        private ClassCounts reported;

        public TimeSampler Sampler => sampler;

        /// <summary>
        /// Makes sure of a block's service times, and of room for <paramref name="places"/> more in the ring.
        /// </summary>
        public void Prepare(ref ClassLane lane, long places)
        {
            if (drawn - lane.Arrivals < TimeSampler.Block)
            {
                sampler.Fill(pool.AsSpan((int)(drawn & PoolMask), TimeSampler.Block));
                drawn += TimeSampler.Block;
            }

            // The loop writes to the next place before it knows whether the arrival joins.
            long needed = lane.Tail - lane.Head + places + 1;
            if (needed > ring.Length)
            {
                Grow(ref lane, needed);
            }
        }

        public void Report(ref ClassLane lane, ref ClassCounts counts)
        {
            counts.Arrivals += lane.Arrivals - reported.Arrivals;
            counts.Lost += lane.Lost - reported.Lost;
            counts.Delayed += lane.Head - reported.Delayed;
            counts.Wait += lane.Wait;
            reported = new(lane.Arrivals, lane.Lost, lane.Head, 0);
            lane.Wait = 0;
        }

        private static uint[] Thresholds(IReadOnlyList<double> join)
        {
            uint[] thresholds = GC.AllocateUninitializedArray<uint>(join.Count, pinned: true);
            for (int i = 0; i < thresholds.Length; i++)
            {
                thresholds[i] = join[i] == 1 ? uint.MaxValue : (uint)VectorRandom.Threshold(join[i]);
            }

            return thresholds;
        }

        private void Grow(ref ClassLane lane, long needed)
        {
            var larger = GC.AllocateUninitializedArray<Waiter>(
                (int)BitOperations.RoundUpToPowerOf2((ulong)needed),
                pinned: true
            );
            for (long i = lane.Head; i < lane.Tail; i++)
            {
                larger[i & (larger.Length - 1)] = ring[i & lane.RingMask];
            }

            ring = larger;
            lane.Ring = (Waiter*)Unsafe.AsPointer(ref ring[0]);
            lane.RingMask = ring.Length - 1;
            lane.Pool = (double*)Unsafe.AsPointer(ref pool[0]);
            lane.Join = (uint*)Unsafe.AsPointer(ref thresholds[0]);
            lane.LastJoin = thresholds.Length - 1;
        }
    }
}
