namespace Surrogate.Solvers;

/// <summary>A table of percentiles as a file gives it under <c>shape</c>, kept so that it can be written.</summary>
/// <param name="Rows">Rising.</param>
/// <param name="Min">The shortest time, if known.</param>
/// <param name="Max">The longest time, if known.</param>
/// <param name="Mean">Given where the table is bent to hold it.</param>
internal sealed record PercentileTable(
    IReadOnlyList<(double Percent, double Time)> Rows,
    double? Min,
    double? Max,
    double? Mean = null
)
{
    /// <exception cref="InputException">The figures rule out the mean.</exception>
    public Distribution ToDistribution()
    {
        var times = Distribution.FromTable(Rows.ToDictionary(), Mean, Min, Max);
        return times is PiecewiseLognormal shape ? shape.WithSource(this) : times;
    }
}
