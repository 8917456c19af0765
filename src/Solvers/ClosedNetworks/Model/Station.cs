namespace Surrogate.Solvers;

/// <summary>A speed that depends on a count of customers.</summary>
/// <param name="List">For 1, 2, ... customers; null where the speed is the count itself.</param>
/// <param name="Steps">The count from which it stays the same, or beyond which there are no customers.</param>
internal readonly record struct Speeds(IReadOnlyList<double>? List, int Steps)
{
    public static readonly Speeds Steady = new(null, 1);

    public double Last => this[Steps];

    /// <summary>For a count of 1 or more.</summary>
    public double this[int count] => List is { } list ? list[Math.Min(count, Steps) - 1] : Math.Min(count, Steps);

    public IEnumerable<double> All => List?.Take(Steps) ?? [1, Steps];

    public static Speeds Of(IReadOnlyList<double> list, int customers) =>
        new(list, Math.Clamp(customers, 1, list.Count));
}

/// <summary>A node as the methods see it, given how many customers can come to it.</summary>
internal sealed class Station
{
    public Station(ClosedNetwork network, int index, int[] population)
    {
        Index = index;
        Node = network.Nodes[index];
        Region = network.Routes.RegionOf[index];
        Stops = network.Routes.StopsAt[index];
        Stop[] stops = Array.ConvertAll(Stops, s => network.Routes.Stops[s]);
        Demands = new double[population.Length];
        Array.ForEach(stops, stop => Demands[stop.Chain] += stop.Demand);
        Visitors = (int)Math.Min(int.MaxValue, population.Where((_, r) => Demands[r] > 0).Sum(count => (long)count));
        bool isCrowded = Node.Servers < Visitors;
        Speeds = Node.Speed is { } list
            ? Speeds.Of(list, Visitors)
            : new(null, isCrowded ? Node.Servers!.Value : Math.Max(1, Visitors));
        HasServerEach = Node.Speed is null && !isCrowded;

        int[] ranks =
        [
            .. stops
                .Select(stop => isCrowded && Node.HonoursPriorities ? network.Classes[stop.Class].Priority : null)
                .Select(rank => rank ?? int.MaxValue),
        ];
        int[] levels = [.. ranks.Distinct().Order()];
        Lanes = levels.Length;
        LaneOf = Array.ConvertAll(ranks, rank => Array.BinarySearch(levels, rank));

        // One memoryless class looks the same in any order.
        Seats = Node.IsFirstCome && isCrowded && stops is not [{ Service.IsExponential: true }] ? Node.Servers : null;
        bool isAlike = stops.All(stop =>
            stop.Service.IsExponential && Math.Abs(stop.Service.Mean / stops[0].Service.Mean - 1) < 1e-13
        );
        Obstacle =
            Lanes > 1 ? $"classes preempt each other at '{Node.Name}'"
            : Seats is not null && !isAlike
                ? $"'{Node.Name}' serves first come first served, and its services are not all one exponential"
            : null;
    }

    public int Index { get; }

    public ClosedNode Node { get; }

    /// <summary>Its region's position, or -1.</summary>
    public int Region { get; }

    /// <summary>Its places among the network's stops, which lie together.</summary>
    public int[] Stops { get; }

    /// <summary>Each chain's work here in one cycle.</summary>
    public double[] Demands { get; }

    /// <summary>The most customers that can be here.</summary>
    public int Visitors { get; }

    /// <summary>Its capacity, before its region's factor.</summary>
    public Speeds Speeds { get; }

    public bool HasServerEach { get; }

    /// <summary>Whether nobody here is ever slowed by anybody.</summary>
    public bool IsDelay => HasServerEach && Region < 0;

    /// <summary>Whether it has one capacity, however many are here or near.</summary>
    public bool IsFixedRate => Speeds.Steps == 1 && Region < 0;

    /// <summary>The priorities that matter here. A lane is served only while those before it are empty.</summary>
    public int Lanes { get; }

    /// <summary>How many of a lane are served at once, where the order of arrival matters; else null.</summary>
    public int? Seats { get; }

    /// <summary>Why the network has no product form; null if nothing here stands in its way.</summary>
    public string? Obstacle { get; }

    private int[] LaneOf { get; }

    public int Lane(int stop) => LaneOf[stop - Stops[0]];
}
