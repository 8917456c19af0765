namespace Surrogate.Solvers;

/// <summary>A region with its nodes, or a node that lies in none.</summary>
/// <param name="Stations">At least one.</param>
/// <param name="Speeds">The factor on all of them.</param>
/// <param name="Region">The region's position, or -1.</param>
internal sealed record Part(Station[] Stations, Speeds Speeds, int Region = -1)
{
    public static Part Of(Station station) => new([station], Speeds.Steady);
}

/// <summary>A closed network at some population, as the methods see it.</summary>
internal sealed class ClosedModel(ClosedNetwork network, int[] population)
{
    public ClosedNetwork Network => network;

    /// <summary>Of each chain.</summary>
    public int[] Population => population;

    public int Customers => population.Sum();

    public Chain[] Chains => network.Routes.Chains;

    public Stop[] Stops => network.Routes.Stops;

    public Station[] Stations { get; } = [.. network.Nodes.Select((_, l) => new Station(network, l, population))];

    /// <summary>The visited nodes outside regions where nobody is slowed.</summary>
    public Station[] Delays =>
        field ??= Array.FindAll(Stations, station => station is { IsDelay: true, Visitors: > 0 });

    /// <summary>All other visited nodes.</summary>
    public Part[] Parts =>
        field ??= [
            .. Stations
                .Where(station => station is { IsDelay: false, Visitors: > 0 })
                .GroupBy(station => station.Region < 0 ? -1 - station.Index : station.Region)
                .Select(group => new Part([.. group], RegionSpeeds(group.First()), group.First().Region)),
        ];

    /// <summary>A node that is neither a delay nor of a fixed rate; null if there is none.</summary>
    public Station? LoadDependent =>
        Parts.SelectMany(part => part.Stations).FirstOrDefault(station => !station.IsFixedRate);

    /// <summary>Why it has no product form; null if it has.</summary>
    public string? Obstacle =>
        Stations.Select(station => station.Obstacle).FirstOrDefault(obstacle => obstacle is not null);

    /// <summary>How many population vectors lie between none and all.</summary>
    public double Vectors => population.Aggregate(1.0, (product, count) => product * (count + 1));

    /// <summary>Each chain's total demand at some nodes.</summary>
    public double[] Demands(IEnumerable<Station> stations)
    {
        double[] total = new double[population.Length];
        foreach (var station in stations)
        {
            Kernels.AddScaled(total, 1, station.Demands);
        }

        return total;
    }

    public Speeds RegionSpeeds(Station station) =>
        station.Region < 0 ? Speeds.Steady : Speeds.Of(network.Regions[station.Region].Speed, Customers);

    /// <summary>
    /// Whether a chain's home is where its users think, so that their response is the time spent elsewhere.
    /// </summary>
    public bool ThinksAtHome(int chain) => network.Nodes[Chains[chain].Home] is { Servers: null, Speed: null };
}
