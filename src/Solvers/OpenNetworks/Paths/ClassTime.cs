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

    public double[] Percentiles() =>
        [.. FieldNames.Percentiles.Select(each => Roots.Quantile(Cdf!, each.Level, Moments.First))];
}
