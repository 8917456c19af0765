using Surrogate.Solvers;

namespace Surrogate.DataGen;

/// <summary>
/// Draws from ranges. A model is at its weakest at their ends, so draws overshoot a little and land on them.
/// </summary>
internal static class RangeDraws
{
    /// <summary>The part of a range that lies within another, or the whole range if they do not overlap.</summary>
    public static Interval Narrowed(Interval range, Interval to) =>
        Math.Max(range.Low, to.Low) < Math.Min(range.High, to.High)
            ? new(Math.Max(range.Low, to.Low), Math.Min(range.High, to.High))
            : range;

    public static double Within(this ScalarRandom random, Interval range) =>
        Math.Clamp(double.Lerp(range.Low, range.High, random.Uniform(-0.01, 1.01)), range.Low, range.High);

    public static double LogUniform(this ScalarRandom random, Interval range) =>
        Math.Clamp(Math.Exp(random.Within(new(Math.Log(range.Low), Math.Log(range.High)))), range.Low, range.High);

    public static int WholeLogUniform(this ScalarRandom random, Interval range, int shift) =>
        (int)
            Math.Min(range.High, Math.Floor(random.LogUniform(new(range.Low + shift, range.High + shift + 1))) - shift);
}
