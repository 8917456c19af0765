namespace Surrogate.Solvers;

/// <summary>
/// What all replications of a queue share: the histograms' layout, the start, and the time scales known beforehand.
/// </summary>
internal sealed class QueueModel : ISimulationModel<QueueTally>
{
    private const double CostOfGeneralLoop = 2;
    private const double CostOfFleet = 3;

    public QueueModel(QueueSystem system, long? customers)
    {
        System = system.FindUnsupported(GeneralLoop.Supported) is var (field, problem)
            ? throw new InputException(field, $"it {problem}, which the simulator does not model")
            : system;
        IsFast = system.FindUnsupported(FastLoop.Supported) is null;
        AnyBalks = system.Classes.Any(c => !c.AlwaysJoins);

        // With these, a response is not a wait and an independent service.
        bool isEntangled = system.Has(Traits.Speed | Traits.Preemption);
        CountsWaits = !isEntangled && (system.Has(Traits.Percentiles) || system.Classes.Any(c => c.Service is Shape));
        Capacity = system.Capacity;
        Cost =
            Math.Max(1, CountPhaseChanges())
            + (
                system.Has(Traits.Fleet) ? CostOfFleet
                : IsFast ? 0
                : CostOfGeneralLoop
            );

        // When the servers are saturated, only those who join bring work, thinned alike until it fits.
        double joining = system.JoiningLoad;
        FluidWork =
        [
            .. system.Classes.Select(
                (c, k) => system.Rates[k] * c.Service.Mean * (joining > 1 ? c.Join[^1] / joining : 1)
            ),
        ];
        double queueMemory =
            system.HasPatience && system.HasThreadLimit ? ImpatientMemory()
            : system.Has(Traits.Fleet) ? FillingMemory(joining)
            : QueueMemory(joining);
        Memory = system
            .Classes.Select((_, k) => ServiceMemory(k))
            .Concat(system.Streams.Select(ArrivalMemory))
            .Append(queueMemory)
            .Max();
        if (joining > 1 && !system.Has(Traits.Patience | Traits.Fleet) && Capacity is > 0 && Capacity == system.Buffer)
        {
            var working = Enumerable.Range(0, FluidWork.Length).Where(k => FluidWork[k] > 0);
            var lowest = working.GroupBy(k => system.Ranks[k]).MaxBy(line => line.Key)!;
            int last = lowest.MaxBy(k => FluidWork[k]);
            double spacing = system.Classes[last].Service.Mean / FluidWork[last];
            Backlog = (last, spacing);
            Memory = Math.Max(Memory, Capacity.Value * spacing * system.TotalRate / 10);
        }

        double duration =
            8 * ((customers ?? Limits.Customers) + 1e5) / system.TotalRate + 20 * Memory / system.TotalRate;
        Buckets =
        [
            .. system.Classes.Select(c =>
                CountsWaits ? WaitLayout(duration)
                : isEntangled ? SlowedLayout(c.Service, duration)
                : Layout(c.Service, duration)
            ),
        ];
        WaitBuckets = isEntangled && system.Has(Traits.Percentiles) ? WaitLayout(duration) : null;
    }

    public QueueSystem System { get; }

    public int? Capacity { get; }

    /// <summary>Whether the tuned loop runs, and not the general one.</summary>
    public bool IsFast { get; init; }

    public bool AnyBalks { get; }

    /// <summary>
    /// Whether the histograms hold waits, to which <see cref="SimulatedResponse"/> adds the service, and not responses.
    /// </summary>
    public bool CountsWaits { get; }

    // How many queues change apart from each other. A balancer that seeks the emptiest replica keeps them in step.
    private int Queues =>
        System.Fleet.Balancer is Balancer.Shared or Balancer.LeastConnections ? 1 : System.Fleet.Replicas;

    // The requests that can pile up in the whole fleet, beyond those that it serves at full speed.
    private double? Places =>
        System.Fleet.Replicas * (Capacity + (double)System.Servers)
        - Math.Min(System.FullSpeed, (double)System.Fleet.Replicas * System.Servers);

    public string Precise =>
        System.Percentiles.Count > 0 ? "every mean response and asked percentile" : "every mean response";

    /// <summary>Roughly how many servers each class keeps busy.</summary>
    public double[] FluidWork { get; }

    /// <summary>In overload, the class that fills the buffer and the time between its starts.</summary>
    public (int Class, double Spacing)? Backlog { get; }

    public TimeBuckets[] Buckets { get; }

    /// <summary>The layout of a second histogram, of waits; null where there is none.</summary>
    public TimeBuckets? WaitBuckets { get; }

    public double Memory { get; }

    public double Cost { get; }

    public QueueTally NewTally() => new(Buckets, WaitBuckets);

    public IReplication<QueueTally> Start(ulong seed) => new QueueReplication(this, seed);

    /// <summary>The tally's controls that are valid here.</summary>
    public IEnumerable<int> Controls()
    {
        double gapScv = System.Streams.Max(stream => stream.Arrivals.Gaps?.Scv ?? 1);

        // With matrices or several streams, the queue tells something of the next gap and class.
        // A constant's surprise is only rounding.
        int count = System.DrawsClassesIndependently ? QueueTally.ControlCount : 2;
        return Enumerable.Range(0, count).Where(j => (j % 2 == 0 ? gapScv : System.ServiceScv) > 1e-6);
    }

    private static TimeBuckets Layout(Distribution service, double duration)
    {
        if (service is not ErlangMixture distribution)
        {
            return new(
                0,
                -1e-3 / service.ToPhaseType().S.Diagonal().Minimum(),
                duration + 1e3 * service.ThirdMoment / service.SecondMoment
            );
        }

        // Under one service in 1e11 is seven standard deviations below the short branch's mean.
        double spread = distribution.IsConstant ? 0 : Math.Min(1, 7 / Math.Sqrt(distribution.Order));
        return new(
            distribution.ShortMean * (1 - spread),
            distribution.ShortMean * Math.Max(spread / 64, 1e-5),
            duration + 64 * distribution.LongMean
        );
    }

    private TimeBuckets SlowedLayout(Distribution service, double duration)
    {
        double fastest = System.Fleet.Speed?.Fastest ?? 1;
        double finest = Math.Max(
            1e-5 * service.Least,
            1e-3 * Math.Min(service.Mean, service.Quantile(0.01) - service.Least)
        );
        return new(
            service.Least / fastest,
            Math.Max(finest, 1e-12 * service.Mean) / fastest,
            duration + 1e3 * service.ThirdMoment / service.SecondMoment
        );
    }

    private TimeBuckets WaitLayout(double duration) =>
        new(
            0,
            1e-4
                * Math.Min(
                    System.Classes.Min(c => Math.Min(c.Service.Mean, c.Patience?.Mean ?? double.MaxValue)),
                    1 / System.TotalRate
                ),
            duration
        );

    private double ServiceMemory(int k)
    {
        var service = System.Classes[k].Service;
        double share = System.Rates[k] / System.TotalRate;
        double everyone = System.Classes.Select((c, j) => System.Rates[j] * c.Service.SecondMoment).Sum();
        if (System.Rates[k] * service.SecondMoment < KnownMemory.Negligible * everyone)
        {
            return 1;
        }

        // One long service holds up a queue only where no other server is spare. Else its remaining time is what
        // counts.
        double remaining = Math.Max(service.Mean, service.SecondMoment / (2 * service.Mean));
        var (lasting, rarity) =
            service.IsShape && System.FullSpeed / Queues * (1 - System.Load) is >= 2 or < 0
                ? (remaining, 2 * remaining / service.Mean)
                : KnownMemory.LongDraws(service);
        return Math.Max(lasting * System.TotalRate / Math.Max(1, System.Load), rarity / share / 2);
    }

    private double QueueMemory(double load) =>
        Queues
        * KnownMemory.OfQueue(
            load,
            System.ServiceScv + System.Streams.Sum(s => s.Rate / System.TotalRate * s.Arrivals.Dispersion),
            (int)Math.Clamp(System.FullSpeed / Queues, 1, int.MaxValue),
            Places / Queues
        );

    // An overloaded queue that starts empty must fill.
    private double FillingMemory(double load) =>
        load <= 1 ? QueueMemory(load)
        : Places is { } places ? Math.Max(QueueMemory(load), places * Math.Min(places, load / (load - 1)))
        : double.PositiveInfinity;

    // Patience cuts the queue's memory short, except for the classes that never leave.
    private double ImpatientMemory()
    {
        double longest = System.Classes.Select((c, k) => System.Rates[k] * (c.Patience?.Mean ?? 0)).Sum();
        if (System.JoiningLoad >= 1 && Capacity is null && longest > Limits.Buffer)
        {
            throw new InputException(
                "",
                $"the patience is so long that up to {Require.Show(longest)} requests would wait at once, and the "
                    + $"simulator's limit is {Limits.Buffer}; check its unit, or set a buffer"
            );
        }

        double patience = System.TotalRate * System.Classes.Max(c => c.Patience?.Mean ?? 0);
        return Math.Max(Math.Min(FillingMemory(System.JoiningLoad), patience), FillingMemory(System.LastingLoad));
    }

    private double ArrivalMemory(ArrivalStream own)
    {
        if (own.Arrivals is PatternedArrivals pattern)
        {
            // A group of batches is ten memories long, and so holds more than two cycles.
            double cycle = pattern.CycleRequests * System.TotalRate / own.Rate;
            return Math.Max(cycle / 4, ArrivalMemory(own with { Arrivals = pattern.Within }));
        }

        if (own.Arrivals is not Mmap stream)
        {
            double gaps = own.Arrivals is MomentArrivals moments
                ? KnownMemory.Rarity(moments.Gap) / 2 / (moments.Follow > 0 ? 1 - moments.Decay : 1)
                : own.Arrivals.Dispersion;
            return System.Streams.Count == 1 ? gaps : gaps * System.TotalRate / own.Rate;
        }

        // Kemeny's constant, the mean time to reach a phase drawn from the steady state, bounds the time to mix.
        var settled = stream
            .Steady.Map(_ => System.TotalRate, MathNet.Numerics.LinearAlgebra.Zeros.Include)
            .OuterProduct(stream.Steady);
        return Math.Max(1, (settled - stream.Generator).Inverse().Trace() * System.TotalRate);
    }

    private double CountPhaseChanges()
    {
        double changes = System.Streams.Sum(own =>
            own.Arrivals is Mmap stream
                ? Checked("arrivals", -(stream.Steady * stream.D0.Diagonal()) / System.TotalRate)
                : 0
        );
        for (int k = 0; k < System.Classes.Count; k++)
        {
            changes +=
                OfTime(k, "service", System.Classes[k].Service) + OfTime(k, "patience", System.Classes[k].Patience);
        }

        return changes;

        double OfTime(int k, string field, Distribution? given) =>
            given is PhaseType distribution
                ? Checked($"classes.{k}.{field}", -(distribution.Occupancy * distribution.S.Diagonal()))
                    * System.Rates[k]
                    / System.TotalRate
                : 0;

        static double Checked(string field, double changes) =>
            changes <= Limits.PhaseChanges
                ? changes
                : throw new InputException(
                    field,
                    $"the matrices change phase {Require.Show(changes)} times for each request, and the "
                        + $"simulator's limit is {Limits.PhaseChanges}; use solve, or give moments"
                );
    }
}
