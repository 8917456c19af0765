namespace Surrogate.Formats;

/// <summary>
/// Reads a closed network's fields. The network's own constructor checks that the routing makes sense.
/// </summary>
internal sealed class ClosedNetworkParts
{
    public static readonly string[] NodeFields = ["name", "servers", "speed", "region", "discipline"];
    public static readonly string[] ClassFields = ["name", "population", "service", "routing", "priority"];

    private static readonly string[] RegionFields = ["name", "speed"];
    private static readonly string[] Disciplines = ["ps", "fcfs"];

    private readonly NameList nodes = new("node");
    private readonly NameList classes = new("class");
    private readonly NameList regions = new("region");
    private readonly TimeScale scale;

    private ClosedNetworkParts(TimeScale scale) => this.scale = scale;

    public static ClosedNetwork Read(Node root, TimeScale scale) => new ClosedNetworkParts(scale).ReadNetwork(root);

    // A bare number is a list of one.
    private static double[] ReadSpeeds(Node speed) =>
        speed.Kind == NodeKind.List
            ? speed.AsNumbers()
            : [speed.AsNumber("a list of speeds above 0, for 1, 2, ... customers")];

    private static ClosedRegion ReadRegion(Node map)
    {
        double[] speeds = ReadSpeeds(
            map.Needed("speed", "a list of the factors on its nodes' speeds with 1, 2, ... customers in it")
        );
        return map.Build(() => new ClosedRegion(map["name"]!.AsText(), speeds));
    }

    private ClosedNetwork ReadNetwork(Node root)
    {
        var regionMaps = root["regions"] is { } list and not { Kind: NodeKind.List, Children: [] }
            ? regions.AddFrom(list, RegionFields, ClosedNetwork.MostNodes)
            : [];
        var nodeMaps = nodes.AddFrom(
            root.Needed("nodes", "a list of nodes, each with a name"),
            NodeFields,
            ClosedNetwork.MostNodes
        );
        var classList = root.Needed("classes", "a list of classes, each with a name, population, service and routing");
        var classMaps = classes.AddFrom(classList, ClassFields, ClosedNetwork.MostClasses);
        int? total = root["population"]?.AsWhole(1, ClosedNetwork.MostCustomers);
        return new(
            [.. nodeMaps.Select(ReadNode)],
            [.. classMaps.Select(ReadClass)],
            [.. regionMaps.Select(ReadRegion)],
            total
        )
        {
            Name = root["name"]?.AsText(),
        };
    }

    private ClosedNode ReadNode(Node map)
    {
        int? servers = NetworkValues.ReadServers(map, byDefault: 1);
        double[]? speeds = map["speed"] is { } speed ? ReadSpeeds(speed) : null;
        string? region = map["region"] is { } given ? regions.All[regions.IndexOf(given.AsText(), given)] : null;
        var discipline =
            map["discipline"]?.AsChoice(Disciplines) == 1
                ? Discipline.FirstComeFirstServed
                : Discipline.ProcessorSharing;
        return map.Build(() =>
            new ClosedNode(map["name"]!.AsText(), servers)
            {
                Speed = speeds,
                Region = region,
                Discipline = discipline,
            }
        );
    }

    private ClosedClass ReadClass(Node map)
    {
        var service = nodes
            .Entries(
                map.Needed("service", "the mean service time at each node that the class visits"),
                "a service time"
            )
            .ToDictionary(entry => nodes.All[entry.Index], entry => DistributionReader.Read(entry.Value, scale));
        var routing = nodes
            .Entries(
                map.Needed("routing", "where the class goes from each node, such as {cpu: {disk: 1}}"),
                "a routing row"
            )
            .SelectMany(row => ReadRow(nodes.All[row.Index], row.Value));
        return new(
            map["name"]!.AsText(),
            map["population"]?.AsWhole(0, ClosedNetwork.MostCustomers) ?? 0,
            service,
            routing
        )
        {
            Priority = map["priority"]?.AsWhole(1, Limits.Servers, ", where 1 is the highest"),
        };
    }

    private IEnumerable<NetworkRoute> ReadRow(string from, Node row) =>
        row.Kind != NodeKind.Map
            ? throw row.Unexpected("a mapping from each next node's name, or node:class, to a probability")
            : row.Children.Where(step => step.Kind != NodeKind.Null).Select(step => ReadRoute(from, step));

    // Names may hold colons themselves, so the longest start that is a node's name is taken.
    private NetworkRoute ReadRoute(string from, Node step)
    {
        string key = step.Key!;
        int end = key.Length;
        while (nodes.Find(key[..end]) is null && key.AsSpan(0, end).LastIndexOf(':') is >= 0 and var colon)
        {
            end = colon;
        }

        string Known(NameList names, string typed) => names.All[names.Find(typed) ?? names.IndexOf(typed.Trim(), step)];
        string to = Known(nodes, key[..end]);
        string? becomes = end == key.Length ? null : Known(classes, key[(end + 1)..]);
        return new(from, to, step.AsProbability()) { ToClass = becomes };
    }
}
