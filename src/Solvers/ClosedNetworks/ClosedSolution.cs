using static Surrogate.Solvers.FieldNames;

namespace Surrogate.Solvers;

/// <summary>A figure, with an interval where it is not exact.</summary>
internal readonly record struct Bounded(double Value, Interval? Interval = null)
{
    public double Low => Interval?.Low ?? Value;

    public double High => Interval?.High ?? Value;

    public double Reach => Value > 0 ? Interval?.Reach(Value) ?? 0 : 0;

    public static implicit operator Bounded(double exact) => new(exact);

    public static implicit operator Bounded(Measured measured) => new(measured.Value, measured.Interval);

    // The arithmetic is that of certain bounds on figures that are not negative.
    public static Bounded operator +(Bounded a, Bounded b) => Of(a.Value + b.Value, a.Low + b.Low, a.High + b.High);

    public static Bounded operator *(Bounded a, Bounded b) => Of(a.Value * b.Value, a.Low * b.Low, a.High * b.High);

    public static Bounded operator /(Bounded a, Bounded b) => Of(a.Value / b.Value, a.Low / b.High, a.High / b.Low);

    public Bounded AtMost(double limit) => Of(Math.Min(Value, limit), Math.Min(Low, limit), Math.Min(High, limit));

    private static Bounded Of(double value, double low, double high) => new(value, low < high ? new(low, high) : null);
}

/// <summary>How many are at a node or in a region. Each part is null where the method does not give it.</summary>
internal sealed record Occupancy(Bounded? Busy, Bounded? Utilization, double[]? Distribution)
{
    /// <param name="distribution">From 0 to the whole population.</param>
    /// <param name="servers">Null where a utilization means nothing.</param>
    /// <param name="keep">Whether the distribution itself is wanted.</param>
    public static Occupancy Of(double[] distribution, int? servers, bool keep)
    {
        double busy = 0;
        double taken = 0;
        for (int n = 1; n < distribution.Length; n++)
        {
            busy = busy + distribution[n];
            taken = taken + distribution[n] * Math.Min(n, servers ?? 0);
        }

        return new(
            Math.Min(1, busy),
            servers is { } count ? new(Math.Min(1, taken / count)) : null,
            keep ? distribution : null
        );
    }

    public static Occupancy Empty(int customers, int? servers, bool keep) =>
        Of([1, .. new double[keep ? customers : 0]], servers, keep);
}

/// <summary>What a method found out about a closed network. Stops are given by their positions.</summary>
internal abstract class ClosedSolution(ClosedModel model)
{
    public ClosedModel Model => model;

    public abstract Bounded Rate(int[] stops);

    public abstract Bounded Number(int[] stops);

    /// <summary>By Little's law, the time spent at some stops for each service at others.</summary>
    public abstract Bounded Time(int[] at, int[] per);

    public abstract Occupancy AtNode(int node);

    public abstract double[]? InRegion(int region);

    public ClosedNetworkResult ToResult(string method)
    {
        var network = model.Network;
        ClosedChainMetrics[] chains = [.. model.Chains.Select((chain, r) => ChainFigures(chain.Name, [r]))];
        var overall = ChainFigures(null, [.. Enumerable.Range(0, chains.Length)]);
        for (int r = 0; r < chains.Length; r++)
        {
            chains[r].Bounds = AsymptoticBounds.Of(model, r);
        }

        overall.Bounds = chains is [var only] ? only.Bounds : null;
        var nodes = Array.ConvertAll(model.Stations, NodeFigures);
        var result = new ClosedNetworkResult(
            network.Name,
            method,
            overall,
            chains,
            nodes,
            [.. network.Regions.Select(RegionFigures)]
        );
        ClosedNodeMetrics[] limited = [.. result.Nodes.Where((_, l) => network.Nodes[l].Servers is not null)];
        if (
            Array.TrueForAll(limited, node => node.Utilization is not null)
            && limited.MaxBy(node => node.Utilization) is { } busiest
        )
        {
            result.Bottleneck = busiest;
            overall.Set(Utilization, busiest.Utilization!.Value, busiest.IntervalOf(Utilization));
        }

        foreach (string warning in network.Routes.Warnings.Concat(Warnings(result)))
        {
            result.Warn(warning);
        }

        return result;
    }

    /// <summary>
    /// The stops of some chains that count their cycles, and those whose time counts as their response.
    /// </summary>
    protected (int[] Home, int[] Away) Cycle(int[] chains)
    {
        int[] stops = [.. chains.SelectMany(r => model.Network.Routes.StopsOfChain[r])];
        bool IsHome(int s) => model.Stops[s].Node == model.Chains[model.Stops[s].Chain].Home;
        return (
            Array.FindAll(stops, IsHome),
            Array.FindAll(stops, s => !(IsHome(s) && model.ThinksAtHome(model.Stops[s].Chain)))
        );
    }

    private static void Set(PartMetrics part, string field, Bounded? figure)
    {
        if (figure is { } given)
        {
            part.Set(field, double.IsFinite(given.Value) ? given.Value : double.NaN, given.Interval);
        }
    }

    private static void Set(PartMetrics part, double[]? distribution)
    {
        if (distribution is not null)
        {
            part.SetList(FieldNames.Distribution, distribution);
        }
    }

    private IEnumerable<string> Warnings(ClosedNetworkResult result)
    {
        string[] starved =
        [
            .. model
                .Stops.Where(stop => result.Nodes[stop.Node].Classes[stop.Class].MeanResponse is null)
                .Select(model.Network.Routes.Describe),
        ];
        if (starved.Length > 0)
        {
            string more = starved.Length > 1 ? $", nor for {starved.Length - 1} more such pairs" : "";
            yield return $"No service ends for {starved[0]}{more}, so there is no response time.";
        }

        // Where nobody can overtake, customers of different chains keep the order in which they started.
        bool KeepsOrder(int s) =>
            model.Network.Routes.Routing[s].Length == 1
            && model.Stations[model.Stops[s].Node] is { Seats: 1, Lanes: 1 };
        if (
            model is { Obstacle: not null, Chains.Length: > 1, Customers: > 2 }
            && Enumerable.Range(0, model.Stops.Length).All(KeepsOrder)
        )
        {
            yield return "Nobody can overtake on these routes, "
                + "so the figures may depend on the order in which the customers start.";
        }
    }

    private ClosedChainMetrics ChainFigures(string? name, int[] chains)
    {
        var (home, away) = Cycle(chains);
        int population = chains.Sum(r => model.Population[r]);
        var chain = new ClosedChainMetrics(name);
        var rate = Rate(home);
        chain.Set(ClosedChainMetrics.PopulationField, population);
        Set(chain, Throughput, rate);
        Set(chain, ClosedChainMetrics.CycleField, population / rate);
        Set(chain, MeanResponse, Time(away, home));
        return chain;
    }

    private T Visits<T>(T part, int[] stops)
        where T : PartMetrics
    {
        Set(part, MeanInSystem, stops is [] ? new Bounded(0) : Number(stops));
        Set(part, Throughput, stops is [] ? new Bounded(0) : Rate(stops));
        Set(part, MeanResponse, stops is [] ? new Bounded(0) : Time(stops, stops));
        return part;
    }

    private ClosedNodeMetrics NodeFigures(Station station)
    {
        var byClass = station.Stops.ToLookup(s => model.Stops[s].Class);
        ClosedMetrics[] classes =
        [
            .. model.Network.Classes.Select((each, k) => Visits(new ClosedMetrics(each.Name), [.. byClass[k]])),
        ];
        var node = Visits(new ClosedNodeMetrics(station.Node.Name, classes), station.Stops);
        var occupancy = AtNode(station.Index);
        Set(node, Utilization, occupancy.Utilization);
        Set(node, ClosedNodeMetrics.BusyField, occupancy.Busy);
        Set(node, occupancy.Distribution);
        return node;
    }

    private ClosedMetrics RegionFigures(ClosedRegion region, int index)
    {
        var figures = new ClosedMetrics(region.Name);
        int[] stops =
        [
            .. model.Stations.Where(station => station.Region == index).SelectMany(station => station.Stops),
        ];
        Set(figures, MeanInSystem, stops is [] ? new Bounded(0) : Number(stops));
        Set(figures, InRegion(index));
        return figures;
    }
}
