namespace Surrogate.Solvers;

/// <summary>The steady state of a queue's chain, and the means that follow from it.</summary>
internal sealed class SteadyQueue
{
    private readonly double[] values;
    private readonly double[] immediate;
    private readonly double[] delayed;
    private readonly double[] lost;
    private readonly double[] queued;
    private readonly double[] started;

    /// <summary>
    /// With a <paramref name="tail"/>, the chain's last level stands for that and every longer queue.
    /// </summary>
    public SteadyQueue(QueueChain chain, ScaledVector steady, GeometricTail? tail = null)
    {
        Chain = chain;
        values = steady.Values;
        Masses = steady.Masses();
        Tail = tail;
        int classes = chain.System.Classes.Count;
        int servers = chain.System.Servers;
        immediate = new double[classes];
        delayed = new double[classes];
        lost = new double[classes];
        queued = new double[classes];
        started = new double[classes];
        double[] phases = new double[chain.Arrivals.Count];
        for (int busy = 0; busy < servers; busy++)
        {
            SumByPhase(busy, Masses[busy], phases);
            for (int k = 0; k < classes; k++)
            {
                immediate[k] += Kernels.Dot(phases, chain.Arrivals.Rates[k]);
            }
        }

        for (int waiting = 0; waiting <= chain.Capacity; waiting++)
        {
            AddWaitingLevel(waiting, phases);
        }

        queued[0] += Masses[^1] * (tail?.MeanExcess ?? 0);
    }

    public QueueChain Chain { get; }

    /// <summary>Each level's probability.</summary>
    public double[] Masses { get; }

    public GeometricTail? Tail { get; }

    public double MeanInQueue => Kernels.Mass(queued);

    /// <summary>
    /// Solves a finite chain, directly or by iteration, whichever <paramref name="direct"/> or else the estimate says.
    /// </summary>
    public static SteadyQueue Solve(QueueSystem system, int capacity, Work work, bool? direct = null)
    {
        var chain = new QueueChain(system, capacity, work);
        var steady =
            direct ?? new ChainSize(system, capacity).PrefersDirect
                ? new LevelChain(chain.Levels(work), work).Stationary()
                : IterativeSolver.Solve(
                    chain.Blocks,
                    chain.Guess(),
                    candidate => new SteadyQueue(chain, candidate).IsBalanced(),
                    work
                );
        return new(chain, steady);
    }

    /// <summary>A block's probabilities, over its level's mass.</summary>
    public Span<double> Part(int block) => Chain.Blocks.Part(values, block);

    /// <summary>The rate at which a class joins the queue.</summary>
    public double Delayed(int k) => delayed[k];

    public double Served(int k) => immediate[k] + delayed[k];

    public ClassOutcome[] Outcomes() =>
        [
            .. lost.Select(
                (loss, k) =>
                    new ClassOutcome(
                        loss / (loss + Served(k)),
                        delayed[k] / Served(k),
                        delayed[k] > 0 ? queued[k] / Served(k) : 0
                    )
            ),
        ];

    // A small residual can hide a slow mode, such as a rare class or a rare long service. These two distributions
    // expose it: each class leaves the queue as often as it joins, and the busy servers are the work served.
    private bool IsBalanced()
    {
        var system = Chain.System;
        double busy = Masses.Select((mass, level) => mass * Math.Min(level, system.Servers)).Sum();
        double served = 0;
        for (int k = 0; k < lost.Length; k++)
        {
            double joined = delayed[k] - Masses[^1] * Chain.Join(k, Chain.Capacity) * ArrivalRate(Masses.Length - 1, k);
            served += (immediate[k] + joined) * system.Classes[k].Service.Mean;
            if (Math.Abs(joined - started[k]) > 1e-7 * joined + 1e-30 * system.Rates[k])
            {
                return false;
            }
        }

        return Math.Abs(busy - served) <= 1e-7 * busy;
    }

    /// <summary>A class's arrival rate while the chain is at a level.</summary>
    public double ArrivalRate(int level, int k)
    {
        double[] rates = Chain.Arrivals.Rates[k];
        var part = values.AsSpan(Chain.Blocks.StatesOfLevel(level));
        double rate = 0;
        for (int row = 0; row < part.Length; row += rates.Length)
        {
            rate += Kernels.Dot(rates, part[row..]);
        }

        return rate;
    }

    private void AddWaitingLevel(int waiting, double[] phases)
    {
        double mass = Masses[Chain.System.Servers + waiting];
        foreach (var (block, counts) in Chain.Queues(waiting))
        {
            double finishing = SumByPhase(block, mass, phases);
            double probability = Kernels.Mass(phases);
            for (int k = 0; k < counts.Length; k++)
            {
                double offered = Kernels.Dot(phases, Chain.Arrivals.Rates[k]);
                double join = Chain.Join(k, waiting);
                delayed[k] += offered * join;
                lost[k] += offered * (1 - join);
                queued[k] += probability * counts[k];
            }

            if (waiting > 0)
            {
                started[counts.AsSpan().IndexOfAnyExcept(0)] += finishing;
            }
        }
    }

    // Fills in a block's probability by arrival phase, and returns its rate of ending a service if every server is
    // busy.
    private double SumByPhase(int block, double mass, double[] phases)
    {
        Array.Clear(phases);
        var part = Part(block);
        double finishing = 0;
        for (int row = 0, m = 0; row < part.Length; row += phases.Length, m++)
        {
            Kernels.AddScaled(phases, mass, part[row..]);
            finishing += Chain.Servers.Finishing[m] * Kernels.Mass(part.Slice(row, phases.Length));
        }

        return mass * finishing;
    }
}
