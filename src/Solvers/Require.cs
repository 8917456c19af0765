using System.Globalization;

namespace Surrogate.Solvers;

/// <summary>Range checks whose errors name the field, the value and the range.</summary>
internal static class Require
{
    public static double Positive(string field, double value) =>
        value switch
        {
            >= 1 / Limits.Magnitude and <= Limits.Magnitude => value,
            > 0 => throw new InputException(field, $"{Show(value)} is beyond the limit; it must be from 1e-30 to 1e30"),
            _ => throw new InputException(field, $"{Show(value)} is not allowed; it must be above 0"),
        };

    public static double Probability(string field, double value) => Between(field, value, 0, 1);

    public static double Between(string field, double value, double low, double high) =>
        value >= low && value <= high
            ? value
            : throw new InputException(
                field,
                $"{Show(value)} is out of range; it must be from {Show(low)} to {Show(high)}"
            );

    public static int Between(string field, int value, int low, int high) =>
        (int)Between(field, (double)value, low, high);

    /// <summary>A number as messages show it, in any culture.</summary>
    public static string Show(double value) =>
        value.ToString(double.IsInteger(value) && Math.Abs(value) < 1e15 ? "0" : "g6", CultureInfo.InvariantCulture);
}
