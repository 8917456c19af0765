namespace Surrogate;

/// <summary>Assertions on floating-point figures.</summary>
internal static class Close
{
    public static void Relative(double expected, double? actual, double tolerance, string what = "the value") =>
        Assert.True(
            actual is { } value && Math.Abs(value - expected) <= tolerance * Math.Abs(expected) + 1e-300,
            $"{what} is {actual}, not within {tolerance} of {expected}"
        );

    public static void Absolute(double expected, double? actual, double tolerance, string what = "the value") =>
        Assert.True(
            actual is { } value && Math.Abs(value - expected) <= tolerance,
            $"{what} is {actual}, not {expected} ± {tolerance}"
        );
}
