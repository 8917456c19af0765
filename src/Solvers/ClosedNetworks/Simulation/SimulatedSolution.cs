namespace Surrogate.Solvers;

/// <summary>The figures of a simulation so far.</summary>
internal sealed class SimulatedSolution(ClosedPlan plan, Experiment<EventTally> experiment) : ClosedSolution(plan.Model)
{
    // A chain that has not finished one cycle in a run this long counts as starved, and the run does not wait for it.
    private const long Starvation = 1 << 23;

    private readonly EventEstimator estimator = new(plan.Layout, experiment);

    public double CustomersNeeded => experiment.Needed;

    public long CustomersSimulated => experiment.Customers;

    public override Bounded Rate(int[] stops) => estimator.Positive(estimator.PerTime(Places(plan.Completions, stops)));

    public override Bounded Number(int[] stops) => estimator.Positive(estimator.PerTime(Places(plan.Numbers, stops)));

    public override Bounded Time(int[] at, int[] per) =>
        estimator.Positive(estimator.Ratio(Places(plan.Numbers, at), Places(plan.Completions, per)));

    public override Occupancy AtNode(int node)
    {
        var station = Model.Stations[node];
        Bounded Share(Estimate share) => estimator.Probability(share, canVary: station.Stops.Length > 0);
        return new(
            Share(1 - estimator.Share(plan.Nodes[node].Spent, TallyLayout.Duration)),
            station.Node.Servers is { } servers ? Share(estimator.PerTime(plan.Taken + node) / servers) : null,
            Distribution(plan.Nodes[node])
        );
    }

    public override double[]? InRegion(int region) => Distribution(plan.Regions[region]);

    /// <summary>The widest interval of a chain's throughput or response, as a share of it.</summary>
    public double Reach() =>
        Enumerable
            .Range(0, Model.Chains.Length)
            .Max(r =>
            {
                var (home, away) = Cycle([r]);
                double cycles = home.Sum(s => estimator.Total(plan.Completions + s));
                return cycles >= 100 ? Math.Max(Rate(home).Reach, Time(away, home).Reach)
                    : cycles == 0
                    && Model.Stations.Any(station => station.Lanes > 1)
                    && experiment.Customers >= Starvation
                        ? 0
                    : double.PositiveInfinity;
            });

    private static int[] Places(int first, int[] stops) => Array.ConvertAll(stops, s => first + s);

    private double[]? Distribution(CountPlaces places)
    {
        if (!plan.HasDistributions)
        {
            return null;
        }

        double[] shares = new double[Model.Customers + 1];
        double duration = estimator.Total(TallyLayout.Duration);
        foreach (var batch in experiment.Batches)
        {
            Kernels.AddScaled(
                shares.AsSpan(0, places.Values),
                1 / duration,
                batch.Sums.AsSpan(places.Spent, places.Values)
            );
        }

        return shares;
    }
}
