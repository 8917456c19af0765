namespace Surrogate.Formats;

/// <summary>Reads networks that requests enter from outside, pass through, and leave.</summary>
internal sealed class OpenNetworkReader : KindReader
{
    public override string Name => "open-network";

    public override string[] Fields =>
        field ??= ["nodes", "classes", "responseLimit", Percentile.ListField, .. CommonFields];

    public override string[] InnerFields => [.. NodeFields, .. ClassFields, .. DistributionReader.Fields];

    private static string[] NodeFields => ["name", "servers", "buffer", "whenFull", "discipline"];

    private static string[] ClassFields => ["name", "arrivals", "service", "routing"];

    public static OpenNetwork Read(Node root, TimeScale scale)
    {
        var names = new NameList("node");
        var nodes = names.AddFrom(
            root.Needed("nodes", "a list of the nodes, each with its name"),
            NodeFields,
            OpenNetwork.MostNodes
        );
        var classes = root.Needed("classes", "a list of the classes, each with its arrivals, service and routing")
            .AsList("a list, with a mapping for each class");
        return new OpenNetwork([.. nodes.Select(ReadNode)], [.. classes.Select(item => ReadClass(item, names, scale))])
        {
            Name = root["name"]?.AsText(),
            ResponseLimit = root["responseLimit"] is { } limit ? scale.ReadTime(limit) : null,
            Percentiles = PercentilesReader.Read(root),
        };
    }

    public override IEnumerable<(Node Value, bool IsGap)> RatesIn(Node root) =>
        from own in root["classes"]?.Children ?? []
        from stream in own["arrivals"]?.Children ?? []
        from value in stream.Kind == NodeKind.Map
            ? stream.Children.Where(field => field.Key is "rate" or "mean")
            : [stream]
        select (value, value != stream && value.Key == "mean");

    private static OpenNode ReadNode(Node node)
    {
        int? servers = NetworkValues.ReadServers(node, byDefault: 1);
        int? buffer = node["buffer"]?.AsWhole(0, Limits.Buffer, ", or leave it out for no limit");
        var whenFull = node["whenFull"]?.AsChoice(["lose", "block"]) == 1 ? WhenFull.Block : WhenFull.Lose;
        var discipline =
            node["discipline"]?.AsChoice(["fcfs", "ps"]) == 1
                ? Discipline.ProcessorSharing
                : Discipline.FirstComeFirstServed;
        return node.Build(() =>
            new OpenNode(node["name"]!.AsText(), servers, buffer) { WhenFull = whenFull, Discipline = discipline }
        );
    }

    private static OpenClass ReadClass(Node item, NameList names, TimeScale scale)
    {
        Dictionary<string, T> ByNode<T>(Node? map, string wanted, Func<Node, T> read) =>
            names.Entries(map, wanted).ToDictionary(entry => names.All[entry.Index], entry => read(entry.Value));

        var arrivals = item.AsMap(ClassFields)
            .Needed("arrivals", "the nodes where it enters, such as {\"web\": {\"rate\": 1.5}}");
        var service = item.Needed("service", "its service at each node, such as {\"web\": {\"mean\": 0.4}}");
        return new(
            item["name"]?.AsText(),
            ByNode(arrivals, "the arrivals there", stream => ReadGaps(stream, scale)),
            ByNode(service, "the service there", distribution => DistributionReader.Read(distribution, scale)),
            names
                .Entries(item["routing"], "where requests go from there")
                .SelectMany(row => names.Routes(names.All[row.Index], row.Value))
        );
    }

    // Elsewhere a bare number is a mean, but here many would take it for a rate.
    private static Distribution ReadGaps(Node stream, TimeScale scale) =>
        stream.Kind == NodeKind.Map ? DistributionReader.Read(stream, scale)
        : stream.IsNumber(out _)
            ? throw stream.Error(
                $"{stream.Shown} could be a rate or a mean gap; say which, as in {{\"rate\": {stream.Shown}}}"
            )
        : Distribution.Exponential(1 / scale.ReadRate(stream));
}
