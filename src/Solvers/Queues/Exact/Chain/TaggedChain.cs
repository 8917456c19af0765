using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Surrogate.Solvers;

/// <summary>
/// Follows one waiting request until its service starts, by uniformisation. A block counts those ahead of it by class
/// and, where a full buffer or a join list can turn higher classes away, the total behind it. The top class needs no
/// arrivals at all.
/// </summary>
internal sealed class TaggedChain
{
    // Blocks with less probability are emptied and then skipped.
    private const double Negligible = 1e-17;

    private readonly QueueChain queue;
    private readonly int tagged;
    private readonly int others;
    private readonly bool countsBehind;
    private readonly Compositions places;
    private readonly BlockChain blocks;
    private readonly Work work;
    private readonly TailFeed? feed;

    // The blocks with nobody ahead, and the probability that the wait ends at each step.
    private readonly List<int> fronts = [];
    private readonly List<double> ends = [];
    private double[] x;
    private double[] next;
    private double[] masses;
    private double[] nextMasses;
    private int active;

    /// <summary>
    /// Prepares the wait of class <paramref name="k"/>, for those who find fewer than <paramref name="reach"/> waiting.
    /// </summary>
    public TaggedChain(SteadyQueue steady, int k, int reach, bool countsBehind, bool feedsTail, Work work)
    {
        queue = steady.Chain;
        tagged = k;
        others = reach - 1;
        this.countsBehind = countsBehind;
        this.work = work;
        places = new(k + (countsBehind ? 2 : 1), others);
        blocks = new(k == 0 ? 1 : queue.Arrivals.Count);
        double fastestArrival = 0;
        for (int total = 0; total <= others; total++)
        {
            work.Spend(ChainSize.LinkSeconds * (k + 4) * places.Count(total));
            fastestArrival = Math.Max(fastestArrival, AddLevel(total).Leaving.Max());
        }

        Rate = queue.Servers.Full.Leaving.Max() + fastestArrival;
        x = new double[blocks.States];
        next = new double[blocks.States];
        masses = new double[blocks.BlockCount];
        nextMasses = new double[blocks.BlockCount];
        Enter(steady);
        feed = feedsTail ? new(steady, Rate, work) : null;
        for (int block = 0; block < masses.Length; block++)
        {
            masses[block] = Kernels.Mass(blocks.Part(x, block));
        }

        active = masses.Length;
        Remaining = 1;
    }

    /// <summary>Steps per unit of time.</summary>
    public double Rate { get; }

    public int Steps => ends.Count;

    /// <summary>The probability of still waiting after the steps so far.</summary>
    public double Remaining { get; private set; }

    public void Step()
    {
        double ending = 0;
        foreach (int block in fronts)
        {
            ending += masses[block] > 0 ? Finishing(blocks.Part(x, block)) : 0;
        }

        ends.Add(ending / Rate);
        work.Share(masses.Length, 3e-7 + blocks.PassSeconds * (0.1 + (double)active / masses.Length), Advance);
        if (feed is not null)
        {
            feed.Step(blocks.Part(next, others));
            nextMasses[others] = Kernels.Mass(blocks.Part(next, others));
        }

        (x, next, masses, nextMasses) = (next, x, nextMasses, masses);
        active = masses.Length - masses.AsSpan().Count(0);
        Remaining = Kernels.Mass(masses) + (feed?.Remaining ?? 0);
    }

    /// <summary>
    /// The wait's transform. It is exact for times that the steps have passed, and omits what still waits.
    /// </summary>
    public Transform ToTransform()
    {
        var probabilities = ends;
        var rate = Rate;
        var budget = work;
        return s =>
        {
            var step = rate / (rate + s);
            int count = (int)Math.Min(probabilities.Count, 1 + 42 / ComplexMath.Log1P(s / rate).Real);
            budget.Spend(4e-9 * count);
            return step * Polynomial(CollectionsMarshal.AsSpan(probabilities)[..count], step);
        };
    }

    [MethodImpl(Kernels.Hot)]
    private static Complex Polynomial(ReadOnlySpan<double> coefficients, Complex z)
    {
        Complex sum = 0;
        for (int i = coefficients.Length - 1; i >= 0; i--)
        {
            sum = sum * z + coefficients[i];
        }

        return sum;
    }

    [MethodImpl(Kernels.Hot)]
    private double Finishing(ReadOnlySpan<double> part)
    {
        double[] finishing = queue.Servers.Finishing;
        double sum = 0;
        for (int m = 0, state = 0; m < finishing.Length; m++)
        {
            for (int a = 0; a < blocks.Width; a++)
            {
                sum += finishing[m] * part[state++];
            }
        }

        return sum;
    }

    [MethodImpl(Kernels.Hot)]
    private void Advance(int from, int to)
    {
        double step = 1 / Rate;
        for (int block = from; block < to; block++)
        {
            double nearby = masses[block];
            double mass = 0;
            foreach (ref readonly var link in blocks.LinksInto(block))
            {
                nearby += masses[link.Source];
            }

            if (nearby + nextMasses[block] > 0)
            {
                var target = blocks.Part(next, block);
                blocks.SetLocalFlow(block, x, target, 1, step);
                blocks.AddInflow(block, x, target, step, step);
                mass = Settle(target);
            }

            nextMasses[block] = mass;
        }
    }

    // Returns a block's mass, after dropping what would decay into slow subnormal numbers.
    [MethodImpl(Kernels.Hot)]
    private double Settle(Span<double> part)
    {
        double mass = Kernels.Mass(part);
        if (mass < Negligible)
        {
            part.Clear();
            return 0;
        }

        if (ends.Count % 32 == 0)
        {
            foreach (ref double value in part)
            {
                value = value < 1e-40 ? 0 : value;
            }
        }

        return mass;
    }

    private LocalRates AddLevel(int total)
    {
        // The tagged request is in the queue too, so an arrival finds one more than this level counts.
        double Joins(int k, int counted) =>
            counted == others || (k >= tagged && !countsBehind) ? 0 : queue.Join(k, counted + 1);

        int below = total > 0 ? blocks.FirstBlock(total - 1) : 0;
        int above = blocks.BlockCount + places.Count(total);
        var phases = tagged == 0 ? ArrivalPhases.Ignored : queue.Arrivals.Within(k => Joins(k, total));
        foreach (int[] counts in places.All(total))
        {
            int head = counts.AsSpan(0, tagged + 1).IndexOfAnyExcept(0);
            if (head < 0)
            {
                fronts.Add(blocks.BlockCount);
            }

            blocks.AddBlock(queue.Servers.Full, phases);
            for (int k = 0; total < others && k <= (head < 0 ? tagged : head); k++)
            {
                blocks.AddLink(new(above + places.Rank(counts, k, 1), queue.Servers.Restart(k), null));
            }

            for (int k = 0; k < (countsBehind ? queue.System.Classes.Count : tagged); k++)
            {
                int part = k < tagged ? k : tagged + 1;
                if (counts[part] > 0)
                {
                    blocks.AddLink(
                        new(below + places.Rank(counts, part, -1), null, queue.Arrivals.Arrival[k], Joins(k, total - 1))
                    );
                }
            }
        }

        blocks.EndLevel();
        return phases;
    }

    // What the class's arrivals see: each state weighted by the rate at which they join in it.
    private void Enter(SteadyQueue steady)
    {
        double Weight(int waiting) =>
            steady.Masses[queue.System.Servers + Math.Min(waiting, queue.Capacity)]
            * queue.Join(tagged, waiting)
            / steady.Delayed(tagged);

        int[] place = new int[tagged + (countsBehind ? 2 : 1)];
        int waiting = 0;
        for (; waiting <= others && waiting < queue.Capacity; waiting++)
        {
            foreach (var (block, counts) in queue.Queues(waiting))
            {
                Array.Clear(place);
                counts.AsSpan(0, tagged + 1).CopyTo(place);
                int ahead = place.Sum();
                place[^1] += countsBehind ? waiting - ahead : 0;
                Enter(
                    steady.Part(block),
                    blocks.FirstBlock(countsBehind ? waiting : ahead) + places.Rank(place),
                    Weight(waiting)
                );
            }
        }

        foreach (var (vector, _) in steady.Tail?.Levels(work).Take(others + 1 - waiting) ?? [])
        {
            Enter(vector, waiting, Weight(waiting++));
        }
    }

    private void Enter(ReadOnlySpan<double> found, int block, double weight)
    {
        var target = blocks.Part(x, block);
        if (tagged > 0)
        {
            queue.Arrivals.Arrival[tagged].FlowColumns(found, target, weight);
            return;
        }

        for (int m = 0; m < target.Length; m++)
        {
            target[m] += weight * Kernels.Dot(queue.Arrivals.Rates[0], found[(m * queue.Arrivals.Count)..]);
        }
    }
}
