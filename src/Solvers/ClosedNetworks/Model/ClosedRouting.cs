using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>A class at a node.</summary>
/// <param name="Node">The node's position.</param>
/// <param name="Class">The class's position.</param>
/// <param name="Service">The work of one visit.</param>
internal sealed record Stop(int Node, int Class, Distribution Service)
{
    public int Chain { get; init; }

    /// <summary>Visits for each of its chain's cycles.</summary>
    public double Visits { get; init; }

    public double Demand => Visits * Service.Mean;
}

/// <summary>Classes that turn into each other, and so keep their customers between them.</summary>
/// <param name="Name">Its first class's.</param>
/// <param name="Classes">In input order.</param>
/// <param name="Home">The first node that it visits. A cycle runs from one service there to the next.</param>
internal sealed record Chain(string Name, int[] Classes, int Home);

/// <summary>
/// Where a closed network's customers go in the long run, whatever their number. Building it checks the routing.
/// </summary>
internal sealed class ClosedRouting
{
    private const double RowTolerance = 1e-6;

    private readonly ClosedNetwork network;
    private readonly Dictionary<string, int> nodes;
    private readonly Dictionary<string, int> classes;
    private readonly List<string> warnings = [];

    public ClosedRouting(ClosedNetwork network)
    {
        this.network = network;
        nodes = Places("nodes", network.Nodes.Select(node => node.Name));
        classes = Places("classes", network.Classes.Select(each => each.Name));
        var regions = Places("regions", network.Regions.Select(region => region.Name));
        RegionOf =
        [
            .. network.Nodes.Select(
                (node, l) => node.Region is { } name ? Find(regions, "region", name, $"nodes.{l}.region") : -1
            ),
        ];

        Stop[] all = [.. network.Classes.SelectMany(StopsOf).OrderBy(stop => stop.Node)];
        var routing = Route(all);
        var either = new Routing(all.Select((_, s) => routing[s].Concat(routing.Reversed[s])));
        List<Chain> chains = [];
        for (int k = 0; k < network.Classes.Count; k++)
        {
            if (!chains.Exists(chain => chain.Classes.Contains(k)))
            {
                chains.Add(Settle(k, chains.Count, all, routing, either));
            }
        }

        int[] kept = [.. Enumerable.Range(0, all.Length).Where(s => all[s].Visits > 0)];
        Chains = [.. chains];
        Stops = Array.ConvertAll(kept, s => all[s]);
        Routing = new(
            kept.Select(s =>
                routing[s].Select(hop => hop with { To = Array.BinarySearch(kept, hop.To) }).Where(hop => hop.To >= 0)
            )
        );
        var byNode = Enumerable.Range(0, Stops.Length).ToLookup(s => Stops[s].Node);
        StopsAt = [.. network.Nodes.Select((_, l) => byNode[l].ToArray())];
        StopsOfChain = Enumerable.Range(0, Stops.Length).ToLookup(s => Stops[s].Chain);
        if (Array.FindAll(all, stop => stop.Visits == 0) is [var first, .. var others])
        {
            string more = others.Length > 0 ? $", as for {others.Length} more such pairs" : "";
            warnings.Add($"In the long run no route leads to {Describe(first)}, so its figures are 0{more}.");
        }
    }

    public Chain[] Chains { get; }

    /// <summary>Those that customers keep coming back to, in the order of the nodes.</summary>
    public Stop[] Stops { get; }

    /// <summary>Among the <see cref="Stops"/>.</summary>
    public Routing Routing { get; }

    public int[][] StopsAt { get; }

    public ILookup<int, int> StopsOfChain { get; }

    /// <summary>Each node's region, or -1.</summary>
    public int[] RegionOf { get; }

    public IReadOnlyList<string> Warnings => warnings;

    public string Describe(Stop stop) =>
        $"class '{network.Classes[stop.Class].Name}' at '{network.Nodes[stop.Node].Name}'";

    private static Dictionary<string, int> Places(string field, IEnumerable<string> names)
    {
        Dictionary<string, int> places = [];
        foreach (string name in names)
        {
            if (!places.TryAdd(name, places.Count))
            {
                throw new InputException(
                    $"{field}.{places.Count}.name",
                    $"'{name}' is used twice; give each a name of its own"
                );
            }
        }

        return places;
    }

    private static int Find(Dictionary<string, int> places, string noun, string name, string field) =>
        places.TryGetValue(name, out int place)
            ? place
            : throw new InputException(field, $"there is no {noun} '{name}'");

    private static string Step(string name) => name.AsSpan().ContainsAny(".= ") ? $"\"{name}\"" : name;

    private IEnumerable<Stop> StopsOf(ClosedClass each, int k) =>
        each.Service.Count == 0
            ? throw new InputException(
                $"classes.{k}.service",
                "it names no node; give the class's service time at each node that it visits"
            )
            : each.Service.Select(pair => new Stop(
                Find(nodes, "node", pair.Key, $"classes.{k}.service"),
                k,
                pair.Value
            ));

    private Routing Route(Stop[] stops)
    {
        var places = stops.Index().ToDictionary(each => (each.Item.Node, each.Item.Class), each => each.Index);
        var rows = Array.ConvertAll(stops, _ => new Dictionary<int, double>());
        foreach (var (k, route) in network.Classes.SelectMany((each, k) => each.Routing.Select(route => (k, route))))
        {
            string field = $"classes.{k}.routing.{Step(route.From)}";
            int Place(string node, int owner) =>
                places.TryGetValue((Find(nodes, "node", node, field), owner), out int place)
                    ? place
                    : throw new InputException(
                        field,
                        $"class '{network.Classes[owner].Name}' has no service time at '{node}'; give it one"
                    );
            if (Probability(field, route.Probability) > 0)
            {
                var row = rows[Place(route.From, k)];
                int to = Place(route.To, route.ToClass is { } name ? Find(classes, "class", name, field) : k);
                row[to] = row.GetValueOrDefault(to) + route.Probability;
            }
        }

        // A service time that no route uses needs no row, unless its class has nothing else.
        HashSet<int> entered = [.. rows.SelectMany(row => row.Keys)];
        HashSet<int> routed = [.. stops.Where((_, s) => rows[s].Count > 0).Select(stop => stop.Class)];
        double[] sums = Array.ConvertAll(rows, row => row.Values.Sum());
        for (int s = 0; s < stops.Length; s++)
        {
            if (
                Math.Abs(sums[s] - 1) > RowTolerance
                && (sums[s] > 0 || entered.Contains(s) || !routed.Contains(stops[s].Class))
            )
            {
                string found =
                    sums[s] > 0 ? $"the row's sum is {Require.Show(Math.Round(sums[s], 12))}" : "the row is missing";
                throw new InputException(
                    $"classes.{stops[s].Class}.routing.{Step(network.Nodes[stops[s].Node].Name)}",
                    $"{found}; nobody leaves a closed network, so each routing row must sum to 1"
                );
            }
        }

        return new(rows.Select((row, s) => row.Select(hop => new Hop(hop.Key, hop.Value / sums[s]))));
    }

    // Finds the chain of a class, and sets the visits of its stops.
    private Chain Settle(int first, int number, Stop[] stops, Routing routing, Routing either)
    {
        int[] members = [first];
        int[] own = [];
        for (int count = 0; count < members.Length; )
        {
            count = members.Length;
            bool[] linked = either.ReachedFrom(
                Enumerable.Range(0, stops.Length).Where(s => routing[s].Length > 0 && members.Contains(stops[s].Class))
            );
            own = [.. Enumerable.Range(0, stops.Length).Where(s => linked[s])];
            members = [.. own.Select(s => stops[s].Class).Distinct().Order()];
        }

        var (settled, leading) = RecurrentStates.From(routing, own[0]);
        if (Array.FindIndex(own, s => !leading[s]) is >= 0 and var stray)
        {
            var (other, _) = RecurrentStates.From(routing, own[stray]);
            throw new InputException(
                $"classes.{first}.routing",
                "the routing has no single steady state: "
                    + $"{Describe(stops[Array.IndexOf(settled, true)])} and "
                    + $"{Describe(stops[Array.IndexOf(other, true)])} never reach each "
                    + "other, so the answer would depend on where the customers start; link them, "
                    + "or make them separate classes"
            );
        }

        int start = Array.IndexOf(settled, true);
        int home = stops[start].Node;
        double[] visits = routing.VisitsPerCycle(start);
        double cycles = own.Where(s => stops[s].Node == home).Sum(s => visits[s]);
        foreach (int s in own.Where(s => settled[s]))
        {
            stops[s] = visits[s] / cycles is >= 1e-100 and <= 1e100 and var share
                ? stops[s] with
                {
                    Chain = number,
                    Visits = share,
                }
                : throw new InputException(
                    $"classes.{first}.routing",
                    "it visits some node over 1e100 times as often as another"
                );
        }

        return new(network.Classes[first].Name, members, home);
    }
}
