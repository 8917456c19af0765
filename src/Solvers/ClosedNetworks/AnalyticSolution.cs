namespace Surrogate.Solvers;

/// <summary>The figures that a calculation fills in.</summary>
/// <param name="model">What was solved.</param>
/// <param name="hasDistributions">
/// Whether the method gives them. It need not fill in those of parts that nobody visits.
/// </param>
internal sealed class AnalyticSolution(ClosedModel model, bool hasDistributions = false) : ClosedSolution(model)
{
    /// <summary>Each stop's throughput.</summary>
    public Bounded[] Rates { get; } = new Bounded[model.Stops.Length];

    /// <summary>The mean number at each stop.</summary>
    public Bounded[] Numbers { get; } = new Bounded[model.Stops.Length];

    public Occupancy?[] Nodes { get; } = new Occupancy?[model.Stations.Length];

    public double[]?[] Regions { get; } = new double[]?[model.Network.Regions.Count];

    public override Bounded Rate(int[] stops) => Sum(Rates, stops);

    public override Bounded Number(int[] stops) => Sum(Numbers, stops);

    public override Bounded Time(int[] at, int[] per) => Number(at) / Rate(per);

    public override Occupancy AtNode(int node)
    {
        var station = Model.Stations[node];
        if (Nodes[node] is not null || station.Stops is [])
        {
            return Nodes[node] ?? Occupancy.Empty(Model.Customers, station.Node.Servers, hasDistributions);
        }

        // The work that is done tells how busy the servers are, where each has one speed.
        if (
            station
            is not {
                Region: < 0,
                Node: { Servers: { } servers } and ({ Speed: null } or { Speed.Count: 1, Servers: 1 })
            }
        )
        {
            return new(null, null, null);
        }

        var work = station.Stops.Aggregate(default(Bounded), (sum, s) => sum + Rates[s] * Model.Stops[s].Service.Mean);
        var utilization = (work / (servers * station.Speeds[1])).AtMost(1);
        return new(servers == 1 ? utilization : null, utilization, null);
    }

    public override double[]? InRegion(int region) =>
        Regions[region] ?? Occupancy.Empty(Model.Customers, null, hasDistributions).Distribution;

    /// <summary>Takes another method's means, and keeps its own distributions.</summary>
    public AnalyticSolution WithMeansOf(AnalyticSolution other)
    {
        other.Rates.CopyTo(Rates, 0);
        other.Numbers.CopyTo(Numbers, 0);
        return this;
    }

    /// <summary>Sets every stop's throughput from each chain's cycles in a unit of time.</summary>
    public void SetCycleRates(Func<int, Bounded> ofChain)
    {
        Bounded[] rates = [.. Model.Chains.Select((_, r) => ofChain(r))];
        for (int s = 0; s < Rates.Length; s++)
        {
            Rates[s] = rates[Model.Stops[s].Chain] * Model.Stops[s].Visits;
        }
    }

    /// <summary>
    /// Shares each chain's mean number at a node among its classes by their work, as product form does.
    /// </summary>
    public void SetNumbers(Station station, Func<int, Bounded> ofChain)
    {
        foreach (int s in station.Stops)
        {
            var stop = Model.Stops[s];
            Numbers[s] = ofChain(stop.Chain) * (stop.Demand / station.Demands[stop.Chain]);
        }
    }

    /// <summary>Sets the numbers at a node where nobody is slowed, from the throughputs.</summary>
    public void SetDelay(Station station) =>
        Array.ForEach(station.Stops, s => Numbers[s] = Rates[s] * Model.Stops[s].Service.Mean);

    private static Bounded Sum(Bounded[] figures, int[] stops) =>
        stops.Aggregate(default(Bounded), (sum, s) => sum + figures[s]);
}
