namespace Surrogate.Solvers;

/// <summary>What the shape of an open network says about where decomposing it loses nothing.</summary>
internal sealed class Exactness
{
    private static readonly Distribution Poisson = Distribution.Exponential(1);

    private readonly OpenNetwork network;
    private readonly Dictionary<ClassRoute, bool[]> leadsToQueue = [];

    public Exactness(OpenNetwork network)
    {
        this.network = network;
        bool[] spoiled = network.Links.ReachedFrom(network.Used.Where(i => !KeepsPoisson(i)));
        ProductForm = Array.ConvertAll(spoiled, isSpoiled => !isSpoiled);
        IsTree = HasOneWayBetweenNodes();
    }

    /// <summary>
    /// The nodes that are part of a Jackson network, as all before them are. One visit's time is then known exactly.
    /// </summary>
    public bool[] ProductForm { get; }

    /// <summary>Whether there are no loops, and no ways that part and meet again.</summary>
    public bool IsTree { get; }

    /// <summary>
    /// The shape of the gaps between a node's arrivals, where those are known to be independent; else null.
    /// </summary>
    public Distribution? KnownGaps(int node)
    {
        var feeds = network.Links.Reversed[node];
        var streams = Streams(node);
        return feeds.Length == 0 && streams is [var only] ? only
            : Array.TrueForAll(streams, gaps => gaps.IsExponential)
            && Array.TrueForAll(feeds, feed => ProductForm[feed.To])
                ? Poisson
            : null;
    }

    /// <summary>Whether all of a node's services are one exponential.</summary>
    public bool IsMemoryless(int node) =>
        network
            .Visitors[node]
            .Select(k => network.Routes[k].Service(node))
            .All(distribution =>
                distribution.IsExponential
                && distribution.Mean == network.Routes[network.Visitors[node][0]].Service(node).Mean
            );

    public bool HasOnlyPoissonEntries(int node) => Array.TrueForAll(Streams(node), gaps => gaps.IsExponential);

    /// <summary>Whether <see cref="NodeFormula"/> is exact for a node with Poisson arrivals.</summary>
    public bool FormulaSuits(int node) =>
        network.Nodes[node] is { Servers: 1, Buffer: null } or { Buffer: 0 } || IsMemoryless(node);

    /// <summary>
    /// Pollaczek and Khinchine's transform of the wait, for a node that is an M/G/1 queue but not an M/M/1; else null.
    /// </summary>
    public Transform? WaitTransform(int node)
    {
        if (
            network.Nodes[node] is not { Servers: 1, Buffer: null }
            || IsMemoryless(node)
            || KnownGaps(node) is not { IsExponential: true }
        )
        {
            return null;
        }

        (double Rate, Transform Complement)[] classes =
        [
            .. from k in network.Visitors[node]
            let route = network.Routes[k]
            select (route.Offered[node], TimeTransform.Complement(route.Service(node))),
        ];
        double idle = 1 - network.OfferedLoad(node);
        return s => idle * s / classes.Aggregate(s, (rest, own) => rest - own.Rate * own.Complement(s));
    }

    /// <summary>Whether the times of a class's visits are independent of each other and of its route.</summary>
    public bool IsIndependent(int k)
    {
        var route = network.Routes[k];
        return Array.TrueForAll(route.Stops, i => network.Nodes[i].Servers is null)
            || Array.TrueForAll(route.Stops, i => route.Routing[i].Length == 0)
            || (
                IsTree
                && Array.TrueForAll(
                    route.Stops,
                    i => IsLastQueueOrAfter(route, i) || (ProductForm[i] && !AllowsOvertaking(route, i))
                )
            );
    }

    // By Burke's theorem, a request's time so far is independent of the departures before its own, and so of what it
    // finds at the next queue. If that is its last, the queue may have any service, and any delays may follow.
    private bool IsLastQueueOrAfter(ClassRoute route, int node) =>
        !LeadsToQueue(route)[node] && (network.Nodes[node].Servers is null || KnownGaps(node) is not null);

    private bool[] LeadsToQueue(ClassRoute route)
    {
        if (!leadsToQueue.TryGetValue(route, out bool[]? leads))
        {
            var queues = route.Stops.Where(i => network.Nodes[i].Servers is not null);
            var before = queues.SelectMany(i => route.Routing.Reversed[i]).Select(hop => hop.To);
            leadsToQueue[route] = leads = route.Routing.LeadingTo(before);
        }

        return leads;
    }

    // Only in the middle of a route does it matter who leaves a node first.
    private bool AllowsOvertaking(ClassRoute route, int node) =>
        network.Nodes[node].Servers != 1
        && route.Routing[node].Length > 0
        && Array.Exists(route.Routing.Reversed[node], hop => route.Visits[hop.To]);

    private Distribution[] Streams(int node) =>
        [.. network.Visitors[node].Select(k => network.Routes[k].Gaps[node]).OfType<Distribution>()];

    private bool KeepsPoisson(int node) =>
        HasOnlyPoissonEntries(node)
        && network.Nodes[node].Buffer is null
        && (network.Nodes[node].Servers is null || IsMemoryless(node));

    private bool HasOneWayBetweenNodes()
    {
        int[] groups = [.. Enumerable.Range(0, network.Nodes.Count)];
        foreach (int from in network.Used)
        {
            foreach (var hop in network.Links[from])
            {
                if (Group(from) == Group(hop.To))
                {
                    return false;
                }

                groups[Group(hop.To)] = Group(from);
            }
        }

        return true;

        int Group(int node)
        {
            while (groups[node] != node)
            {
                node = groups[node] = groups[groups[node]];
            }

            return node;
        }
    }
}
