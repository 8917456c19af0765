namespace Surrogate.Solvers;

/// <summary>
/// A distribution that is known by its own formulas, and in general has no phase-type form. Simulators draw from it as
/// it is; a Markov chain can only stand <see cref="Distribution.MatchMoments"/> in its place.
/// </summary>
internal abstract class Shape : Distribution
{
    /// <param name="mean">The mean.</param>
    /// <param name="scv">Above 0.</param>
    /// <param name="relativeThird">The third moment over the mean's third power.</param>
    private protected Shape(double mean, double scv, double relativeThird)
        : base(mean, scv, (relativeThird - 3 * scv - 1) / (scv * Math.Sqrt(scv))) { }

    internal override int PhaseCount => 0;

    internal override PhaseType ToPhaseType() =>
        throw new InvalidOperationException("This shape has no phase-type form.");

    internal abstract TimeSampler NewSampler(ScalarRandom random);

    /// <summary>
    /// Checks the two figures that name a member of a family of shapes, and tells if it is a constant.
    /// </summary>
    private protected static bool IsNearlyConstant(double mean, double scv)
    {
        Require.Positive("mean", mean);
        return Require.Between("scv", scv, 0, Limits.Scv) < Limits.LeastShapeScv;
    }
}
