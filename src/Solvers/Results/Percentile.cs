using System.Globalization;

namespace Surrogate.Solvers;

/// <summary>The percentiles that a system of any kind may ask for, as percentages such as 90 and 99.9.</summary>
internal static class Percentile
{
    public const string ListField = "percentiles";
    public const int MostAsked = 32;

    private const double Lowest = 1;
    private const double Highest = 99.9999;
    private const int Decimals = 4;

    /// <summary>The percentage, cleared of rounding errors so that equal ones compare equal.</summary>
    /// <exception cref="InputException">It is out of range, or has too many decimals.</exception>
    public static double Check(string field, double percent)
    {
        double rounded = Math.Round(percent, Decimals);
        return rounded is >= Lowest and <= Highest && Math.Abs(rounded - percent) < 1e-9
            ? rounded
            : throw new InputException(
                field,
                $"{percent.ToString(CultureInfo.InvariantCulture)} is not allowed; give a percentage from {Lowest} to "
                    + $"{Require.Show(Highest)} with at most {Decimals} decimals, such as 90 or 99.9"
            );
    }

    /// <summary>A system's list, in rising order and without repeats.</summary>
    /// <exception cref="InputException">One is out of range, or there are too many.</exception>
    public static double[] CheckAll(IReadOnlyList<double> percents)
    {
        ArgumentNullException.ThrowIfNull(percents);
        if (percents.Count == 0)
        {
            return [];
        }

        double[] distinct = [.. percents.Select((each, i) => Check($"{ListField}.{i}", each)).Distinct().Order()];
        return distinct.Length <= MostAsked
            ? distinct
            : throw new InputException(ListField, $"there are {distinct.Length}; give at most {MostAsked}");
    }

    /// <summary>The share that a percentage stands for: exactly 0.999 for 99.9.</summary>
    public static double Level(double percent) => Math.Round(percent / 100, Decimals + 2);

    /// <summary>How a field's name starts: <c>p01</c>, <c>p90</c>, or <c>p999</c> for 99.9.</summary>
    public static string Prefix(double percent) =>
        "p" + percent.ToString("00.####", CultureInfo.InvariantCulture).Replace(".", "", StringComparison.Ordinal);

    /// <summary>The percentage whose <see cref="Prefix"/> this is; null if there is none.</summary>
    public static double? FromPrefix(string prefix)
    {
        if (prefix is not ['p', _, _, ..] || prefix.AsSpan(1).ContainsAnyExceptInRange('0', '9'))
        {
            return null;
        }

        double percent = double.Parse($"{prefix[1..3]}.{prefix[3..]}", CultureInfo.InvariantCulture);
        return percent is >= Lowest and <= Highest && Prefix(percent) == prefix ? percent : null;
    }

    /// <summary>The response's usual percentiles and the asked ones, in rising order, as networks give them.</summary>
    public static (string Field, double Level)[] OfResponse(IReadOnlyList<double> asked) =>
        asked.Count == 0
            ? FieldNames.Percentiles
            :
            [
                .. FieldNames
                    .Percentiles.Union(asked.Select(each => (MetricKey.ResponsePercentile(each).Name, Level(each))))
                    .OrderBy(each => each.Item2),
            ];
}
