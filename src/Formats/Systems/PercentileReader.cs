using System.Globalization;

namespace Surrogate.Formats;

/// <summary>Reads a distribution that is given by percentiles, with any of <c>min</c>, <c>max</c> and a mean.</summary>
internal static class PercentileReader
{
    /// <summary>Two or three of these and the mean are fitted by moments where that is believable.</summary>
    private static readonly string[] FittedFields = ["p50", "p90", "p95", "p99"];

    /// <summary>The usual ones, which messages suggest and a table's headers may spell in any way.</summary>
    public static string[] Fields { get; } =
    [.. FittedFields, "p01", "p05", "p10", "p25", "p75", "p999", "p9999", "median", "min", "max"];

    /// <summary>
    /// The percent that a field names: 5 for p5 and p05, and 99.9 for p999 and p99.9. Null for no percentile.
    /// </summary>
    public static double? Percent(string key)
    {
        if (key is not ['p', >= '0' and <= '9', ..])
        {
            return key == "median" ? 50 : null;
        }

        string digits = key[1..];
        string number =
            digits.Length > 2 && digits != "100" && !digits.Contains('.', StringComparison.Ordinal)
                ? digits.Insert(2, ".")
                : digits;
        return double.TryParse(number, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double percent)
            ? percent
            : null;
    }

    /// <summary>
    /// Checks that a mapping has no field but these and percentiles, and tells whether it has a percentile.
    /// </summary>
    public static bool CheckFields(Node map, string[] fields)
    {
        List<string>? named = null;
        bool any = false;
        for (int i = 0; i < map.Children.Count; i++)
        {
            if (map.Children[i] is { Key: { } key } child && Percent(key) is not null)
            {
                (named ??= []).Add(key);
                any |= child.Kind != NodeKind.Null;
            }
        }

        map.AsMap(named is null ? fields : [.. fields, .. named]);
        return any;
    }

    public static Distribution Read(Node map, TimeScale scale, bool mayFitMoments)
    {
        double? mean = DistributionReader.ReadMean(map, scale);
        double? min = map.Either("min", "p0") is { } least ? scale.ReadTimeOrZero(least) : null;
        double? max = map.Either("max", "p100") is { } most ? scale.ReadTime(most) : null;
        List<PercentileRule.Figure> figures = [];
        foreach (var child in map.Children)
        {
            if (child is { Kind: not NodeKind.Null, Key: not ("p0" or "p100") } && Percent(child.Key!) is { } percent)
            {
                figures.Add(new(child.Key!, percent, scale.ReadTime(child)));
            }
        }

        RequireRising(map, figures);
        if (
            mayFitMoments
            && (min ?? max) is null
            && figures.Count + (mean is null ? 0 : 1) is 2 or 3
            && figures.TrueForAll(figure => FittedFields.Contains(figure.Name))
        )
        {
            double? Time(string name) => figures.Find(figure => figure.Name == name)?.Time;
            return map.Build(() =>
                Distribution.FromPercentiles(mean, Time("p50"), Time("p90"), Time("p95"), Time("p99"))
            );
        }

        return map.Build(() => PercentileRule.Apply(figures, mean, min, max));
    }

    // The fit would refuse them too, but could show the times only as bare numbers.
    private static void RequireRising(Node map, List<PercentileRule.Figure> figures)
    {
        foreach (var figure in figures)
        {
            if (figures.Find(lower => lower.Percent < figure.Percent && lower.Time > figure.Time) is { } lower)
            {
                var node = map[figure.Name]!;
                throw node.Error(
                    $"{node.Shown} is below {lower.Name}, which is {map[lower.Name]!.Shown}; it must be at least that"
                );
            }
        }
    }
}
