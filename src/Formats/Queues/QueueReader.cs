namespace Surrogate.Formats;

/// <summary>Reads the priority queue.</summary>
internal sealed class QueueReader : KindReader
{
    private static readonly string[] TimeFields = ["backlog", "timeout", "retries", "backoff", "backoffFactor"];
    private static readonly string[] LoneClassFields = ["rate", "service", "join", "patience", "calls", .. TimeFields];
    private static readonly string[] ClassFields = [.. LoneClassFields, "name", "arrivals", "priority"];

    public override string Name => "queue";

    public override string[] Fields { get; } =
    [
        "servers",
        "buffer",
        "arrivals",
        "classes",
        "waitLimit",
        "responseLimit",
        Percentile.ListField,
        UncertaintyReader.Field,
        "interval",
        "periods",
        "repeat",
        .. LoneClassFields,
        .. FleetReader.Fields,
        .. CommonFields,
    ];

    public override string[] InnerFields =>
        [
            .. ClassFields,
            .. DistributionReader.PartFields,
            .. ArrivalsReader.Fields,
            .. ArrivalsReader.PatternFields,
            .. FleetReader.SpeedFields,
            .. PeriodReader.Fields,
        ];

    public static QueueSystem Read(Node root, TimeScale scale)
    {
        var fleet = FleetReader.Read(root);
        int servers = FleetReader.ReadServers(root.Needed("servers", "the number of servers"), fleet);
        int? buffer = root["buffer"]?.AsWhole(0, Limits.Buffer, ", or leave it out for no limit");
        var arrivals = root["arrivals"] is { } node ? ArrivalsReader.Read(node, scale) : Arrivals.Poisson;
        var classes = ReadClasses(root, scale, ratesAreSet: arrivals is Mmap);
        return new QueueSystem(servers, buffer, classes, arrivals)
        {
            Name = root["name"]?.AsText(),
            WaitLimit = root["waitLimit"] is { } wait ? scale.ReadTimeOrZero(wait) : null,
            ResponseLimit = root["responseLimit"] is { } response ? scale.ReadTime(response) : null,
            Percentiles = PercentilesReader.Read(root),
            Fleet = fleet,
            Periods = PeriodReader.Read(root, scale),
            Repeat = root["repeat"]?.AsFlag() ?? false,
            Uncertainty = UncertaintyReader.Read(root),
        };
    }

    /// <summary>A distribution is fitted to its percentiles by a search, and explicit matrices are inverted.</summary>
    public override bool ReadsAtOnce(Node root) =>
        root.Key is not (['p', >= '0' and <= '9', ..] or "s" or "d0") && root.Children.All(ReadsAtOnce);

    public override PathStep[] Expand(Node root, PathStep[] path) =>
        ExpandLoneClass(root, base.Expand(root, path), LoneClassFields);

    /// <summary>
    /// A lone class's fields answer to both <c>rate</c> and <c>classes.0.rate</c>, wherever the file has them.
    /// </summary>
    public static PathStep[] ExpandLoneClass(Node root, PathStep[] path, string[] fields) =>
        (root["classes"], path) switch
        {
            (null, [{ Text: "classes" }, { Index: 0 }, var field, .. var rest]) when fields.Contains(field.Text) =>
            [
                field,
                .. rest,
            ],
            ({ Kind: NodeKind.List, Children.Count: 1 }, var full) when fields.Contains(full[0].Text) =>
            [
                new("classes"),
                new("0"),
                .. full,
            ],
            var (_, full) => full,
        };

    /// <summary>
    /// The <c>join</c> and <c>patience</c> of the file and of each class that has either, for a log that gives the
    /// rest.
    /// </summary>
    /// <param name="root">A system.</param>
    /// <param name="scale">Reads its times.</param>
    /// <param name="seconds">The length of its unit of time.</param>
    public static ClassBehaviour[] ReadBehaviours(Node root, TimeScale scale, double seconds)
    {
        var classes = root["classes"]?.AsList("a list of classes") ?? [];
        return [.. classes.Append(root).Where(map => (map["join"] ?? map["patience"]) is not null).Select(ReadOne)];

        ClassBehaviour ReadOne(Node map)
        {
            double[] join = ReadJoin(map);
            return new(
                map == root || classes.Count == 1 ? null : map["name"]?.AsText() ?? map.Path,
                map.Build(() => QueueClass.CheckJoin(join)),
                map["patience"] is { } patience ? DistributionReader.Read(patience, scale).Times(seconds) : null
            );
        }
    }

    /// <summary>Whether a class has a backlog, a timeout or retries.</summary>
    public static bool HasTimeField(Node map) =>
        map.Kind == NodeKind.Map && TimeFields.Any(field => map[field] is not null);

    /// <summary>
    /// Each class's rate, which may be 0, and its service. The rates are null where matrices set any.
    /// </summary>
    public static (double[]? Rates, Distribution[] Services) ReadTraffic(Node root, TimeScale scale)
    {
        double? interval = root["interval"] is { } length ? scale.ReadTime(length) : null;
        var classes = root["classes"]?.Children ?? [root];
        return (
            classes.All(map => (map["rate"] ?? map["calls"]) is not null)
                ? [.. classes.Select(map => HasNoArrivals(map) ? 0 : ReadRate(map, interval, scale))]
                : null,
            [.. classes.Select(map => ReadService(map, scale))]
        );
    }

    public static bool HasNoArrivals(Node map) =>
        map.Kind == NodeKind.Map
        && (map["rate"] ?? map["calls"]) is { } given
        && (given.IsNumber(out double number) ? number : Quantity.Parse(given.Text)?.Number) == 0;

    private static Distribution ReadService(Node map, TimeScale scale) =>
        DistributionReader.Read(map.Needed("service", "the mean service time, such as 0.05 or \"50ms\""), scale);

    private static QueueClass[] ReadClasses(Node root, TimeScale scale, bool ratesAreSet)
    {
        double? interval = root["interval"] is { } length ? scale.ReadTime(length) : null;
        if (root["classes"] is not { } list)
        {
            return [ReadClass(root, null, interval, scale, ratesAreSet)];
        }

        root.Exclude(LoneClassFields, "classes", "give it in each class that it is meant for");
        var items = list.AsList("a list of classes, the highest priority first");
        if (items.Count is 0 or > Limits.Classes)
        {
            throw list.Error($"there are {items.Count}; give from 1 to {Limits.Classes}");
        }

        var classes = new QueueClass[items.Count];
        for (int k = 0; k < classes.Length; k++)
        {
            classes[k] = ReadClass(
                items[k].AsMap(ClassFields),
                items[k]["name"]?.AsText(),
                interval,
                scale,
                ratesAreSet
            );
        }

        return classes;
    }

    private static QueueClass ReadClass(Node map, string? name, double? interval, TimeScale scale, bool ratesAreSet)
    {
        // A lone class's fields stand beside the system's, where arrivals is the stream that all share.
        var own = map.Parent is not null && map["arrivals"] is { } node ? ArrivalsReader.Read(node, scale) : null;
        ratesAreSet = own is null ? ratesAreSet : own is Mmap;
        if (ratesAreSet)
        {
            map.Exclude(["rate", "calls"], "arrival matrices, which set the rates", "leave it out");
        }

        int backlog = map["backlog"]?.AsWhole(0, Limits.Buffer) ?? 0;
        bool onlyDrains = backlog > 0 && (HasNoArrivals(map) || (map["rate"] ?? map["calls"]) is null);
        double? rate = ratesAreSet || onlyDrains ? null : ReadRate(map, interval, scale);
        var service = ReadService(map, scale);
        var patience = map["patience"] is { } distribution ? DistributionReader.Read(distribution, scale) : null;
        double? timeout = map["timeout"] is { } limit ? scale.ReadTime(limit) : null;
        int retries = map["retries"]?.AsWhole(0, Limits.Retries) ?? 0;
        var backoff =
            map["backoff"] is { } pause && !(pause.IsNumber(out double none) && none == 0)
                ? DistributionReader.Read(pause, scale)
                : null;
        double factor = map["backoffFactor"]?.AsNumber() ?? 1;
        int? priority = map["priority"]?.AsWhole(1, int.MaxValue, ", where 1 is served first");
        double[] join = ReadJoin(map);
        return map.Build(() =>
            new QueueClass(name, rate, service)
            {
                Join = join,
                Patience = patience,
                Arrivals = own,
                Priority = priority,
                Backlog = backlog,
                Timeout = timeout,
                Retries = retries,
                Backoff = backoff,
                BackoffFactor = factor,
            }
        );
    }

    private static double[] ReadJoin(Node map) =>
        map["join"] is not { } given ? [1]
        : given.Kind == NodeKind.List ? given.AsNumbers()
        : [given.AsNumber("a probability from 0 to 1, or a list of them")];

    private static double ReadRate(Node map, double? interval, TimeScale scale)
    {
        var given =
            map.Either("rate", "calls")
            ?? (
                interval is null
                    ? map.Needed("rate", "the arrivals per unit of time, such as 30 or \"120/min\"")
                    : map.Needed("calls", "the number of arrivals in the interval, or their rate")
            );
        if (given.Key == "rate")
        {
            return scale.ReadRate(given);
        }

        double rate =
            given.AsNumber() / interval
            ?? throw new InputException(
                "interval",
                "it is missing; give the time in which the calls come, such as 30min"
            );
        return rate is >= 1 / Limits.Magnitude and <= Limits.Magnitude
            ? rate
            : throw given.Unexpected(
                rate > 0 ? "a number that makes a rate from 1e-30 to 1e30" : "a number above 0; only size takes 0"
            );
    }
}
