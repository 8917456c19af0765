namespace Surrogate.Solvers;

/// <summary>
/// What all replications of a queue share: the histograms' layout, the start, and the time scales known beforehand.
/// </summary>
internal sealed class QueueModel : ISimulationModel<QueueTally>
{
    private const double CostOfPatience = 2;

    public QueueModel(QueueSystem system, long? customers)
    {
        System = system;
        Capacity = system.Capacity;
        Cost = Math.Max(1, CountPhaseChanges()) + (system.HasPatience ? CostOfPatience : 0);

        // When the servers are saturated, only those who join bring work, thinned alike until it fits.
        double joining = system.JoiningLoad;
        FluidWork =
        [
            .. system.Classes.Select(
                (c, k) => system.Rates[k] * c.Service.Mean * (joining > 1 ? c.Join[^1] / joining : 1)
            ),
        ];
        double queueMemory = system.HasPatience ? ImpatientMemory() : QueueMemory(joining);
        Memory = system.Classes.Select((_, k) => ServiceMemory(k)).Append(ArrivalMemory()).Append(queueMemory).Max();
        if (joining > 1 && !system.HasPatience && Capacity is > 0 && Capacity == system.Buffer)
        {
            int last = Array.FindLastIndex(FluidWork, work => work > 0);
            double spacing = system.Classes[last].Service.Mean / FluidWork[last];
            Backlog = (last, spacing);
            Memory = Math.Max(Memory, Capacity.Value * spacing * system.TotalRate / 10);
        }

        double duration =
            8 * ((customers ?? Limits.Customers) + 1e5) / system.TotalRate + 20 * Memory / system.TotalRate;
        Buckets = [.. system.Classes.Select(c => Layout(c.Service, duration))];
    }

    public QueueSystem System { get; }

    public int? Capacity { get; }

    /// <summary>Roughly how many servers each class keeps busy.</summary>
    public double[] FluidWork { get; }

    /// <summary>In overload, the class that fills the buffer and the time between its starts.</summary>
    public (int Class, double Spacing)? Backlog { get; }

    public TimeBuckets[] Buckets { get; }

    public double Memory { get; }

    public double Cost { get; }

    public QueueTally NewTally() => new(Buckets);

    public IReplication<QueueTally> Start(ulong seed) => new QueueReplication(this, seed);

    /// <summary>The tally's controls that are valid here.</summary>
    public IEnumerable<int> Controls()
    {
        double gapScv = (System.Arrivals as MomentArrivals)?.Gap.Scv ?? 1;

        // With matrices, the queue tells something of the next gap and class. A constant's surprise is only rounding.
        int count = System.Arrivals is MomentArrivals ? QueueTally.ControlCount : 2;
        return Enumerable.Range(0, count).Where(j => (j % 2 == 0 ? gapScv : System.ServiceScv) > 1e-6);
    }

    private static TimeBuckets Layout(Distribution service, double duration)
    {
        if (service is not ErlangMixture law)
        {
            return new(
                0,
                -1e-3 / service.ToPhaseType().S.Diagonal().Minimum(),
                duration + 1e3 * service.ThirdMoment / service.SecondMoment
            );
        }

        // Under one service in 1e11 is seven standard deviations below the short branch's mean.
        double spread = law.IsConstant ? 0 : Math.Min(1, 7 / Math.Sqrt(law.Order));
        return new(
            law.ShortMean * (1 - spread),
            law.ShortMean * Math.Max(spread / 64, 1e-5),
            duration + 64 * law.LongMean
        );
    }

    private double ServiceMemory(int k)
    {
        var service = System.Classes[k].Service;
        double share = System.Rates[k] / System.TotalRate;
        double everyone = System.Classes.Select((c, j) => System.Rates[j] * c.Service.SecondMoment).Sum();
        if (System.Rates[k] * service.SecondMoment < KnownMemory.Negligible * everyone)
        {
            return 1;
        }

        var (lasting, rarity) = KnownMemory.LongDraws(service);
        return Math.Max(lasting * System.TotalRate / Math.Max(1, System.Load), rarity / share / 2);
    }

    private double QueueMemory(double load) =>
        KnownMemory.OfQueue(
            load,
            System.ServiceScv + ((System.Arrivals as MomentArrivals)?.Dispersion ?? 1),
            System.Servers,
            Capacity
        );

    // Patience cuts the queue's memory short, except for the classes that never leave. An overloaded queue starts empty
    // and must fill.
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
        return Math.Max(Math.Min(Unaided(System.JoiningLoad), patience), Unaided(System.LastingLoad));

        double Unaided(double load) =>
            load <= 1 ? QueueMemory(load)
            : Capacity is { } places ? Math.Max(QueueMemory(load), places * Math.Min(places, load / (load - 1)))
            : double.PositiveInfinity;
    }

    private double ArrivalMemory()
    {
        if (System.Arrivals is MomentArrivals moments)
        {
            return KnownMemory.Rarity(moments.Gap) / 2 / (moments.Follow > 0 ? 1 - moments.Decay : 1);
        }

        // Kemeny's constant, the mean time to reach a phase drawn from the steady state, bounds the time to mix.
        var stream = (Mmap)System.Arrivals;
        var settled = stream
            .Steady.Map(_ => System.TotalRate, MathNet.Numerics.LinearAlgebra.Zeros.Include)
            .OuterProduct(stream.Steady);
        return Math.Max(1, (settled - stream.Generator).Inverse().Trace() * System.TotalRate);
    }

    private double CountPhaseChanges()
    {
        double changes = System.Arrivals is Mmap stream
            ? Checked("arrivals", -(stream.Steady * stream.D0.Diagonal()) / System.TotalRate)
            : 0;
        for (int k = 0; k < System.Classes.Count; k++)
        {
            changes +=
                OfLaw(k, "service", System.Classes[k].Service) + OfLaw(k, "patience", System.Classes[k].Patience);
        }

        return changes;

        double OfLaw(int k, string field, Distribution? given) =>
            given is PhaseType law
                ? Checked($"classes.{k}.{field}", -(law.Occupancy * law.S.Diagonal()))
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
