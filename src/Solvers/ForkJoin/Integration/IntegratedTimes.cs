namespace Surrogate.Solvers;

/// <summary>
/// Every fork's distribution as a function of time, from the innermost outwards: sums along paths, renewal equations
/// round loops, and a product of distribution functions at each join. Its cost does not depend on how many fragments a
/// branch has.
/// </summary>
internal sealed class IntegratedTimes : IForkTimes
{
    private const double FirstTrySeconds = 0.7;
    private const double SecondsPerPlace = 0.01;
    private const double SecondTrySeconds = 20;

    private readonly ForkTopology topology;
    private readonly Work work;
    private readonly bool mayRound;
    private readonly TimeMeasure[] distributions;
    private readonly LatticeDistribution?[] rounded;
    private readonly double[] reuse;

    // The worst estimated error of any moments within each element.
    private readonly double[] errors;

    /// <param name="topology">The network.</param>
    /// <param name="visitTimes">Each node's.</param>
    /// <param name="mayRound">Whether a distribution with too many kinks and atoms may be put on a lattice.</param>
    /// <param name="work">The allowance.</param>
    public IntegratedTimes(ForkTopology topology, Distribution[] visitTimes, bool mayRound, Work work)
    {
        int count = topology.Visits.Length;
        this.topology = topology;
        this.mayRound = mayRound;
        this.work = work;
        distributions = new TimeMeasure[count];
        rounded = new LatticeDistribution?[count];
        errors = new double[count];
        reuse = Reuse(topology);
        foreach (var scope in topology.InnerFirst)
        {
            foreach (int element in scope.Elements)
            {
                if (element < topology.NodeCount && distributions[element] is null)
                {
                    AddNode(element, visitTimes[element]);
                }

                errors[topology.ElementOf(scope)] = Math.Max(errors[topology.ElementOf(scope)], errors[element]);
            }

            if (scope.IsFork)
            {
                Join(scope);
            }
        }
    }

    private FragmentPresence Presence => field ??= new(topology, this);

    /// <summary>The distribution of a node or a fork that jobs reach.</summary>
    public TimeMeasure this[int element] => distributions[element];

    public TimeFigures Figures(ForkScope scope, bool meansOnly)
    {
        // A whole job's moments need no distribution of their own.
        int element = topology.ElementOf(scope);
        double[] moments = scope.IsFork
            ? distributions[element].Moments
            : [.. scope.PathMoments(e => distributions[e].Moments).Select(scope.OverStarts)];
        double momentError = errors[element];
        if (meansOnly)
        {
            return new(moments) { MomentError = momentError };
        }

        if (!scope.IsFork)
        {
            Join(scope);
        }

        var figures = rounded[element]?.Figures(topology.System) ?? distributions[element].Figures(topology.System);
        return figures with
        {
            Moments = moments,
            MomentError = momentError,
            PercentileError = figures.PercentileError + errors[element],
        };
    }

    public double[] TimesWith(int node, Work work) => Presence.TimesWith(node, work);

    /// <summary>
    /// From entering each place, when a fragment passes an end, which follows each visit with some probability.
    /// </summary>
    /// <returns>Null for the places that lead to no end.</returns>
    public TimeMeasure?[] Paths(ForkScope scope, Func<int, double> ends, Work work)
    {
        double[] masses = scope.Sums(ends);
        double[] totals = scope.Sums(place => masses[place] * Own(place).Mean);
        double outer = reuse[topology.ElementOf(scope)] * scope.Starts.Sum(start => start.Amount);
        double inner = reuse[topology.ElementOf(scope)] * scope.Visits.Sum();
        var paths = new TimeMeasure?[scope.Size];
        foreach (var (members, loop) in scope.Stages.Where(stage => masses[stage.Members[0]] > 0))
        {
            TimeMeasure[] found = loop is null
                ? [Leaving(members[0], outer)!]
                : LoopEquations.Solve([.. members.Select(Member)], loop, work);
            for (int m = 0; m < members.Length; m++)
            {
                paths[members[m]] = found[m];
            }
        }

        return paths;

        TimeMeasure Own(int place) => distributions[scope.Elements[place]];

        LoopMember Member(int place) =>
            new(Own(place), Leaving(place, inner), new(masses[place] / inner, totals[place] / masses[place]));

        TimeMeasure? Leaving(int place, double reused)
        {
            var onward = scope
                .Onward(place)
                .Where(hop => paths[hop.To] is not null)
                .Select(hop => (paths[hop.To]!, hop.Probability));
            var after = TimeAlgebra.Mix(
                [.. ends(place) > 0 ? onward.Append((TimeMeasure.Instant, ends(place))) : onward],
                reused,
                work
            );
            return after is null ? null : TimeAlgebra.Sum(Own(place), after, reused, work);
        }
    }

    private static double[] Reuse(ForkTopology topology)
    {
        double[] reuse = new double[topology.Visits.Length];
        reuse[^1] = 1;
        foreach (var scope in Enumerable.Reverse(topology.InnerFirst))
        {
            double within = reuse[topology.ElementOf(scope)] * scope.Visits.Sum();
            Array.ForEach(scope.Elements, element => reuse[element] = Math.Max(reuse[element], within));
        }

        return reuse;
    }

    private void AddNode(int node, Distribution time)
    {
        distributions[node] = TimeAlgebra.Of(time, reuse[node], work);
        errors[node] =
            time is Shape ? TimeFigures.Distance(distributions[node].Moments, Moments.Of(time).ToArray()) : 0;
    }

    private void Join(ForkScope scope)
    {
        int element = topology.ElementOf(scope);
        bool isRounded = Array.Exists(scope.Elements, inner => rounded[inner] is not null);
        TimeMeasure? Try(double seconds) => isRounded ? null : work.TryWithin(seconds, part => Integrate(scope, part));
        if (
            (mayRound ? Try(FirstTrySeconds + SecondsPerPlace * scope.Size) : Integrate(scope, work)) is
            { } distribution
        )
        {
            distributions[element] = distribution;
            return;
        }

        // Times that lie orders of magnitude apart fit no lattice, and are worth a longer try.
        var lattice = work.TryWithin(
            SecondTrySeconds,
            part => ScopeLattice.Solve(topology, scope, e => distributions[e], e => rounded[e], part)
        );
        if (!(lattice?.MomentError < TimeFigures.Precision) && Try(SecondTrySeconds) is { } patient)
        {
            distributions[element] = patient;
            return;
        }

        rounded[element] =
            lattice ?? throw new ConvergenceException("The network is too intricate to solve. Use simulate.");
        distributions[element] = lattice.Fine;
        errors[element] = Math.Max(errors[element], lattice.MomentError);
    }

    private TimeMeasure Integrate(ForkScope scope, Work work)
    {
        int element = topology.ElementOf(scope);
        var paths = Paths(scope, scope.Routing.Exit, work);
        var distribution = scope.IsFork
            ? TimeAlgebra.Slowest(
                [.. scope.Starts.Select(start => (paths[start.To]!, (int)start.Amount))],
                reuse[element],
                work
            )
            : TimeAlgebra.Mix([.. scope.Starts.Select(start => (paths[start.To]!, start.Amount))], 1, work)!;

        // A path's moments also follow from linear equations, which shows how well it was kept.
        double[][] known = scope.PathMoments(inner => distributions[inner].Moments);
        double miss = scope.Starts.Max(start =>
            TimeFigures.Distance(paths[start.To]!.Moments, known.Select(order => order[start.To]))
        );
        errors[element] = Math.Max(errors[element], miss);
        return distribution;
    }
}
