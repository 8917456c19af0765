namespace Surrogate.Solvers;

/// <summary>
/// How closely a distribution must be kept. Its tail keeps its relative accuracy far out, since the slowest of many
/// fragments and a third moment both live there.
/// </summary>
/// <param name="Weight">The distribution's whole mass, over the number of times that it counts in one job.</param>
/// <param name="Mean">Its mean, or less.</param>
internal readonly record struct TailBound(double Weight, double Mean)
{
    public const double Tolerance = 1e-9;

    /// <summary>An error at this time that changes no figure by more than the tolerance.</summary>
    public double Negligible(double time)
    {
        double far = 1 + time / Mean;
        return 0.1 * Tolerance * Weight / (far * far * far);
    }

    /// <summary>
    /// What may be left out altogether. It is well below what the next distribution built on this one would try to
    /// follow.
    /// </summary>
    public double Cut(double time) => 1e-3 * Negligible(time);

    public double Allowed(double tail, double time) => Math.Max(Tolerance * tail, Negligible(time));
}
