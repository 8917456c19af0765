namespace Surrogate.Formats;

/// <summary>Reads the law of a time, in any kind of system.</summary>
internal static class DistributionReader
{
    private static readonly string[] MomentFields =
    [
        "mean",
        "scv",
        "rate",
        "cv",
        "skewness",
        "p50",
        "p90",
        "p95",
        "p99",
    ];

    public static string[] Fields { get; } = [.. MomentFields, "alpha", "s"];

    public static Distribution Read(Node node, TimeScale scale)
    {
        if (node.Kind != NodeKind.Map)
        {
            return Distribution.Exponential(scale.ReadTime(node));
        }

        node.AsMap(Fields);
        return (node["alpha"] ?? node["s"]) is not null ? ReadPhaseType(node, scale)
            : HasPercentile(node) ? ReadPercentiles(node, scale)
            : ReadMoments(node, scale);
    }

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

    // Only the percentiles' names start so, and one pass is quicker than four look-ups.
    private static bool HasPercentile(Node map)
    {
        for (int i = 0; i < map.Children.Count; i++)
        {
            if (map.Children[i] is { Key: ['p', ..], Kind: not NodeKind.Null })
            {
                return true;
            }
        }

        return false;
    }

    private static double ReadMean(Node size, TimeScale scale) =>
        size.Key == "mean" ? scale.ReadTime(size) : 1 / scale.ReadRate(size);

    private static Distribution ReadPercentiles(Node map, TimeScale scale)
    {
        double? Time(string key) => map[key] is { } given ? scale.ReadTime(given) : null;

        map.Exclude(
            ["scv", "cv", "skewness"],
            "percentiles",
            "give either moments, or two or three of mean, p50, p90, p95 and p99"
        );
        double? mean = map.Either("mean", "rate") is { } size ? ReadMean(size, scale) : null;
        var p50 = Time("p50");
        var p90 = Time("p90");
        var p95 = Time("p95");
        var p99 = Time("p99");
        return map.Build(() => Distribution.FromPercentiles(mean, p50, p90, p95, p99));
    }

    private static Distribution ReadMoments(Node map, TimeScale scale)
    {
        var size = map.Either("mean", "rate") ?? map.Needed("mean", "the mean time, or rate for its inverse");
        double mean = ReadMean(size, scale);
        double scv = ReadScv(map);
        double? skewness = map["skewness"]?.AsNumber();
        return map.Build(() => Distribution.FromMoments(mean, scv, skewness));
    }

    private static Distribution ReadPhaseType(Node map, TimeScale scale)
    {
        map.Exclude(MomentFields, "alpha and s", "give either moments or a phase-type law");
        double[] alpha = map.Needed("alpha", "each phase's probability of being the first").AsNumbers();
        var rates = map.Needed("s", "the matrix of rates between phases");
        double[][] s = scale.Bare(rates, rates.AsMatrix());
        return map.Build(() => Distribution.FromPhaseType(alpha, s));
    }
}
