namespace Surrogate.Formats;

/// <summary>Reads a queue's stream of arrivals, or a class's own.</summary>
internal static class ArrivalsReader
{
    private static readonly string[] MomentFields = ["scv", "lag1", "cv", "skewness", "decay"];
    private static readonly string[] GapFields = [.. MomentFields, "shape", "mix", "pattern"];

    public static string[] PatternFields { get; } = ["lengths", "requests", "gaps", "replaces"];

    public static string[] Fields { get; } = [.. GapFields, "d0", "d"];

    public static Arrivals Read(Node node, TimeScale scale)
    {
        var map = node.AsMap(Fields);
        return (map["d0"] ?? map["d"]) is not null ? ReadMatrices(map, scale)
            : map["pattern"] is { } pattern ? ReadPattern(map, pattern.AsMap(PatternFields), scale)
            : (map["shape"] ?? map["mix"]) is { } shape ? ReadShape(map, shape, scale)
            : ReadMoments(map);
    }

    private static Arrivals ReadShape(Node map, Node shape, TimeScale scale)
    {
        map.Exclude(["lag1", "decay"], $"{shape.Key}, which makes the gaps independent", "leave one of them out");
        var gaps = DistributionReader.ReadShape(map, scale);
        return map.Build(() => Arrivals.FromGaps(gaps));
    }

    // The moments beside a pattern serve methods that cannot take one. The pattern repeats them, so that an edit shows.
    private static Arrivals ReadPattern(Node map, Node pattern, TimeScale scale)
    {
        map.Exclude(["shape", "mix"], "pattern", "leave one of them out");
        var moments = MomentFields.Any(field => map[field] is not null) ? ReadMoments(map) : null;
        var replaced = pattern["replaces"] is { } copy ? ReadMoments(copy.AsMap(MomentFields)) : null;
        if (replaced is null)
        {
            map.Exclude(MomentFields, "pattern", "give the gaps within its steps under pattern.gaps");
        }
        else if (moments is not null && !AreSame(moments, replaced))
        {
            scale.Warn(
                $"The moments under {map.Path} differ from those under {pattern.Path}.replaces, so they are used and "
                    + "the pattern is not. Remove them to use the pattern."
            );
            return moments;
        }

        double[] lengths =
        [
            .. pattern
                .Needed("lengths", "the time that each step lasts")
                .AsList("a list of times")
                .Select(scale.ReadTimeOrZero),
        ];
        double[] requests = pattern.Needed("requests", "the mean number of requests in each step").AsNumbers();
        var within = pattern["gaps"] is { } gaps
            ? ReadMoments(gaps.AsMap(MomentFields))
            : (MomentArrivals)Arrivals.Poisson;
        return pattern.Build(() => new PatternedArrivals(lengths, requests, within) { Moments = replaced });
    }

    private static bool AreSame(MomentArrivals one, MomentArrivals other) =>
        Distribution.AreSame(one.Gap, other.Gap) && (one.Lag1, one.Decay) == (other.Lag1, other.Decay);

    private static MomentArrivals ReadMoments(Node map)
    {
        double scv = DistributionReader.ReadScv(map);
        double lag1 = map["lag1"]?.AsNumber() ?? 0;
        double? skewness = map["skewness"]?.AsNumber();
        double? decay = map["decay"]?.AsNumber();
        return map.Build(() => new MomentArrivals(scv, skewness, lag1, decay));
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
