namespace Surrogate.Formats;

/// <summary>Reads a language model's service.</summary>
internal sealed class LlmReader : KindReader
{
    public const string KindName = "llm";
    public const string Prompt = "promptTokens";
    public const string Output = "outputTokens";
    public const string Mix = "tokenMix";

    private static readonly string[] LoneClassFields = ["rate", Prompt, Output, Mix];
    private static readonly string[] ClassFields = [.. LoneClassFields, "name", "arrivals", "priority"];
    private static readonly string[] PartFields = ["share", Prompt, Output];

    /// <summary>The fields that describe the replicas, and not their traffic.</summary>
    public static string[] FleetFields { get; } =
    [
        "engine",
        "replicas",
        "balancer",
        LlmSystem.MaxBatchField,
        LlmSystem.MaxCachedTokensField,
        LlmSystem.MaxStepTokensField,
        "buffer",
        Percentile.ListField,
        UncertaintyReader.Field,
        .. CommonFields,
    ];

    public override string Name => KindName;

    public override string[] Fields { get; } =
    [.. LoneClassFields, "classes", "arrivals", "periods", "repeat", .. FleetFields];

    public override string[] InnerFields =>
        [
            .. ClassFields,
            .. EngineReader.Fields,
            .. DistributionReader.PartFields,
            .. ArrivalsReader.Fields,
            .. ArrivalsReader.PatternFields,
            .. PeriodReader.Fields,
        ];

    public static LlmSystem Read(Node root, TimeScale scale)
    {
        var fleet = ReadFleet(root, scale);
        var arrivals = root["arrivals"] is { } node ? ArrivalsReader.Read(node, scale) : Arrivals.Poisson;
        List<IReadOnlyList<TokenLengths>[]?> lengths = [];
        var system = fleet with
        {
            Arrivals = arrivals,
            Classes = [.. ClassNodes(root).Select(map => ReadClass(map, scale, arrivals))],
            Periods = PeriodReader.Read(root, scale, (period, map) => ReadPeriod(root, period, map, scale, lengths)),
            PeriodLengths = lengths,
            Repeat = root["repeat"]?.AsFlag() ?? false,
        };
        _ = new LlmTraffic(system);
        return system;
    }

    /// <summary>Reads the <see cref="FleetFields"/> into a system that has no classes.</summary>
    public static LlmSystem ReadFleet(Node root, TimeScale scale)
    {
        var engine = root.Needed(
            "engine",
            "how long its steps last, such as {step: 7ms, perToken: 20us}; "
                + "'surrogate fit BENCHMARK --kind llm' measures that"
        );
        var fleet = FleetReader.Read(root);
        const string NoLimit = ", or leave it out for no limit";
        return new(EngineReader.Read(engine, scale))
        {
            Name = root["name"]?.AsText(),
            Replicas = fleet.Replicas,
            Balancer = fleet.Balancer,
            MaxBatch = root[LlmSystem.MaxBatchField]?.AsWhole(1, Limits.Servers, NoLimit),
            MaxCachedTokens = root[LlmSystem.MaxCachedTokensField]?.AsWhole(2, int.MaxValue, NoLimit),
            MaxStepTokens = root[LlmSystem.MaxStepTokensField]?.AsWhole(1, int.MaxValue, NoLimit),
            Buffer = root["buffer"]?.AsWhole(0, Limits.Buffer, NoLimit),
            Percentiles = PercentilesReader.Read(root),
            Uncertainty = EngineReader.ReadUncertainty(root, scale),
        };
    }

    /// <summary>
    /// As <see cref="ReadFleet"/>, in the seconds of a log. Bare times with no unit are taken for seconds.
    /// </summary>
    public static LlmSystem ReadFleetInSeconds(Node root)
    {
        var scale = new TimeScale(root);
        var fleet = ReadFleet(root, scale);
        double seconds = scale.Unit?.Nanoseconds / RequestLog.PerSecond ?? 1;
        return fleet with
        {
            Engine = fleet.Engine.Slower(seconds),
            Uncertainty = fleet.Uncertainty is { } known ? known with { Rate = known.Rate / seconds } : null,
        };
    }

    public override PathStep[] Expand(Node root, PathStep[] path)
    {
        var full = QueueReader.ExpandLoneClass(root, base.Expand(root, path), LoneClassFields);

        // A bare number of tokens is a constant, and stays one when its mean is set.
        var parent = full[..^1].Aggregate((Node?)root, (node, step) => node is null ? null : step.In(node));
        return full is [.., { Text: Prompt or Output }, { Text: "mean" }] && parent?.IsNumber(out _) == true
            ? full[..^1]
            : full;
    }

    private static IEnumerable<Node> ClassNodes(Node root)
    {
        if (root["classes"] is not { } list)
        {
            return [root];
        }

        root.Exclude(LoneClassFields, "classes", "give it in each class that it is meant for");
        return list.AsList("a list of classes, the highest priority first").Select(item => item.AsMap(ClassFields));
    }

    private static LlmClass ReadClass(Node map, TimeScale scale, Arrivals shared)
    {
        bool isLone = map.Parent is null;
        var own = !isLone && map["arrivals"] is { } node ? ArrivalsReader.Read(node, scale) : null;
        double? rate =
            (own ?? shared) is Mmap && map["rate"] is null
                ? null
                : scale.ReadRate(map.Needed("rate", "the requests per unit of time, such as \"20/s\""));
        var lengths = ReadLengths(map, scale);
        int? priority = map["priority"]?.AsWhole(1, int.MaxValue, ", where 1 is served first");
        return new(isLone ? null : map["name"]?.AsText(), rate, lengths) { Arrivals = own, Priority = priority };
    }

    private static TokenLengths[] ReadLengths(Node map, TimeScale scale)
    {
        if (map[Mix] is not { } mix)
        {
            return [ReadPart(map, 1, scale)];
        }

        map.Exclude([Prompt, Output], Mix, "give it in each part of the mix, or remove the mix");
        TokenLengths[] parts =
        [
            .. mix.AsList("a list of parts, such as [{share: 1, promptTokens: 900, outputTokens: 200}]")
                .Select(part => part.AsMap(PartFields))
                .Select(part => ReadPart(part, part.Needed("share", "its share of the requests").AsNumber(), scale)),
        ];
        return map.Build(() => LlmClass.Check(parts));
    }

    private static TokenLengths ReadPart(Node map, double share, TimeScale scale)
    {
        var prompt = ReadTokens(map.Needed(Prompt, "the tokens of a prompt, such as 1200"), scale);
        var output = ReadTokens(map.Needed(Output, "the tokens of an answer, such as 250"), scale);
        return map.Build(() => new TokenLengths(prompt, output, share));
    }

    private static Distribution ReadTokens(Node node, TimeScale scale)
    {
        const string Wanted = "a number of tokens with no unit, or a distribution such as {mean: 250, scv: 1}";
        RequireNoUnits(node);
        var counts = TimeScale.Relative();
        var tokens =
            node.Kind == NodeKind.Map
                ? DistributionReader.Read(node, counts)
                : Distribution.Constant(
                    node.AsNumber(Wanted) is >= 1 and <= TokenLengths.MostTokens and var count
                        ? count
                        : throw node.Unexpected($"a number of tokens from 1 to {TokenLengths.MostTokens}")
                );
        counts.Warnings.ToList().ForEach(scale.Warn);
        return tokens;

        static void RequireNoUnits(Node each)
        {
            if (each is { Kind: NodeKind.Text, Key: not "shape" } && !each.IsNumber(out _))
            {
                throw each.Unexpected(Wanted);
            }

            each.Children.ToList().ForEach(RequireNoUnits);
        }
    }

    private static Period ReadPeriod(
        Node root,
        Period period,
        Node map,
        TimeScale scale,
        List<IReadOnlyList<TokenLengths>[]?> lengths
    )
    {
        if (map["servers"] is { } servers)
        {
            throw servers.Error("an engine has no servers; give the period's replicas");
        }

        if (map["set"] is not { } set)
        {
            lengths.Add(null);
            return period;
        }

        const string Advice = "rates and lengths, as in chat.rate or promptTokens.mean";
        Node[] classes = [.. ClassNodes(PeriodReader.Changed(root, set, new LlmReader(), LoneClassFields, Advice))];
        lengths.Add(
            set.Build(() => Array.ConvertAll(classes, own => (IReadOnlyList<TokenLengths>)ReadLengths(own, scale)))
        );
        double Rate(Node own) => QueueReader.HasNoArrivals(own) ? 0 : scale.ReadRate(own["rate"]!);
        return classes.All(own => own["rate"] is not null)
            ? period with
            {
                Rates = set.Build(() => Array.ConvertAll(classes, Rate)),
            }
            : period;
    }
}
