namespace Surrogate.Solvers;

/// <summary>The law of a positive time, such as a service time. Immutable.</summary>
public abstract class Distribution
{
    private protected Distribution(double mean, double scv, double skewness)
    {
        Mean = mean;
        Scv = scv;
        Skewness = skewness;
    }

    /// <summary>The mean.</summary>
    public double Mean { get; }

    /// <summary>The variance over the squared mean: 0 for a constant, 1 for an exponential.</summary>
    public double Scv { get; }

    /// <summary>The third standardised moment; 0 for a constant.</summary>
    public double Skewness { get; }

    internal double SecondMoment => Mean * Mean * (1 + Scv);

    internal double ThirdMoment => Mean * Mean * Mean * (1 + 3 * Scv + Skewness * Scv * Math.Sqrt(Scv));

    internal abstract double FourthMoment { get; }

    /// <summary>Tells whether two laws are the same, in the same form.</summary>
    internal static IEqualityComparer<Distribution> SameLaw =>
        EqualityComparer<Distribution>.Create(AreSame, law => law.Mean.GetHashCode());

    internal bool IsConstant => Scv == 0;

    internal bool IsExponential => PhaseCount == 1;

    /// <summary>The order of <see cref="ToPhaseType"/>; 0 for a constant, which has no such form.</summary>
    internal abstract int PhaseCount { get; }

    /// <summary>The memoryless law.</summary>
    /// <param name="mean">Above 0.</param>
    /// <exception cref="InputException">The mean is out of range.</exception>
    public static Distribution Exponential(double mean) => FromMoments(mean);

    /// <summary>The Johnson-Taaffe mixture of two Erlangs with these moments.</summary>
    /// <param name="mean">Above 0.</param>
    /// <param name="scv">The squared coefficient of variation, 0 or more; 0 gives a constant.</param>
    /// <param name="skewness">Above <c>cv - 1/cv</c>. The default is the gamma's, <c>2 cv</c>.</param>
    /// <exception cref="InputException">No positive law has these moments.</exception>
    public static Distribution FromMoments(double mean, double scv = 1, double? skewness = null) =>
        ErlangMixture.Fit(mean, scv, skewness);

    /// <summary>
    /// The law of <see cref="FromMoments"/> that has two or three given figures, such as a dashboard shows. Two keep
    /// the default skewness and take the least scv that gives them. With three, or where none does, it takes the
    /// skewness nearest the default that brings every percentile within 2%. A given mean is always kept exactly.
    /// </summary>
    /// <param name="mean">The mean.</param>
    /// <param name="p50">The median.</param>
    /// <param name="p90">The time that 90% stay within.</param>
    /// <param name="p95">The time that 95% stay within.</param>
    /// <param name="p99">The time that 99% stay within.</param>
    /// <exception cref="InputException">
    /// There are not two or three figures above 0, or no such law comes within 2% of them.
    /// </exception>
    public static Distribution FromPercentiles(
        double? mean = null,
        double? p50 = null,
        double? p90 = null,
        double? p95 = null,
        double? p99 = null
    ) => PercentileFit.Fit(mean, p50, p90, p95, p99);

    /// <summary>The time until a Markov chain is absorbed.</summary>
    /// <param name="alpha">The starting probabilities of the n phases, summing to 1.</param>
    /// <param name="s">The n by n rates between phases; what a row leaves short of 0 is its rate of ending.</param>
    /// <exception cref="InputException">These are no phase-type law.</exception>
    public static Distribution FromPhaseType(IReadOnlyList<double> alpha, IReadOnlyList<IReadOnlyList<double>> s) =>
        PhaseType.FromRows(alpha, s);

    internal static bool AreSame(Distribution? one, Distribution? other) =>
        one?.Mean == other?.Mean
        && (one, other) switch
        {
            (ErlangMixture a, ErlangMixture b) => a.Scv == b.Scv && a.Skewness == b.Skewness,
            (PhaseType a, PhaseType b) => a.Alpha.Equals(b.Alpha) && a.S.Equals(b.S),
            _ => false,
        };

    /// <summary>The dense form. Look at <see cref="PhaseCount"/> first: a low scv means very many phases.</summary>
    internal abstract PhaseType ToPhaseType();

    internal abstract double Cdf(double time);

    internal virtual double Quantile(double level) => Roots.Quantile(Cdf, level, Mean);
}
