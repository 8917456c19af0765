using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// Simulates any model into a fixed number of batches: a pilot chooses the warm-up, and rounds of independent
/// replications add to the batches. Streams follow from the seed alone, so threads change only the speed.
/// </summary>
internal sealed class Experiment<TTally>
{
    public const int BatchCount = 64;

    private const long DefaultBudget = 1_000_000_000;
    private const long FirstRound = 1 << 18;
    private const int Granule = BatchCount * ErlangVariates.Granule;
    private const int FewestGroups = 8;
    private const double MemoriesPerGroup = 10;
    private const int ReportEvery = 1 << 20;

    private readonly ISimulationModel<TTally> model;
    private readonly SimulationOptions options;
    private readonly CancellationToken cancellation;
    private readonly int fewestReplications;
    private readonly TTally[] batches;
    private IReplication<TTally>? warmPilot;
    private long streams;
    private long simulated;
    private double expected;

    /// <summary>Runs the pilot, for at most <paramref name="longestPilot"/> customers.</summary>
    public Experiment(
        ISimulationModel<TTally> model,
        SimulationOptions options,
        long longestPilot,
        int fewestReplications,
        CancellationToken cancellation
    )
    {
        this.model = model;
        this.options = options;
        this.fewestReplications = fewestReplications;
        this.cancellation = cancellation;
        batches = [.. Enumerable.Range(0, BatchCount).Select(_ => model.NewTally())];
        var pilot = warmPilot = model.Start(ScalarRandom.Substream(options.Seed, streams++));
        Pilot = model.NewTally();
        Settling = Settling.Measure(customers => Advance(pilot, customers, Pilot), model.Memory, longestPilot);
    }

    public Settling Settling { get; }

    /// <summary>What the pilot saw. It is in no batch, so it can choose a run's length without biasing it.</summary>
    public TTally Pilot { get; }

    public IReadOnlyList<TTally> Batches => batches;

    /// <summary>The customers measured so far, without the warm-up.</summary>
    public long Customers { get; private set; }

    /// <summary>How many groups of neighbouring batches are long enough to count as independent.</summary>
    public int Groups =>
        (int)FloorToPowerOfTwo(Math.Clamp(Customers / (MemoriesPerGroup * Settling.Memory), FewestGroups, BatchCount));

    /// <summary>The share of the run that one spell of congestion takes.</summary>
    public double Spell => Settling.Memory / Customers;

    /// <summary>The shortest run whose intervals can be trusted.</summary>
    public double Needed => Math.Ceiling(FewestGroups * MemoriesPerGroup * Settling.Memory);

    /// <summary>Runs for the length or to the precision that the options ask.</summary>
    /// <param name="model">What to simulate.</param>
    /// <param name="options">How long.</param>
    /// <param name="summarise">Gives the result so far, and the reach of its widest interval that counts.</param>
    /// <param name="cancellation">Stops the run.</param>
    public static (TResult Result, IReadOnlyList<string> Warnings) Run<TResult>(
        ISimulationModel<TTally> model,
        SimulationOptions options,
        Func<Experiment<TTally>, (TResult Result, double Reach)> summarise,
        CancellationToken cancellation
    )
    {
        long budget = Budget(model, options);
        double? precision =
            options.Precision ?? (options.Customers is null ? SimulationOptions.DefaultPrecision : null);
        var experiment = new Experiment<TTally>(model, options, budget / 8, fewestReplications: 2, cancellation);
        double firstRound = FirstRound / Math.Clamp(model.Cost / 32, 1, 16);
        double wanted = precision is null ? budget : Math.Max(firstRound, 4 * experiment.Needed);
        double planned = wanted;
        while (true)
        {
            experiment.expected = Math.Min(budget, Math.Max(wanted, planned));
            experiment.ExtendTo((long)Math.Min(budget, wanted));
            var (result, reach) = summarise(experiment);
            if (precision is not { } goal || reach <= goal || experiment.Customers >= budget)
            {
                return (result, [.. experiment.Shortfalls(precision, reach)]);
            }

            planned = experiment.Customers * Math.Max(1.5, 1.2 * reach * reach / (goal * goal));
            wanted = Math.Min(planned, 32.0 * experiment.Customers);
        }
    }

    /// <summary>
    /// As <see cref="Run"/>, where the summary is the result itself, which then carries the warnings.
    /// </summary>
    public static TResult Answer<TResult>(
        ISimulationModel<TTally> model,
        SimulationOptions options,
        Func<Experiment<TTally>, (TResult Result, double Reach)> summarise,
        CancellationToken cancellation
    )
        where TResult : SystemResult
    {
        var (result, warnings) = Run(model, options, Summarise, cancellation);
        foreach (string warning in warnings)
        {
            result.Warn(warning);
        }

        return result;

        (TResult, double) Summarise(Experiment<TTally> experiment)
        {
            var soFar = summarise(experiment);
            soFar.Result.CustomersNeeded = experiment.Needed;
            soFar.Result.CustomersSimulated = experiment.Customers;
            return soFar;
        }
    }

    /// <summary>The most customers that these options can take.</summary>
    public static long Budget(ISimulationModel<TTally> model, SimulationOptions options) =>
        options.Customers ?? (long)(DefaultBudget / model.Cost);

    /// <summary>Adds a round, so that at least <paramref name="customers"/> have been measured.</summary>
    public void ExtendTo(long customers)
    {
        long round = (customers - Customers + Granule - 1) / Granule * Granule;
        if (round <= 0)
        {
            return;
        }

        // As many replications as keep their warm-ups a small part of the work.
        int replications = (int)FloorToPowerOfTwo(
            Math.Clamp(round / (32.0 * Settling.WarmUp), fewestReplications, BatchCount)
        );
        long firstStream = streams;
        simulated = Customers;
        if (options.Threads == 1)
        {
            for (int index = 0; index < replications; index++)
            {
                Replicate(index);
            }
        }
        else
        {
            var parallel = new ParallelOptions
            {
                MaxDegreeOfParallelism = options.Threads,
                CancellationToken = cancellation,
            };
            var oneByOne = System.Collections.Concurrent.Partitioner.Create(0, replications, 1);
            try
            {
                Parallel.ForEach(oneByOne, parallel, range => Replicate(range.Item1));
            }
            catch (AggregateException errors) when (errors.InnerException is InputException error)
            {
                // A run can show that the system is at fault, as with a deadlock.
                throw error;
            }
        }

        warmPilot = null;
        streams = streams + replications;
        Customers = Customers + round;

        void Replicate(int index)
        {
            if (index > 0 || warmPilot is not { } replication)
            {
                replication = model.Start(ScalarRandom.Substream(options.Seed, firstStream + index));
                Advance(replication, Settling.WarmUp, model.NewTally());
            }

            int share = BatchCount / replications;
            foreach (var batch in batches.AsSpan(index * share, share))
            {
                for (long left = round / BatchCount; left > 0; left -= ReportEvery)
                {
                    long step = Math.Min(left, ReportEvery);
                    Advance(replication, step, batch);
                    options.Progress?.Report(Math.Min(1, Interlocked.Add(ref simulated, step) / expected));
                }
            }
        }
    }

    private static long FloorToPowerOfTwo(double value) => 1L << BitOperations.Log2((ulong)value);

    private double Advance(IReplication<TTally> replication, long customers, TTally tally)
    {
        double congestion = 0;
        for (long left = customers; left > 0; left -= TimeSampler.Block)
        {
            cancellation.ThrowIfCancellationRequested();
            congestion += replication.Advance((int)Math.Min(left, TimeSampler.Block), tally);
        }

        return congestion;
    }

    private IEnumerable<string> Shortfalls(double? precision, double reach)
    {
        if (reach > precision)
        {
            string reached = double.IsFinite(reach)
                ? $"the widest is ±{Require.Show(Math.Round(100 * reach, 4))}%"
                : "a class was hardly ever served";
            yield return $"The budget of {Require.Show(Customers)} customers ran out before {model.Precise} "
                + $"was within ±{Require.Show(100 * precision.Value)}%: {reached}. "
                + $"Give more customers beside the precision to raise it.";
        }

        if (Customers < Needed)
        {
            yield return "This system changes too slowly, or has events too rare, for a run of "
                + $"{Require.Show(Customers)} customers, so the true figures may lie outside their intervals. "
                + $"Simulate at least {Require.Show(Needed)}.";
        }
    }
}
