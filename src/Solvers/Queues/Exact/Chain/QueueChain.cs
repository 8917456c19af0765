namespace Surrogate.Solvers;

/// <summary>
/// A queue's Markov chain. A level is the number in the system, a block the number waiting in each class, and within a
/// block the servers' phases are the outer state and the arrival phase is the inner one.
/// </summary>
internal sealed class QueueChain
{
    private readonly Compositions queues;

    /// <summary>
    /// Builds the chain with at most <paramref name="capacity"/> waiting, which may be fewer than the system allows.
    /// </summary>
    public QueueChain(QueueSystem system, int capacity, Work work)
    {
        System = system;
        Capacity = capacity;
        Servers = new(system);
        Arrivals = new(system);
        queues = new(system.Classes.Count, capacity);
        Blocks = new(Arrivals.Count);
        double perLevel = new ChainSize(system, capacity).BuildSeconds / (system.Servers + capacity + 1);
        for (int busy = 0; busy < system.Servers; busy++)
        {
            work.Spend(perLevel);
            Blocks.AddBlock(Servers.Within(busy), Arrivals.Within(_ => 1));
            AddStarts(busy);
            Blocks.AddLink(new(busy + 1, Servers.End(busy + 1), null));
            Blocks.EndLevel();
        }

        for (int waiting = 0; waiting <= capacity; waiting++)
        {
            work.Spend(perLevel);
            AddWaitingLevel(waiting);
        }
    }

    public QueueSystem System { get; }

    public int Capacity { get; }

    public ServerStates Servers { get; }

    public ArrivalPhases Arrivals { get; }

    public BlockChain Blocks { get; }

    /// <summary>Why a system has no chain, as a clause; null if it has one.</summary>
    public static string? Obstacle(QueueSystem system) =>
        system.Arrivals.PhaseCount == 0 ? "constant gaps between arrivals (scv 0) have no Markov chain"
        : system.Classes.Any(c => c.Service.IsConstant) ? "a constant service (scv 0) has no Markov chain"
        : null;

    /// <summary>
    /// The share of a class that joins so many waiting in the real system, whatever this chain's capacity.
    /// </summary>
    public double Join(int k, int waiting) => waiting == System.Buffer ? 0 : System.Classes[k].JoinProbability(waiting);

    /// <summary>The blocks with so many waiting, each with its numbers by class in an array that is reused.</summary>
    public IEnumerable<(int Block, int[] Counts)> Queues(int waiting)
    {
        int block = Blocks.FirstBlock(System.Servers + waiting);
        foreach (int[] counts in queues.All(waiting))
        {
            yield return (block++, counts);
        }
    }

    /// <summary>The chain for a direct solver.</summary>
    public Level[] Levels(Work work)
    {
        double[] whole = new double[Blocks.States];
        Array.Fill(whole, 1);
        return new Lumping(Blocks, keepsBlock: true, keepsOuter: true).Levels(whole, work);
    }

    /// <summary>A start for an iterative solver, in which high classes seldom wait and rare ones are rare.</summary>
    public double[] Guess()
    {
        double[] guess = new double[Blocks.States];
        Array.Fill(guess, 1);
        double[] shares = [.. System.Classes.Select((c, k) => c.Join.Max() * System.Rates[k] / System.TotalRate)];
        int lowest = Array.FindLastIndex(shares, share => share > 0);
        for (int waiting = 1; waiting <= Capacity; waiting++)
        {
            foreach (var (block, counts) in Queues(waiting))
            {
                double weight = 1;
                for (int k = 0; k < counts.Length; k++)
                {
                    weight *= counts[k] == 0 ? 1 : shares[k] * (k < lowest ? Math.Pow(0.7, counts[k]) : 1);
                }

                Blocks.Part(guess, block).Fill(weight);
            }
        }

        return guess;
    }

    private void AddStarts(int busy)
    {
        for (int k = 0; busy > 0 && k < System.Classes.Count; k++)
        {
            Blocks.AddLink(new(busy - 1, Servers.Start(busy - 1, k), Arrivals.Arrival[k]));
        }
    }

    private void AddWaitingLevel(int waiting)
    {
        int level = System.Servers + waiting;
        int below = Blocks.FirstBlock(level - 1);
        int above = Blocks.BlockCount + queues.Count(waiting);
        var phases = Arrivals.Within(k => waiting == Capacity ? 0 : Join(k, waiting));
        foreach (int[] counts in queues.All(waiting))
        {
            Blocks.AddBlock(Servers.Full, phases);
            bool couldHaveStarted = waiting < Capacity;
            for (int k = 0; k < counts.Length; k++)
            {
                if (couldHaveStarted)
                {
                    Blocks.AddLink(new(above + queues.Rank(counts, k, 1), Servers.Restart(k), null));
                }

                if (counts[k] > 0)
                {
                    Blocks.AddLink(
                        new(below + queues.Rank(counts, k, -1), null, Arrivals.Arrival[k], Join(k, waiting - 1))
                    );
                    couldHaveStarted = false;
                }
            }
        }

        if (waiting == 0)
        {
            AddStarts(System.Servers);
        }

        Blocks.EndLevel();
    }
}
