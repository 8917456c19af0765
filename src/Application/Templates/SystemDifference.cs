using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>
/// Compares a system's file with a template's. Units, the order of fields and the commonest defaults may differ. Any
/// other way of writing the same system counts as a difference, which costs only a fallback.
/// </summary>
/// <param name="system">Gives both their unit of time.</param>
/// <param name="rates">The given system's rates, where a load has set them and so only their proportions count.</param>
internal sealed class SystemDifference(Node system, IReadOnlyCollection<Node> rates)
{
    private const double Rounding = 1e-9;
    private const double RateRounding = 1e-3;

    // No figure depends on these.
    private static readonly string[] Unimportant =
    [
        "name",
        "version",
        "$schema",
        "timeUnit",
        Percentile.ListField,
        UncertaintyReader.Field,
    ];

    private static readonly string[] Times = ["service", "patience", "backoff"];
    private static readonly string[] Moments = ["mean", "rate", "scv", "skewness", "lag1", "decay"];

    /// <summary>What a path leads to, or else what leaving it out means; null where neither is known.</summary>
    public static Node? At(Node root, PathStep[] path)
    {
        var node = root;
        foreach (var step in path)
        {
            // As for --set, a bare time is a distribution's mean.
            node =
                node.Kind is NodeKind.Map or NodeKind.List ? Given(step.In(node)) ?? DefaultOf(node, step.Text)
                : !IsTime(node) ? null
                : step.Text == "mean" ? node
                : DefaultOf(node, step.Text);
            if (node is null)
            {
                return null;
            }
        }

        return node;
    }

    /// <summary>A time that has only a mean, as that bare time.</summary>
    public static Node? Shortest(Node? node) =>
        node is { Kind: NodeKind.Map }
        && IsTime(node)
        && node.Children.All(field =>
            field.Key == "mean"
            || field.Kind == NodeKind.Null
            || (field.Key == "scv" && field.IsNumber(out double scv) && scv == 1)
        )
            ? node["mean"]
            : node;

    /// <summary>The first field that differs; null if none does.</summary>
    public RangeMiss? Find(Node? given, Node? known)
    {
        var (one, other) = (Shortest(given), Shortest(known));
        if (one?.Kind == NodeKind.Map && other?.Kind == NodeKind.Map)
        {
            return one
                .Children.Concat(other.Children)
                .Select(field => field.Key!)
                .Distinct()
                .Except(one.Parent is null ? Unimportant : [])
                .Select(key => InField(one, other, key))
                .FirstOrDefault(miss => miss is not null);
        }

        if (one?.Kind == NodeKind.List && other?.Kind == NodeKind.List)
        {
            return one.Children.Count == other.Children.Count
                ? one.Children.Zip(other.Children, Find).FirstOrDefault(miss => miss is not null)
                : new(one.Path, $"has {one.Children.Count} entries, and the model's system has {other.Children.Count}");
        }

        return AreEqual(one, other) ? null
            : one is not null && rates.Contains(one)
                ? new(one.Path, "is in another proportion to the other rates than in the model's system")
            : new(
                (given ?? known)!.Path,
                $"is {one?.Shown ?? "left out"}, and the model's system has {other?.Shown ?? "none"}"
            );
    }

    private static Node? Given(Node? node) => node?.Kind == NodeKind.Null ? null : node;

    private static bool IsTime(Node node) => Times.Contains(node.Key) || node.Parent?.Key == "service";

    private static Node? DefaultOf(Node parent, string key)
    {
        bool isRoot = parent is { Parent: null, Key: null };
        bool hasMomentsAlone =
            (IsTime(parent) || parent.Key == "arrivals" || parent.Parent?.Key == "arrivals")
            && parent.Children.All(field => Moments.Contains(field.Key));
        if (isRoot && key == "arrivals")
        {
            return new Node(NodeKind.Map, 0).Add(key, new(NodeKind.Map, 0));
        }

        string? text = key switch
        {
            "kind" when isRoot => "queue",
            "replicas" when isRoot => "1",
            "balancer" when isRoot => "round-robin",
            "preemptive" or "repeat" when isRoot => "false",
            "retries" or "backlog" when isRoot || parent.Parent?.Key == "classes" => "0",
            "load" when parent.Parent?.Key == "periods" => "1",
            "scv" when hasMomentsAlone => "1",
            "lag1" when hasMomentsAlone => "0",
            _ => null,
        };
        return text is null ? null : new Node(NodeKind.Map, 0).Add(key, new(NodeKind.Text, 0) { Text = text });
    }

    // A default stands in no file, so its path is taken from the mapping that lacks it.
    private RangeMiss? InField(Node one, Node other, string key)
    {
        var miss = Find(one[key] ?? DefaultOf(one, key), other[key] ?? DefaultOf(other, key));
        return miss?.Field == key ? miss with { Field = one.PathOf(key) } : miss;
    }

    private bool AreEqual(Node? one, Node? other)
    {
        if (
            one is null
            || other is null
            || one.Kind is NodeKind.Map or NodeKind.List
            || other.Kind is NodeKind.Map or NodeKind.List
        )
        {
            return one == other;
        }

        if (one.Kind == other.Kind && (one.Text, one.Number) == (other.Text, other.Number))
        {
            return true;
        }

        if (Amount.Of(one, system) is { Number: var mine } && Amount.Of(other, system) is { Number: var theirs })
        {
            return Math.Abs(mine - theirs) <= (rates.Contains(one) ? RateRounding : Rounding) * Math.Abs(theirs);
        }

        return one.Key is "kind" or "balancer" or "shape" or "preemptive" or "repeat" or "discipline" or "whenFull"
            && one.Text.Trim().Equals(other.Text.Trim(), StringComparison.OrdinalIgnoreCase);
    }
}
