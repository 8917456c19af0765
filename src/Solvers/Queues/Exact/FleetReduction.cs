namespace Surrogate.Solvers;

/// <summary>A queue with one replica that gives exactly a fleet's answer.</summary>
/// <param name="System">The queue to solve.</param>
/// <param name="Copies">How many such queues the fleet is.</param>
internal sealed record FleetReduction(QueueSystem System, int Copies)
{
    private static readonly QueueField[] Totals =
    [
        QueueField.Throughput,
        QueueField.MeanInQueue,
        QueueField.MeanInSystem,
        QueueField.MeanBusy,
    ];

    /// <summary>
    /// Null for one replica, for a balancer that looks at the replicas, and with periods, a backlog or retries.
    /// </summary>
    public static FleetReduction? Of(QueueSystem fleet)
    {
        int replicas = fleet.Fleet.Replicas;
        if (replicas == 1 || fleet.Has(Traits.Time))
        {
            return null;
        }

        var single = fleet.Fleet with { Replicas = 1 };
        if (fleet.Fleet.Balancer == Balancer.Shared)
        {
            bool fits =
                (long)replicas * fleet.Servers <= Limits.Servers && !((long)replicas * fleet.Buffer > Limits.Buffer);
            return fits && !fleet.Has(Traits.Speed)
                ? new(
                    fleet.With(
                        replicas * fleet.Servers,
                        buffer: replicas * fleet.Buffer,
                        fleet: single with
                        {
                            Speed = null,
                        }
                    ),
                    1
                )
                : null;
        }

        fleet = StandardForm.WithOneStream(fleet);
        var share = fleet.Has(Traits.OwnArrivals)
            ? null
            : fleet.Fleet.Balancer switch
            {
                Balancer.Random => Thin(fleet, replicas),
                Balancer.RoundRobin => TakeInTurn(fleet, replicas),
                _ => null,
            };
        QueueClass OneShare(QueueClass c, int k) =>
            c.Copy(share is Mmap ? null : fleet.Rates[k] / replicas, c.Service, null, c.Priority);
        return share is null
            ? null
            : new(fleet.With(classes: [.. fleet.Classes.Select(OneShare)], arrivals: share, fleet: single), replicas);
    }

    /// <summary>
    /// As <see cref="Of"/>, unless that takes matrices, which are slow to draw from and which no model knows.
    /// </summary>
    public static FleetReduction? Plain(QueueSystem fleet) =>
        Of(fleet) is { } one && (one.Copies == 1 || one.System.Arrivals is not Mmap) ? one : null;

    /// <summary>Turns the result of <see cref="System"/> into the fleet's.</summary>
    public QueueResult Restore(QueueResult result)
    {
        foreach (var metrics in result.Classes.Append(result.Overall))
        {
            foreach (var field in Totals.Where(metrics.Has))
            {
                var interval = metrics.IntervalOf(field);
                metrics.Set(field, Copies * metrics[field] ?? double.NaN);
                if (interval is var (low, high))
                {
                    metrics.Bound(field, Copies * low, Copies * high);
                }
            }
        }

        if (Copies > 1 && result.Overall.Distribution is not null)
        {
            result.Warn("The distribution is that of the number at one replica.");
        }

        return result;
    }

    // Each arrival is kept with the same probability. The others only change the stream's phase.
    private static Arrivals? Thin(QueueSystem fleet, int replicas)
    {
        if (fleet.Arrivals.IsPoisson || fleet.Arrivals.PhaseCount is 0 or > Limits.Phases)
        {
            return fleet.Arrivals.IsPoisson ? Arrivals.Poisson : null;
        }

        var stream = fleet.Arrivals.ToMmap(fleet.Rates);
        return new Mmap(
            stream.Generator - (stream.Generator - stream.D0) / replicas,
            [.. stream.D.Select(marked => marked / replicas)],
            [.. stream.Rates.Select(rate => rate / replicas)]
        );
    }

    // A replica's gap is the sum of as many gaps as there are replicas. Gamma gaps stay gamma.
    private static Arrivals? TakeInTurn(QueueSystem fleet, int replicas) =>
        fleet.Arrivals switch
        {
            { IsPoisson: true } => Arrivals.FromMoments(1.0 / replicas),
            MomentArrivals { Gap.IsConstant: true } => fleet.Arrivals,
            MomentArrivals { Follow: 0, Gap.LongShare: 0 } or ShapedArrivals { Gaps: GammaShape } => Arrivals.FromGaps(
                Distribution.Gamma(1, fleet.Arrivals.Gaps!.Scv / replicas)
            ),
            { PhaseCount: > 0 and var phases } when (long)phases * replicas <= Limits.Phases => CountTurns(
                fleet.Arrivals.ToMmap(fleet.Rates),
                replicas
            ),
            _ => null,
        };

    // The phase also counts the arrivals since this replica's last.
    private static Mmap CountTurns(Mmap stream, int replicas)
    {
        var build = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build;
        var passed = build.Dense(replicas, replicas, (from, to) => to == from + 1 ? 1 : 0);
        var taken = build.Dense(replicas, replicas, (from, to) => from == replicas - 1 && to == 0 ? 1 : 0);
        return new(
            build.DenseIdentity(replicas).KroneckerProduct(stream.D0)
                + passed.KroneckerProduct(stream.Generator - stream.D0),
            [.. stream.D.Select(taken.KroneckerProduct)],
            [.. stream.Rates.Select(rate => rate / replicas)]
        );
    }
}
