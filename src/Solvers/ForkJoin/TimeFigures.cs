namespace Surrogate.Solvers;

/// <summary>
/// A method that gives the distributions of a network in which nobody waits, from the time of a visit to each node.
/// </summary>
internal interface IForkTimes
{
    /// <summary>Of the time from a fork to its join, or of a whole job.</summary>
    TimeFigures Figures(ForkScope scope, bool meansOnly);

    /// <summary>The mean time for which one job has exactly 1, 2, ... fragments at a node.</summary>
    /// <exception cref="ConvergenceException">They cannot be found within <paramref name="work"/>.</exception>
    double[] TimesWith(int node, Work work);
}

/// <summary>What a result says of one response time.</summary>
/// <param name="Moments">The first three raw moments.</param>
/// <param name="Percentiles">
/// Those of <see cref="ForkJoinSystem.ResponsePercentiles"/>, unless only the means were asked for.
/// </param>
/// <param name="OnTime">The share within the response limit, if there is one.</param>
internal sealed record TimeFigures(double[] Moments, double[]? Percentiles = null, double? OnTime = null)
{
    /// <summary>An estimated error below this goes without saying.</summary>
    public const double Precision = 5e-7;

    /// <summary>
    /// A distribution may rest at a level exactly, as when half the jobs take a constant time. Rounding must not carry
    /// it past.
    /// </summary>
    private const double LevelSlack = 1e-13;

    /// <summary>The estimated relative error of the moments.</summary>
    public double MomentError { get; init; }

    /// <summary>The same of the percentiles.</summary>
    public double PercentileError { get; init; }

    /// <summary>The estimated absolute error of the share on time.</summary>
    public double OnTimeError { get; init; }

    public static TimeFigures Of(double[] moments, Func<double, double> tail, ForkJoinSystem system) =>
        new(
            moments,
            Array.ConvertAll(
                system.ResponsePercentiles,
                one => Roots.Quantile(time => 1 - tail(time), one.Level - LevelSlack, moments[0])
            ),
            system.ResponseLimit is { } late ? Math.Clamp(1 - tail(Math.Min(late, 1e15 * moments[0])), 0, 1) : null
        );

    /// <summary>The largest relative difference between two lists.</summary>
    public static double Distance(IEnumerable<double> first, IEnumerable<double> second) =>
        first.Zip(second, (one, other) => one == other ? 0 : Math.Abs(one / other - 1)).Aggregate(0.0, Math.Max);
}
