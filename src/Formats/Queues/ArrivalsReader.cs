namespace Surrogate.Formats;

/// <summary>Reads a queue's stream of arrivals, or a class's own.</summary>
internal static class ArrivalsReader
{
    private static readonly string[] GapFields = ["scv", "lag1", "cv", "skewness", "decay", "shape", "mix"];

    public static string[] Fields { get; } = [.. GapFields, "d0", "d"];

    public static Arrivals Read(Node node, TimeScale scale)
    {
        var map = node.AsMap(Fields);
        return (map["d0"] ?? map["d"]) is not null ? ReadMatrices(map, scale)
            : (map["shape"] ?? map["mix"]) is { } shape ? ReadShape(map, shape, scale)
            : ReadMoments(map);
    }

    private static Arrivals ReadShape(Node map, Node shape, TimeScale scale)
    {
        map.Exclude(["lag1", "decay"], $"{shape.Key}, which makes the gaps independent", "leave one of them out");
        var gaps = DistributionReader.ReadShape(map, scale);
        return map.Build(() => Arrivals.FromGaps(gaps));
    }

    private static Arrivals ReadMoments(Node map)
    {
        double scv = DistributionReader.ReadScv(map);
        double lag1 = map["lag1"]?.AsNumber() ?? 0;
        double? skewness = map["skewness"]?.AsNumber();
        double? decay = map["decay"]?.AsNumber();
        return map.Build(() => Arrivals.FromMoments(scv, skewness, lag1, decay));
    }

    private static Arrivals ReadMatrices(Node map, TimeScale scale)
    {
        map.Exclude(GapFields, "d0 and d", "give either moments or matrices");
        var silent = map.Needed("d0", "the matrix of rates of changing phase with no arrival");
        double[][] d0 = scale.Bare(silent, silent.AsMatrix());
        double[][][] d =
        [
            .. map.Needed("d", "a matrix for each class").AsList("a list of matrices").Select(NodeValues.AsMatrix),
        ];
        return map.Build(() => Arrivals.FromMatrices(d0, d));
    }
}
