namespace Surrogate.Formats;

/// <summary>Reads a queue's periods.</summary>
internal static class PeriodReader
{
    private static readonly string[] Settable = ["rate", "calls", "interval", "service"];

    public static string[] Fields { get; } = ["length", "name", "load", "servers", "replicas", "set"];

    public static Period[] Read(Node root, TimeScale scale) =>
        Read(root, scale, (period, map) => WithTraffic(root, period, map, scale));

    /// <summary>For any kind: <paramref name="complete"/> adds what a period's mapping has under <c>set</c>.</summary>
    public static Period[] Read(Node root, TimeScale scale, Func<Period, Node, Period> complete)
    {
        if (root["periods"] is not { } list)
        {
            return root["repeat"] is { } repeat && repeat.AsFlag()
                ? throw repeat.Error("there are no periods to repeat")
                : [];
        }

        var items = list.AsList("a list of periods, such as [{length: 1min}, {length: 20s, load: 2}]");
        return items.Count is 0 or > Limits.Periods
            ? throw list.Error($"there are {items.Count}; give from 1 to {Limits.Periods}")
            : [.. items.Select(item => complete(ReadOne(item.AsMap(Fields), scale), item))];
    }

    private static Period ReadOne(Node map, TimeScale scale)
    {
        double length = scale.ReadTime(map.Needed("length", "how long the period lasts, such as 30min"));
        var period = map.Build(() => new Period(length)) with
        {
            Name = map["name"]?.AsText(),
            Servers = map["servers"]?.AsWhole(0, Limits.Servers),
            Replicas = map["replicas"]?.AsWhole(1, Limits.Replicas),
        };
        double load = map["load"]?.AsNumber("a factor on every rate, such as 2") ?? 1;
        return map.Build(() => period with { Load = load });
    }

    private static Period WithTraffic(Node root, Period period, Node map, TimeScale scale)
    {
        if (map["set"] is not { } set)
        {
            return period;
        }

        var changed = Changed(
            root,
            set,
            new QueueReader(),
            Settable,
            "rates and services, as in checkout.rate or service.mean"
        );
        var (rates, services) = set.Build(() => QueueReader.ReadTraffic(changed, scale));
        return period with { Rates = rates, Services = services };
    }

    /// <summary>The system without its periods, as one of them changes it.</summary>
    public static Node Changed(Node root, Node set, KindReader kind, string[] settable, string described)
    {
        if (set.Kind != NodeKind.Map)
        {
            throw set.Unexpected("a mapping from paths to values, such as {checkout.rate: 40/s}");
        }

        var changed = new Node(NodeKind.Map, root.Line);
        foreach (var field in root.Children.Where(child => child.Key != "periods"))
        {
            changed.Add(field.Key, field.Clone());
        }

        foreach (var change in set.Children)
        {
            var path =
                FieldPath.Parse(change.Key!, out int end) is { } typed && end == change.Key!.Length
                    ? kind.Expand(changed, typed)
                    : [];
            var field = path is [{ Text: "classes" }, _, .. var rest] ? rest : path;
            if (field.Length == 0 || !settable.Contains(field[0].Text))
            {
                throw change.Error($"a period can set only {described}");
            }

            set.Build(() =>
            {
                new Override(path, change).ApplyTo(changed);
                return changed;
            });
        }

        return changed;
    }
}
