namespace Surrogate.Solvers;

/// <summary>What a method says of the time that a class takes from entry to exit.</summary>
/// <param name="Moments">The first three.</param>
/// <param name="Cdf">Its distribution function; null where only the moments are wanted.</param>
internal sealed record ClassTime(Moments Moments, Func<double, double>? Cdf)
{
    /// <summary>
    /// How far the logarithms of the mean and of each percentile may be off, 19 times in 20; null where that is not
    /// known.
    /// </summary>
    public double[]? Margins { get; init; }

    /// <summary>
    /// The margin of any percentile: between two of the usual ones, the wider of theirs. Beyond them it is NaN.
    /// </summary>
    public double MarginAt(double level)
    {
        int below = Array.FindLastIndex(FieldNames.Percentiles, each => each.Level <= level);
        int above = Array.FindIndex(FieldNames.Percentiles, each => each.Level >= level);
        return below < 0 || above < 0 ? double.NaN : Math.Max(Margins![1 + below], Margins[1 + above]);
    }

    public double[] Percentiles() =>
        [.. FieldNames.Percentiles.Select(each => Roots.Quantile(Cdf!, each.Level, Moments.First))];
}
