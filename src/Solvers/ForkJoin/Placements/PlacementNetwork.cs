namespace Surrogate.Solvers;

/// <summary>
/// Osipov's construction: each fork's exact phase-type distribution by maximum and reduction, from the innermost
/// outwards.
/// </summary>
internal sealed class PlacementNetwork : IForkTimes
{
    private readonly ForkTopology topology;
    private readonly Work work;
    private readonly PlacementChain[] chains;

    /// <summary>Look at <see cref="Order"/> first.</summary>
    public PlacementNetwork(ForkTopology topology, Distribution[] visitTimes, Work work)
    {
        this.topology = topology;
        this.work = work;
        chains = new PlacementChain[topology.Visits.Length];
        foreach (var scope in topology.InnerFirst)
        {
            PlacementChain[] parts =
            [
                .. scope.Elements.Select(e => chains[e] ??= PlacementChain.OfNode(e, visitTimes[e])),
            ];
            chains[topology.ElementOf(scope)] = PlacementChain.OfScope(scope, parts, work);
        }
    }

    private PlacementChain Job => chains[^1];

    private double[] Occupancy => field ??= Times(Job).Premultiply(Job.Start);

    /// <summary>
    /// The most states that a job's chain can have; NaN where a service has no phase-type form.
    /// </summary>
    public static double Order(ForkTopology topology, Distribution[] visitTimes)
    {
        double[] orders = new double[topology.Visits.Length];
        for (int node = 0; node < topology.NodeCount; node++)
        {
            orders[node] = visitTimes[node].PhaseCount == 0 ? double.NaN : visitTimes[node].PhaseCount;
        }

        foreach (var scope in topology.InnerFirst)
        {
            double Phases(IEnumerable<int> places) => places.Sum(place => orders[scope.Elements[place]]);
            double all = Phases(Enumerable.Range(0, scope.Size));
            orders[topology.ElementOf(scope)] =
                !scope.IsFork || double.IsNaN(all)
                    ? all
                    : Math.Min(
                        Bags(scope.Starts.Sum(start => start.Amount), all),
                        scope.Starts.Aggregate(
                            1.0,
                            (ways, start) => ways * Bags(start.Amount, Phases(scope.ReachedFrom(start.To)))
                        )
                    ) - 1;
        }

        return orders[^1];
    }

    public TimeFigures Figures(ForkScope scope, bool meansOnly)
    {
        var chain = chains[topology.ElementOf(scope)];
        var times = Times(chain);
        double[] moments = new double[3];
        double[] spent = chain.Start;
        for (int k = 0; k < moments.Length; k++)
        {
            spent = times.Premultiply(spent);
            Kernels.Scale(spent, k + 1);
            moments[k] = Kernels.Mass(spent);
        }

        return meansOnly ? new(moments) : TimeFigures.Of(moments, new AbsorptionTail(chain, work).At, topology.System);
    }

    public double[] TimesWith(int node, Work work)
    {
        int[] counts = Array.ConvertAll(Job.Occupants, held => Array.Find(held, one => one.Key == node).Count);
        double[] times = new double[counts.Max() + 1];
        for (int state = 0; state < counts.Length; state++)
        {
            times[counts[state]] += Occupancy[state];
        }

        return times[1..];
    }

    // The ways to put so many like fragments in so many phases or the join.
    private static double Bags(double fragments, double phases)
    {
        double ways = 1;
        for (int k = 1; k <= Math.Min(fragments, phases) && double.IsFinite(ways); k++)
        {
            ways = ways * (Math.Max(fragments, phases) + k) / k;
        }

        return ways;
    }

    private DenseMatrix Times(PlacementChain chain) =>
        DenseMatrix.From(chain.Order, chain.Order, chain.Moves).InvertToTimes(chain.Exit.ToArray(), work);
}
