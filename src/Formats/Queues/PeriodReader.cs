namespace Surrogate.Formats;

/// <summary>Reads a queue's periods.</summary>
internal static class PeriodReader
{
    private static readonly string[] Settable = ["rate", "calls", "interval", "service"];

    public static string[] Fields { get; } = ["length", "name", "load", "servers", "replicas", "set"];

    public static Period[] Read(Node root, TimeScale scale)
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
            : [.. items.Select(item => ReadOne(root, item.AsMap(Fields), scale))];
    }

    private static Period ReadOne(Node root, Node map, TimeScale scale)
    {
        double length = scale.ReadTime(map.Needed("length", "how long the period lasts, such as 30min"));
        var period = map.Build(() => new Period(length)) with
        {
            Name = map["name"]?.AsText(),
            Servers = map["servers"]?.AsWhole(0, Limits.Servers),
            Replicas = map["replicas"]?.AsWhole(1, Limits.Replicas),
        };
        double load = map["load"]?.AsNumber("a factor on every rate, such as 2") ?? 1;
        period = map.Build(() => period with { Load = load });
        if (map["set"] is not { } set)
        {
            return period;
        }

        var changed = Changed(root, set);
        var (rates, services) = set.Build(() => QueueReader.ReadTraffic(changed, scale));
        return period with { Rates = rates, Services = services };
    }

    // The system without its periods, as one of them changes it.
    private static Node Changed(Node root, Node set)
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
                    ? new QueueReader().Expand(changed, typed)
                    : [];
            var field = path is [{ Text: "classes" }, _, .. var rest] ? rest : path;
            if (field.Length == 0 || !Settable.Contains(field[0].Text))
            {
                throw change.Error("a period can set only rates and services, as in checkout.rate or service.mean");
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
