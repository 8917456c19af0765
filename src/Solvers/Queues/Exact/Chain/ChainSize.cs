namespace Surrogate.Solvers;

/// <summary>The size of a queue's chain and the cost of solving it, by counting alone.</summary>
internal sealed class ChainSize
{
    public const double LinkSeconds = 1.2e-7;

    private const double BlockBytes = 64;
    private const double LinkBytes = 64;
    private const double LevelBytes = 700;

    private readonly QueueSystem system;
    private readonly double capacity;
    private readonly double classes;
    private readonly double phases;
    private readonly double servicePhases;
    private readonly double serverStates;
    private readonly double idleStates;
    private readonly double queueBlocks;

    // Per state of the servers: the entries of a move within, of a restart, and of an arrival.
    private readonly double innerMoves;
    private readonly double restartMoves;
    private readonly double arrivalMoves;
    private readonly double silentMoves;
    private readonly double fastestService;
    private readonly double fastestArrival;

    public ChainSize(QueueSystem system, double capacity)
    {
        this.system = system;
        this.capacity = capacity;
        classes = system.Classes.Count;
        phases = system.Arrivals.PhaseCount;
        double moves = 0;
        double exits = 0;
        double entries = 0;
        foreach (var distribution in ServerStates.DistinctServices(system))
        {
            double order = distribution.PhaseCount;
            double branches = distribution is ErlangMixture mix ? order / mix.Order : order;
            servicePhases += order;
            moves += distribution is ErlangMixture ? order - branches : order * (order - 1);
            exits = exits + branches;
            entries = Math.Max(entries, branches);
            fastestService = Math.Max(fastestService, Timescales.FastestRate(distribution));
        }

        double occupied = system.Servers / (system.Servers + servicePhases - 1);
        innerMoves = occupied * moves;
        restartMoves = occupied * exits * entries;
        arrivalMoves = system.Arrivals is MomentArrivals stream
            ? Math.Pow(phases / stream.Gap.Order, 2)
            : phases * phases;
        silentMoves = system.Arrivals is MomentArrivals ? phases : phases * phases;
        fastestArrival = Timescales.FastestArrivalRate(system);
        serverStates = Compositions.Count(servicePhases, system.Servers);
        idleStates = Compositions.Count(servicePhases + 1, system.Servers - 1);
        queueBlocks = Compositions.Count(classes + 1, capacity);
    }

    public double States => (idleStates + queueBlocks * serverStates) * phases;

    public double BlockSize => serverStates * phases;

    public double BuildSeconds =>
        1e-4
        + 1.5e-6 * (classes + 2) * system.Servers
        + 1e-6 * capacity
        + LinkSeconds * queueBlocks * (classes + 2)
        + TableEntries * (3e-8 + 2e-9 * servicePhases)
        + 4e-8 * MatrixEntries
        + 2e-8 * States;

    /// <summary>Elimination always ends on time, so it is worth a somewhat higher estimate.</summary>
    public bool PrefersDirect => Direct.Fits && (Direct.Seconds < 1.5 * Iterative.Seconds || !Iterative.Fits);

    public SolveCost Steady => PrefersDirect ? Direct : Iterative;

    public SolveCost Direct =>
        new(
            States,
            BuildSeconds + 4 * PassSeconds + CostModel.Elimination(2 * Levels, SumOfSizes(2), SumOfSizes(3)),
            BuildBytes
                + 8 * SumOfSizes(2)
                + 48 * Math.Pow(LargestLevel, 2)
                + States * (16 + 16 * (MovesPerRow + classes * arrivalMoves / phases))
        );

    /// <summary>
    /// How many explicit levels of a lone class's tagged chain take as long as a <see cref="TailFeed"/>.
    /// </summary>
    public double LevelsWorthOneFeed => TailFeed.StepSeconds(serverStates, BlockSize) / TaggedPass(0, 1, false);

    private double Levels => system.Servers + capacity + 1;

    private double LargestLevel => Compositions.Count(classes, capacity) * BlockSize;

    private double MovesPerRow => innerMoves + 1.5 * restartMoves;

    private double TableEntries =>
        (idleStates + serverStates) * (innerMoves + restartMoves + 2 * classes + 2)
        + classes * serverStates * restartMoves;

    private double MatrixEntries =>
        phases * phases * (classes + 2) * (2 + Math.Min(capacity, system.Classes.Max(c => c.Join.Count)))
        + servicePhases * servicePhases;

    private double BuildBytes =>
        LevelBytes * (Levels + classes * system.Servers)
        + queueBlocks * (BlockBytes + (classes + 1) * LinkBytes)
        + 28 * (TableEntries + MatrixEntries);

    private double PassSeconds =>
        CostModel.Pass(
            (queueBlocks + system.Servers) * (classes + 2.5),
            States / phases * RowOperations(phases, classes)
        );

    private SolveCost Iterative
    {
        get
        {
            // Fitted to random systems, and generous: iterations grow with the distance that a sweep must carry
            // probability.
            double distance =
                6 * Math.Sqrt(capacity * (classes > 1 ? 4 : 1))
                + (servicePhases > 1 ? 0.12 * system.Servers * system.Servers : 0);
            double iterations = 40 + distance * Math.Pow(Timescales.Stiffness(system), 0.25);
            double lumped = CostModel.Elimination(Levels, Levels * phases * phases, Levels * phases * phases * phases);
            double each = 4.5 * PassSeconds + 50 * CostModel.Stream * States + 1e-6 * Levels + lumped / 4;
            double bytes =
                BuildBytes + 8 * States * IterativeSolver.Vectors(States) + 32 * Math.Min(3e7, SumOfSizes(2));
            return new(States, BuildSeconds + iterations * each, bytes + 32 * Levels * phases * phases);
        }
    }

    /// <summary>
    /// The steady state and, if asked, every class's percentiles, where queues reach at most <paramref name="reach"/>.
    /// </summary>
    public SolveCost Total(bool percentiles, double reach)
    {
        var cost = Steady;
        bool fills = reach >= system.Capacity;
        for (int k = 0; percentiles && capacity > 0 && k < classes; k++)
        {
            var part = Tagged(
                k,
                reach,
                k > 0 && (fills || ChainWaits.HasListAbove(system, k)),
                Timescales.LongWait(system, k, reach)
            );
            cost = cost.Plus(part.Seconds, part.Bytes);
        }

        return percentiles ? cost.Plus(ResponsePercentiles.Seconds(system), 0) : cost;
    }

    /// <summary>The cost of following class <paramref name="k"/> for a time.</summary>
    public SolveCost Tagged(int k, double reach, bool countsBehind, double time)
    {
        double blocks = TaggedBlocks(k, reach, countsBehind);
        double states = blocks * (k == 0 ? serverStates : BlockSize);
        double steps = 20 + time * (system.Servers * fastestService + (k == 0 ? 0 : fastestArrival));
        double stepSeconds = 1.5e-6 + TaggedPass(k, reach, countsBehind);
        return new(
            states,
            LinkSeconds * blocks * (k + 4) + steps * stepSeconds,
            16 * (states + steps) + blocks * (BlockBytes + (k + 3) * LinkBytes)
        );
    }

    private static double TaggedBlocks(int k, double reach, bool countsBehind) =>
        Compositions.Count(k + (countsBehind ? 3 : 2), reach - 1);

    private double TaggedPass(int k, double reach, bool countsBehind)
    {
        double blocks = TaggedBlocks(k, reach, countsBehind);
        double arriving = countsBehind ? classes : k;
        return CostModel.Pass(
            blocks * (arriving + 2.5),
            blocks * serverStates * RowOperations(k == 0 ? 1 : phases, arriving)
        );
    }

    private double RowOperations(double width, double arriving) =>
        2 * width
        + CostModel.RowFlow(MovesPerRow, 2.5, width)
        + (arriving > 0 ? silentMoves + arriving * arrivalMoves : 0);

    // Level sizes grow as a power of the level, so an integral bounds their sum.
    private double SumOfSizes(int power) =>
        Math.Pow(LargestLevel, power) * (1 + capacity / (power * (classes - 1) * capacity / (capacity + classes) + 1))
        + Math.Pow(BlockSize, power)
            * system.Servers
            / (power * (servicePhases - 1) * system.Servers / (system.Servers + servicePhases) + 1);
}
