using MathNet.Numerics.LinearAlgebra;

namespace Surrogate.Solvers;

/// <summary>What solving one node alone gives.</summary>
internal readonly record struct NodeSolution(double Loss, Wait Wait, double DepartureScv);

/// <summary>
/// One node as a PH/PH/c/K queue, on the queue solver's chain: its loss, three moments of its wait, and its departures'
/// scv.
/// </summary>
internal sealed class NodeChain
{
    private const double NegligibleTail = 1e-15;

    private readonly QueueSystem system;

    private NodeChain(
        Traffic traffic,
        int node,
        Distribution gaps,
        (double Share, Distribution Distribution)[] services
    )
    {
        var place = traffic.Network.Nodes[node];
        double rate = traffic.Work(node) / traffic.Service(node).First;
        var service = services.Length == 1 ? services[0].Distribution : Mixture(services);
        if (gaps is ErlangMixture)
        {
            var shape = gaps.IsExponential ? Arrivals.Poisson : Arrivals.FromMoments(gaps.Scv, gaps.Skewness);
            system = new(place.Servers!.Value, place.Buffer, [new(null, rate, service)], shape);
        }
        else
        {
            var distribution = gaps.ToPhaseType();
            var speed = rate * gaps.Mean;
            var stream = new Mmap(
                distribution.S * speed,
                [distribution.Exit.OuterProduct(distribution.Alpha) * speed],
                [rate]
            );
            system = new(place.Servers!.Value, place.Buffer, [new(null, null, service)], stream);
        }
    }

    /// <summary>The modelled time of <see cref="Solve"/>; infinite if it would not fit in memory.</summary>
    public double Seconds
    {
        get
        {
            var size = new ChainSize(system, system.Buffer ?? 1);
            var cost = system.Buffer is null ? new MatrixGeometric().Cost(system, percentiles: false) : size.Direct;
            double levels = Timescales.Reach(system, 35);
            double block = size.BlockSize;
            return cost.Fits
                ? cost.Seconds + levels * (5e-7 + 6 * CostModel.Stream * block * (block + 20))
                : double.PositiveInfinity;
        }
    }

    /// <summary>
    /// The node with arrivals shaped as <paramref name="gaps"/>. Null where a distribution is constant, the phases are
    /// far too many, or the node is unstable or hardly used. A real shape is replaced by one with its three moments.
    /// </summary>
    public static NodeChain? For(Traffic traffic, int node, Distribution gaps)
    {
        var network = traffic.Network;
        var place = traffic.Network.Nodes[node];
        (double Share, Distribution Distribution)[] services =
        [
            .. network
                .Visitors[node]
                .GroupBy(k => network.Routes[k].Service(node).MatchMoments(), Distribution.SameForm)
                .Select(same => (same.Sum(k => traffic.Share(k, node)), same.Key)),
        ];
        bool possible =
            place.Servers is not null
            && (place.Buffer is not null || traffic.Load(node) < OpenNetwork.FullLoad)
            && traffic.Work(node) / traffic.Service(node).First is > 1 / Limits.Magnitude and < Limits.Magnitude
            && !gaps.IsConstant
            && Array.TrueForAll(services, service => !service.Distribution.IsConstant)
            && services.Sum(service => (double)service.Distribution.PhaseCount) <= Limits.Phases;
        return possible ? new(traffic, node, gaps.MatchMoments(), services) : null;
    }

    public NodeSolution Solve(Work work)
    {
        var chain = new QueueChain(system, system.Buffer ?? 1, work);
        var levels = chain.Levels(work);
        var (steady, tail) = system.Buffer is null
            ? QuasiBirthDeath.Solve(levels, work)
            : (new LevelChain(levels, work).Stationary(), null);
        var queue = new SteadyQueue(chain, steady, tail);
        var outcome = queue.Outcomes()[0];
        double[][] states = [.. levels.Select((_, n) => Scaled(queue.Part(n), queue.Masses[n]))];

        // While every server is busy, arrivals only move their own phase.
        var full = levels[system.Servers];
        var untilEnd = Times(full.Size, [.. full.Local, .. full.Up], full.Down, work);
        var waits =
            system.Buffer == 0 ? default : 1 / queue.Served(0) * SummedWaits(levels, states, tail, untilEnd, work);
        return new(outcome.Loss, new(outcome.WaitProbability, waits), DepartureScv(levels, states, untilEnd, work));
    }

    private static PhaseType Mixture((double Share, Distribution Distribution)[] parts) =>
        PhaseType.FromMatrices(
            Vector<double>.Build.DenseOfEnumerable(
                parts.SelectMany(part => part.Share * part.Distribution.ToPhaseType().Alpha)
            ),
            parts.Select(part => part.Distribution.ToPhaseType().S).Aggregate((all, next) => all.DiagonalStack(next))
        );

    private static double[] Scaled(ReadOnlySpan<double> values, double factor)
    {
        double[] scaled = values.ToArray();
        Kernels.Scale(scaled, factor);
        return scaled;
    }

    private static DenseMatrix Times(int size, Move[] staying, Move[] leaving, Work work)
    {
        double[] leak = new double[size];
        Array.ForEach(leaving, move => leak[move.From] += move.Rate);
        return DenseMatrix.From(size, size, staying).InvertToTimes(leak, work);
    }

    // The next moment of the time until some moves are made, from the one before and from what follows those moves.
    private static double[] NextMoment(DenseMatrix times, int order, double[]? lower, Move[] moves, double[]? after)
    {
        double[] gain = new double[times.Rows];
        double[] moment = new double[times.Rows];
        for (int i = 0; i < gain.Length; i++)
        {
            gain[i] = order * (lower?[i] ?? 1);
        }

        foreach (var move in after is null ? [] : moves)
        {
            gain[move.From] += move.Rate * after![move.To];
        }

        for (int i = 0; i < gain.Length; i++)
        {
            moment[i] = Kernels.Dot(times[i], gain);
        }

        return moment;
    }

    // The rate of the moves from these states, each weighted by a value of where it leads.
    private static double Flux(double[] states, Move[] moves, double[]? values)
    {
        double sum = 0;
        foreach (var move in moves)
        {
            sum += states[move.From] * move.Rate * (values?[move.To] ?? 1);
        }

        return sum;
    }

    // An arrival that finds j waiting waits for j + 1 services to end.
    private Moments SummedWaits(Level[] levels, double[][] states, GeometricTail? tail, DenseMatrix untilEnd, Work work)
    {
        var joins = levels[system.Servers].Up;
        var ends = levels[system.Servers + 1].Down;
        double beyond = Kernels.Mass(states[^1]);
        var found = states[system.Servers..^1]
            .Concat(
                tail?.Levels(work)
                    .TakeWhile(level => level.Remaining > NegligibleTail)
                    .Select(level => Scaled(level.Vector, beyond))
                    ?? []
            );
        double[]? first = null;
        double[]? second = null;
        double[]? third = null;
        Moments sum = default;
        foreach (double[] level in found)
        {
            first = NextMoment(untilEnd, 1, null, ends, first);
            second = NextMoment(untilEnd, 2, first, ends, second);
            third = NextMoment(untilEnd, 3, second, ends, third);
            sum += new Moments(Flux(level, joins, first), Flux(level, joins, second), Flux(level, joins, third));
        }

        return sum;
    }

    // The time from just after a departure until the next, which from a level with free servers may include arrivals.
    private double DepartureScv(Level[] levels, double[][] states, DenseMatrix untilEnd, Work work)
    {
        double[] first = NextMoment(untilEnd, 1, null, [], null);
        double[] second = NextMoment(untilEnd, 2, first, [], null);
        double rate = 0;
        double mean = 0;
        double square = 0;
        for (int n = levels.Length - 2; n >= 0; n--)
        {
            if (n < system.Servers)
            {
                var times = Times(levels[n].Size, levels[n].Local, [.. levels[n].Up, .. levels[n].Down], work);
                first = NextMoment(times, 1, null, levels[n].Up, first);
                second = NextMoment(times, 2, first, levels[n].Up, second);
            }

            rate += Flux(states[n + 1], levels[n + 1].Down, null);
            mean += Flux(states[n + 1], levels[n + 1].Down, first);
            square += Flux(states[n + 1], levels[n + 1].Down, second);
        }

        return square / mean * rate / mean - 1;
    }
}
