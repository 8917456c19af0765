namespace Surrogate.Planning;

/// <summary>The side of a limit that a figure must stay on.</summary>
/// <param name="IsCeiling">Whether the figure must stay under the limit, rather than over it.</param>
/// <param name="IsStrict">Whether the limit itself is a miss.</param>
/// <param name="Limit">0 or more.</param>
internal readonly record struct Threshold(bool IsCeiling, bool IsStrict, double Limit)
{
    /// <summary>A value that equals the limit but for rounding counts as equal to it.</summary>
    public bool Allows(double value) =>
        Math.Abs(value - Limit) <= 1e-12 * Limit ? !IsStrict : value < Limit == IsCeiling;

    /// <summary>The ratio of a figure to the limit; above 1 is a miss.</summary>
    public double Shortfall(double value) =>
        value == Limit ? 1
        : IsCeiling ? value / Limit
        : Limit / value;
}
