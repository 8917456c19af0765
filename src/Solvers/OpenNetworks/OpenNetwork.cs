using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// Queues that requests enter from outside, pass through at random, and leave. Times and rates share one unit of the
/// caller's choice. Immutable.
/// </summary>
public sealed class OpenNetwork
{
    internal const int MostNodes = 10_000;

    /// <summary>A load that is 1 but for rounding has no steady state.</summary>
    internal const double FullLoad = 1 - 1e-12;

    private const int MostNodesTimesClasses = 200_000;

    /// <summary>Describes a network.</summary>
    /// <param name="nodes">From 1 to 10,000.</param>
    /// <param name="classes">From 1 to 64; nodes times classes may be 200,000 at most.</param>
    /// <exception cref="InputException">
    /// A class names an unknown node, has a routing row above 1, can never leave, or lacks a service that it needs.
    /// </exception>
    public OpenNetwork(IReadOnlyList<OpenNode> nodes, IReadOnlyList<OpenClass> classes)
    {
        ArgumentNullException.ThrowIfNull(nodes);
        ArgumentNullException.ThrowIfNull(classes);
        Nodes = Listed("nodes", nodes, MostNodes, node => node.Name);
        Classes = Listed(
            "classes",
            classes,
            Math.Min(Limits.Classes, MostNodesTimesClasses / nodes.Count),
            one => one.Name
        );
        var places = Nodes.Index().ToDictionary(node => node.Item.Name, node => node.Index);
        Routes = new ClassRoute[Classes.Count];
        for (int k = 0; k < Routes.Length; k++)
        {
            try
            {
                Routes[k] = new(Classes[k], Nodes, places);
            }
            catch (InputException error)
            {
                throw error.Under($"classes.{k}");
            }
        }

        var numbers = Enumerable.Range(0, Nodes.Count);
        Visitors =
        [
            .. numbers.Select(i => Enumerable.Range(0, Routes.Length).Where(k => Routes[k].Visits[i]).ToArray()),
        ];
        OfferedWork = [.. numbers.Select(i => Visitors[i].Sum(k => Routes[k].Offered[i] * Routes[k].Service(i).Mean))];
        Links = new(numbers.Select(i => Visitors[i].SelectMany(k => Routes[k].Routing[i]).DistinctBy(hop => hop.To)));
        Rate = Routes.Sum(route => route.Rate);
        RequireNoSharingBeforeBlocking();
    }

    private OpenNetwork(OpenNetwork other, IReadOnlyList<OpenNode> nodes)
    {
        Nodes = nodes;
        Classes = other.Classes;
        ResponseLimit = other.ResponseLimit;
        Percentiles = other.Percentiles;
        Routes = other.Routes;
        Visitors = other.Visitors;
        OfferedWork = other.OfferedWork;
        Links = other.Links;
        Rate = other.Rate;
    }

    /// <summary>A label, which the result repeats.</summary>
    public string? Name { get; init; }

    /// <summary>Asks for <see cref="ResponseMetrics.OnTimeProbability"/>: a time above 0.</summary>
    /// <exception cref="InputException">The time is out of range.</exception>
    public double? ResponseLimit
    {
        get;
        init => field = value is { } time ? Positive("responseLimit", time) : null;
    }

    /// <summary>
    /// Asks for these percentiles of the response, as percentages such as 90 and 99.9. Results give them through
    /// <see cref="ResponseMetrics.ResponsePercentile"/>.
    /// </summary>
    /// <exception cref="InputException">One is not from 1 to 99.9999, or there are more than 32.</exception>
    public IReadOnlyList<double> Percentiles
    {
        get;
        init => field = Percentile.CheckAll(value);
    } = [];

    /// <summary>The usual percentiles and the asked ones, in rising order.</summary>
    internal (string Field, double Level)[] ResponsePercentiles => field ??= Percentile.OfResponse(Percentiles);

    /// <summary>Whether a service at the node, or a stream into it from outside, has no phase-type form.</summary>
    internal bool HasShapeAt(int node) =>
        Array.Exists(Visitors[node], k => Routes[k].Service(node).IsShape || Routes[k].Gaps[node]?.IsShape == true);

    /// <summary>The nodes.</summary>
    public IReadOnlyList<OpenNode> Nodes { get; }

    /// <summary>The classes. None has priority.</summary>
    public IReadOnlyList<OpenClass> Classes { get; }

    internal ClassRoute[] Routes { get; }

    /// <summary>The classes that visit each node.</summary>
    internal int[][] Visitors { get; }

    /// <summary>How many servers each node would keep busy if nobody were lost.</summary>
    internal double[] OfferedWork { get; }

    /// <summary>Which node leads to which, in any class. Its probabilities mean nothing.</summary>
    internal Routing Links { get; }

    /// <summary>Of all arrivals from outside.</summary>
    internal double Rate { get; }

    /// <summary>The nodes that are visited.</summary>
    internal IEnumerable<int> Used => Enumerable.Range(0, Nodes.Count).Where(i => Visitors[i].Length > 0);

    internal bool HasBlocking => Used.Any(i => Nodes[i].Blocks);

    /// <summary>The first visited node with processor sharing; null if there is none.</summary>
    internal int? FirstSharing => Used.Cast<int?>().FirstOrDefault(i => Nodes[i!.Value].Shares);

    internal bool HasBuffers => Used.Any(i => Nodes[i].Buffer is not null);

    /// <summary>Whether a full buffer, at the node or before it, can thin a node's arrivals.</summary>
    internal bool[] Shielded => field ??= Links.ReachedFrom(Used.Where(i => Nodes[i].Buffer is not null));

    /// <summary>A node that is overloaded whatever is lost; null if there is none.</summary>
    internal int? Overloaded =>
        Used.Cast<int?>().FirstOrDefault(i => !Shielded[i!.Value] && OfferedLoad(i.Value) >= FullLoad);

    /// <summary>The first few of some nodes' names, for a message.</summary>
    internal static string Some(string[] names) =>
        string.Join(", ", names.Take(5).Select(name => $"'{name}'"))
        + (names.Length > 5 ? $" and {names.Length - 5} more" : "");

    /// <summary>Work per server if nobody were lost.</summary>
    internal double OfferedLoad(int node) => OfferedWork[node] / Nodes[node].Servers ?? 0;

    /// <summary>The same classes, with no name, on nodes of other sizes.</summary>
    internal OpenNetwork With(Func<OpenNode, int, OpenNode> change) => new(this, [.. Nodes.Select(change)]);

    /// <summary>Infinite servers stay so.</summary>
    internal OpenNetwork WithServers(int[] servers) =>
        With(
            (node, i) =>
                node.Servers is null
                    ? node
                    : new(node.Name, servers[i], node.Buffer) { WhenFull = node.WhenFull, Discipline = node.Discipline }
        );

    /// <summary>
    /// Every solver calls this first. The constructor does not, so that a search may start from too few servers.
    /// </summary>
    internal void RequireStable()
    {
        if (Overloaded is { } node)
        {
            throw Unstable(node, OfferedLoad(node));
        }

        if (Used.FirstOrDefault(i => OfferedLoad(i) > Limits.Load, -1) is >= 0 and var swamped)
        {
            throw new InputException(
                $"nodes.{swamped}",
                $"the load of node '{Nodes[swamped].Name}' is {Show(OfferedLoad(swamped))} per "
                    + $"server, above the limit of {Show(Limits.Load)}; check the units"
            );
        }
    }

    /// <param name="node">Which.</param>
    /// <param name="load">Its work per server.</param>
    /// <param name="how">Words to follow the load, where it is an estimate.</param>
    internal InputException Unstable(int node, double load, string how = "") =>
        new(
            $"nodes.{node}",
            $"node '{Nodes[node].Name}' is unstable: its load is {Show(load)} per server{how}, "
                + $"and with no buffer limit it must be below 1. "
                + $"Give it at least "
                + $"{Show(Math.Floor(Math.Max(1, load) * Nodes[node].Servers!.Value * (1 + 1e-12)) + 1)} servers, "
                + $"or a buffer"
        )
        {
            IsInstability = true,
        };

    /// <summary>What a message calls class <paramref name="index"/>.</summary>
    internal string Describe(int index) => Classes[index].Name is { } name ? $"class '{name}'" : $"class {index}";

    // A blocked request keeps its server, and one that shares them all has none to keep.
    private void RequireNoSharingBeforeBlocking()
    {
        foreach (int i in Used.Where(i => Nodes[i].Shares))
        {
            if (
                Links[i].Where(hop => hop.To != i).Select(hop => Nodes[hop.To]).FirstOrDefault(next => next.Blocks) is
                { } blocker
            )
            {
                throw new InputException(
                    $"nodes.{i}.discipline",
                    $"node '{Nodes[i].Name}' shares its servers, so a request has none to keep while node "
                        + $"'{blocker.Name}' blocks it; use fcfs here, or let that node lose requests"
                );
            }
        }
    }

    private static T[] Listed<T>(string field, IReadOnlyList<T> items, int most, Func<T, string?> nameOf)
    {
        if (items.Count < 1 || items.Count > most)
        {
            throw new InputException(field, $"there are {items.Count}; give from 1 to {most}");
        }

        HashSet<string> names = [];
        for (int i = 0; i < items.Count; i++)
        {
            if (nameOf(items[i]) is { } name && !names.Add(name))
            {
                throw new InputException($"{field}.{i}.name", $"'{name}' is used twice; give each a name of its own");
            }
        }

        return [.. items];
    }
}
