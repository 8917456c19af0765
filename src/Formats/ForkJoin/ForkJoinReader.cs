namespace Surrogate.Formats;

/// <summary>Reads the network whose jobs split and join.</summary>
internal sealed class ForkJoinReader : KindReader
{
    private const string Optimal = "optimal";

    private static readonly string[] NodeFields = ["name", "service", "servers"];
    private static readonly string[] ForkFields = ["name", "branches", "routing", "weights"];

    public override string Name => "fork-join";

    public override string[] Fields =>
        field ??= ["rate", "nodes", "routing", "forks", "responseLimit", Percentile.ListField, .. CommonFields];

    public override string[] InnerFields => [.. NodeFields, .. ForkFields, .. DistributionReader.Fields];

    public static ForkJoinSystem Read(Node root, TimeScale scale)
    {
        double rate = scale.ReadRate(root.Needed("rate", "the jobs per unit of time, such as 30 or \"120/min\""));
        var names = new NameList("node or fork");
        var nodes = names.AddFrom(
            root.Needed("nodes", "a list, each with a name and a service"),
            NodeFields,
            Limits.ForkJoinNodes
        );
        var forks = root["forks"] is { } list and not { Kind: NodeKind.List, Children: [] }
            ? names.AddFrom(list, ForkFields, Limits.Forks)
            : [];
        var routing = root.Needed("routing", "at least where jobs go first, as in {\"source\": {\"NAME\": 1}}");
        return new ForkJoinSystem(
            rate,
            [.. nodes.Select(node => ReadNode(node, scale))],
            ReadRouting(routing, names, hasSource: true),
            [.. forks.Select(fork => ReadFork(fork, names))]
        )
        {
            Name = root["name"]?.AsText(),
            ResponseLimit = root["responseLimit"] is { } limit ? scale.ReadTime(limit) : null,
            Percentiles = PercentilesReader.Read(root),
        };
    }

    private static ForkJoinNode ReadNode(Node node, TimeScale scale) =>
        new(
            node["name"]!.AsText(),
            DistributionReader.Read(
                node.Needed("service", "the mean time of a visit, such as 0.05 or \"50ms\""),
                scale
            ),
            NetworkValues.ReadServers(node, byDefault: null)
        );

    private static List<NetworkRoute> ReadRouting(Node? routing, NameList names, bool hasSource)
    {
        if (routing is { Kind: not NodeKind.Map })
        {
            throw routing.Unexpected("a mapping from each node or fork to where it leads, as in {\"a\": {\"b\": 0.5}}");
        }

        List<NetworkRoute> steps = [];
        foreach (var row in routing?.Children.Where(row => row.Kind != NodeKind.Null) ?? [])
        {
            string from =
                row.Key != ForkJoinSystem.Source ? names.All[names.IndexOf(row.Key!, row)]
                : hasSource ? row.Key
                : throw row.Error("only the top level has a source; a fork's branches say where its fragments start");
            steps.AddRange(names.Routes(from, row));
        }

        return steps;
    }

    private static Fork ReadFork(Node fork, NameList names)
    {
        var given = fork.Needed("branches", "the fragments to send to each node or fork, as in {\"a\": 1, \"b\": 2}");
        ForkBranch[] branches =
        [
            .. names
                .Entries(given, "a number of fragments")
                .Select(branch => new ForkBranch(
                    names.All[branch.Index],
                    branch.Value.AsWhole(1, Limits.Fragments, ", the number of fragments")
                )),
        ];
        var routing = ReadRouting(fork["routing"], names, hasSource: false);
        bool isOptimal = fork["weights"] is { Kind: NodeKind.Text } text && text.AsChoice([Optimal]) == 0;
        double[]? weights = !isOptimal && fork["weights"] is { } map ? ReadWeights(map, branches) : null;
        string name = fork["name"]!.AsText();
        return fork.Build(() => new Fork(name, branches, routing) { Weights = weights, OptimalWeights = isOptimal });
    }

    // A branch that is left out could as well mean 0 as an oversight, and 0 would silently drop it.
    private static double[] ReadWeights(Node map, ForkBranch[] branches)
    {
        if (map.Kind != NodeKind.Map)
        {
            throw map.Unexpected($"a mapping from each branch to its weight, or \"{Optimal}\"");
        }

        string[] names = Array.ConvertAll(branches, branch => branch.To);
        return map.Children.FirstOrDefault(weight => weight.Kind != NodeKind.Null && !names.Contains(weight.Key))
                is { } stray
                ? throw stray.Error(
                    $"the fork has no branch {Wording.Quote(stray.Key!)}; {Wording.Suggest(stray.Key!, names)}"
                )
            : map.Children.Sum(weight => weight.Kind == NodeKind.Null ? 0 : weight.AsProbability()) is var sum
            && Math.Abs(sum - 1) > RoutingRows.SumTolerance
                ? throw map.Error($"they sum to {Require.Show(sum)}; they must sum to 1")
            : Array.ConvertAll(
                names,
                name => map.Needed(name, "every branch a weight, where 0 drops it").AsProbability()
            );
    }
}
