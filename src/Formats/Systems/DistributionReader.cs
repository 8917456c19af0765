namespace Surrogate.Formats;

/// <summary>Reads the distribution of a time, in any kind of system.</summary>
internal static class DistributionReader
{
    /// <summary>How far <c>scv</c> and <c>skewness</c> may be from a table's own before they count as edited.</summary>
    private const double EditTolerance = 0.02;

    private const int DeepestMix = 8;

    private static readonly string[] MomentFields = ["mean", "scv", "rate", "cv", "skewness"];
    private static readonly string[] Shapes = ["lognormal", "gamma", "weibull", "uniform", "exponential", "constant"];

    /// <summary>Any other percentile is a field too.</summary>
    public static string[] Fields { get; } =
    [.. MomentFields, .. PercentileReader.Fields, "shape", "mix", "alpha", "s"];

    /// <summary>The fields of one part of a mix.</summary>
    public static string[] PartFields { get; } = [.. Fields, "share"];

    public static Distribution Read(Node node, TimeScale scale) =>
        node.Kind == NodeKind.Map ? ReadMap(node, Fields, scale, 0) : Distribution.Exponential(scale.ReadTime(node));

    /// <summary>
    /// Reads a distribution whose size is set elsewhere, as that of gaps is by the rates. Its mean is 1.
    /// </summary>
    public static Distribution ReadShape(Node map, TimeScale scale) =>
        map["mix"] is not null ? ReadMix(map, TimeScale.Relative(), 0).WithMean(1)
        : map["shape"] is { Kind: NodeKind.Map } table ? ReadScaledTable(map, table, 1, scale)
        : ReadNamed(map, Shapes[map["shape"]!.AsChoice(Shapes)], 1);

    /// <summary>The <c>scv</c> of a mapping, for which <c>cv</c> may stand.</summary>
    public static double ReadScv(Node map)
    {
        if (map.Either("scv", "cv") is not { } given)
        {
            return 1;
        }

        double value = given.AsNumber();
        return given.Key == "scv" ? value
            : value >= 0 && value * value <= Limits.Scv ? value * value
            : throw given.Unexpected($"a number from 0 to {Require.Show(Math.Sqrt(Limits.Scv))}");
    }

    /// <summary>The <c>mean</c> of a mapping, for which <c>rate</c> may stand; null if it has neither.</summary>
    public static double? ReadMean(Node map, TimeScale scale) =>
        map.Either("mean", "rate") is not { } size ? null
        : size.Key == "mean" ? scale.ReadTime(size)
        : 1 / scale.ReadRate(size);

    /// <summary>
    /// Builds what <paramref name="node"/> describes, and puts the fields that an error names under its path.
    /// </summary>
    public static T Build<T>(this Node node, Func<T> build)
    {
        try
        {
            return build();
        }
        catch (InputException error)
        {
            throw error.Under(node.Path);
        }
    }

    private static Distribution ReadMap(Node map, string[] fields, TimeScale scale, int depth)
    {
        bool hasPercentile = PercentileReader.CheckFields(map, fields);
        if ((map["alpha"] ?? map["s"]) is not null)
        {
            return ReadPhaseType(map, scale);
        }

        if (map["mix"] is not null)
        {
            return ReadMix(map, scale, depth);
        }

        if (map["shape"] is { Kind: NodeKind.Map } table)
        {
            KeepOnly(map, [.. MomentFields, "shape"], "a table under shape", "put it in the table");
            return ReadScaledTable(map, table, NeededMean(map, scale), scale);
        }

        string? shape = map["shape"] is { } name ? Shapes[name.AsChoice(Shapes)] : null;
        bool hasBound = (map["min"] ?? map["max"]) is not null;
        if (shape == "uniform" && hasBound)
        {
            KeepOnly(
                map,
                ["shape", "min", "max"],
                "min and max",
                "give a uniform time either by them or by mean and scv"
            );
            double min = scale.ReadTimeOrZero(map.Needed("min", "the shortest time"));
            double max = scale.ReadTime(map.Needed("max", "the longest time"));
            return map.Build(() => Distribution.Uniform(min, max));
        }

        if (shape is not null && !(shape == "lognormal" && hasPercentile))
        {
            KeepOnly(
                map,
                [.. MomentFields, "shape"],
                $"a {shape} shape with a mean",
                "leave the shape out, and give percentiles"
            );
            return ReadNamed(map, shape, NeededMean(map, scale));
        }

        if (hasPercentile || hasBound)
        {
            map.Exclude(["scv", "cv", "skewness"], "percentiles, min or max", "give either moments or percentiles");
            return PercentileReader.Read(map, scale, mayFitMoments: shape is null);
        }

        return ReadMoments(map, NeededMean(map, scale));
    }

    private static void KeepOnly(Node map, string[] allowed, string rival, string advice) =>
        map.Exclude(
            [.. map.Children.Select(child => child.Key!).Where(key => key != "share" && !allowed.Contains(key))],
            rival,
            advice
        );

    private static double NeededMean(Node map, TimeScale scale) =>
        ReadMean(map, scale) ?? scale.ReadTime(map.Needed("mean", "the mean time, or rate for its inverse"));

    private static Distribution ReadMoments(Node map, double mean)
    {
        double scv = ReadScv(map);
        double? skewness = map["skewness"]?.AsNumber();
        return map.Build(() => Distribution.FromMoments(mean, scv, skewness));
    }

    private static Distribution ReadNamed(Node map, string shape, double mean)
    {
        map.Exclude(["skewness"], $"a {shape} shape, which has its own", "leave one of them out");
        var spread = map.Either("scv", "cv");
        if (shape is "exponential" or "constant")
        {
            double own = shape == "constant" ? 0 : 1;
            return spread is null || ReadScv(map) == own
                ? Distribution.FromMoments(mean, own)
                : throw spread.Error($"{spread.Shown} is impossible for this shape; it must be {own}, or left out");
        }

        _ = spread ?? map.Needed("scv", $"the variance over the squared mean, which a {shape} shape needs");
        double scv = ReadScv(map);
        return map.Build(() =>
            shape switch
            {
                "lognormal" => Distribution.Lognormal(mean, scv),
                "gamma" => Distribution.Gamma(mean, scv),
                "weibull" => Distribution.Weibull(mean, scv),
                _ => UniformShape.FromMean(mean, scv),
            }
        );
    }

    private static Distribution ReadScaledTable(Node map, Node table, double mean, TimeScale scale)
    {
        PercentileReader.CheckFields(table, [.. PercentileReader.Fields, "mean"]);
        var shape = PercentileReader.Read(table, TimeScale.Relative(), mayFitMoments: false);
        var spread = map.Either("scv", "cv");
        var skewness = map["skewness"];
        var (edited, own) =
            spread is not null && Math.Abs(ReadScv(map) - shape.Scv) > EditTolerance * shape.Scv + 1e-6
                ? (spread, spread.Key == "cv" ? Math.Sqrt(shape.Scv) : shape.Scv)
            : Math.Abs((skewness?.AsNumber() ?? shape.Skewness) - shape.Skewness)
            > EditTolerance * Math.Abs(shape.Skewness) + 1e-3
                ? (skewness, shape.Skewness)
            : (null, 0);
        if (edited is null)
        {
            return shape.WithMean(mean);
        }

        scale.Warn(
            $"{edited.Path} is {edited.Shown}, but the table under {table.Path} has {Require.Show(own)}. The moments "
                + "are used and the table is not, so percentiles are less sure. "
                + "Remove scv and skewness to use the table."
        );
        double scv = spread is null ? shape.Scv : ReadScv(map);
        return map.Build(() => Distribution.FromMoments(mean, scv, skewness?.AsNumber()));
    }

    private static Distribution ReadMix(Node map, TimeScale scale, int depth)
    {
        KeepOnly(map, ["mix"], "mix", "give it in the part that it is meant for");
        var list = map["mix"]!;
        if (depth == DeepestMix)
        {
            throw list.Error($"mixes are nested more than {DeepestMix} deep; put the parts in one list");
        }

        (double, Distribution)[] parts =
        [
            .. list.AsList("a list of parts, such as [{share: 0.9, mean: 5ms}, {share: 0.1, mean: 2s}]")
                .Select(part =>
                {
                    var distribution = ReadMap(part, PartFields, scale, depth + 1);
                    return (part.Needed("share", "the probability of this part").AsNumber(), distribution);
                }),
        ];
        return map.Build(() => Distribution.Mix(parts));
    }

    private static Distribution ReadPhaseType(Node map, TimeScale scale)
    {
        KeepOnly(map, ["alpha", "s"], "alpha and s", "give either moments or a phase-type distribution");
        double[] alpha = map.Needed("alpha", "each phase's probability of being the first").AsNumbers();
        var rates = map.Needed("s", "the matrix of rates between phases");
        double[][] s = scale.Bare(rates, rates.AsMatrix());
        return map.Build(() => Distribution.FromPhaseType(alpha, s));
    }
}
