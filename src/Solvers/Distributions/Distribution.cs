namespace Surrogate.Solvers;

/// <summary>The distribution of a positive time, such as a service time. Immutable.</summary>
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

    /// <summary>Tells whether two distributions are the same, in the same form.</summary>
    internal static IEqualityComparer<Distribution> SameForm =>
        EqualityComparer<Distribution>.Create(AreSame, distribution => distribution.Mean.GetHashCode());

    internal bool IsConstant => Scv == 0;

    internal bool IsExponential => PhaseCount == 1;

    /// <summary>The order of <see cref="ToPhaseType"/>; 0 where there is no such form.</summary>
    internal abstract int PhaseCount { get; }

    /// <summary>Neither phase-type nor constant, as a lognormal or a table of percentiles.</summary>
    internal bool IsShape => PhaseCount == 0 && !IsConstant;

    /// <summary>No time is shorter.</summary>
    internal virtual double Least => 0;

    /// <summary>The times at which the distribution function may jump or have a corner.</summary>
    internal virtual IEnumerable<double> Corners => [];

    internal CdfTable Table => field ??= new(this);

    /// <summary>The memoryless distribution.</summary>
    /// <param name="mean">Above 0.</param>
    /// <exception cref="InputException">The mean is out of range.</exception>
    public static Distribution Exponential(double mean) => FromMoments(mean);

    /// <summary>The Johnson-Taaffe mixture of two Erlangs with these moments.</summary>
    /// <param name="mean">Above 0.</param>
    /// <param name="scv">The squared coefficient of variation, 0 or more; 0 gives a constant.</param>
    /// <param name="skewness">Above <c>cv - 1/cv</c>. The default is the gamma's, <c>2 cv</c>.</param>
    /// <exception cref="InputException">No positive time has these moments.</exception>
    public static Distribution FromMoments(double mean, double scv = 1, double? skewness = null) =>
        ErlangMixture.Fit(mean, scv, skewness);

    /// <summary>
    /// The distribution of <see cref="FromMoments"/> that has two or three given figures, such as a dashboard shows,
    /// each within 2% and a given mean exactly. Where there is none, or its mean is over 25% from that of
    /// <see cref="FromTable"/> for the same figures, the answer is the table's.
    /// </summary>
    /// <param name="mean">The mean.</param>
    /// <param name="p50">The median.</param>
    /// <param name="p90">The time that 90% stay within.</param>
    /// <param name="p95">The time that 95% stay within.</param>
    /// <param name="p99">The time that 99% stay within.</param>
    /// <exception cref="InputException">
    /// There are not two or three figures above 0, or no distribution has them.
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
    /// <exception cref="InputException">These are no phase-type distribution.</exception>
    public static Distribution FromPhaseType(IReadOnlyList<double> alpha, IReadOnlyList<IReadOnlyList<double>> s) =>
        PhaseType.FromRows(alpha, s);

    /// <summary>One time that never varies.</summary>
    /// <param name="time">Above 0.</param>
    /// <exception cref="InputException">The time is out of range.</exception>
    public static Distribution Constant(double time) => FromMoments(time, 0);

    /// <summary>The lognormal distribution with these moments.</summary>
    /// <param name="mean">Above 0.</param>
    /// <param name="scv">The squared coefficient of variation, 0 or more; 0 gives a constant.</param>
    /// <exception cref="InputException">A value is out of range.</exception>
    public static Distribution Lognormal(double mean, double scv) => PiecewiseLognormal.Create(mean, scv);

    /// <summary>The gamma distribution with these moments.</summary>
    /// <inheritdoc cref="Lognormal"/>
    public static Distribution Gamma(double mean, double scv) => GammaShape.Create(mean, scv);

    /// <summary>The Weibull distribution with these moments.</summary>
    /// <inheritdoc cref="Lognormal"/>
    public static Distribution Weibull(double mean, double scv) => WeibullShape.Create(mean, scv);

    /// <summary>Every time between two bounds is as likely as another.</summary>
    /// <param name="min">0 or more.</param>
    /// <param name="max">At least <paramref name="min"/>, and above 0.</param>
    /// <exception cref="InputException">A bound is out of range.</exception>
    public static Distribution Uniform(double min, double max) => UniformShape.Create(min, max);

    /// <summary>
    /// The distribution that has exactly these percentiles. The time's logarithm is linear in the normal score between
    /// neighbours, and goes on beyond both ends with the slope from the first to the last.
    /// </summary>
    /// <param name="percentiles">The time for each percent, such as 50 and 99.9: two or more, or one with a
    /// mean.</param>
    /// <param name="mean">If given, what lies between and beyond the percentiles is bent until it holds.</param>
    /// <param name="min">Shorter times are raised to this.</param>
    /// <param name="max">Longer times are cut to this.</param>
    /// <exception cref="InputException">The figures are too few, out of order, or rule out the mean.</exception>
    public static Distribution FromTable(
        IReadOnlyDictionary<double, double> percentiles,
        double? mean = null,
        double? min = null,
        double? max = null
    )
    {
        ArgumentNullException.ThrowIfNull(percentiles);
        var figures = percentiles.Select(p => new PercentileRule.Figure(PercentileRule.Name(p.Key), p.Key, p.Value));
        return PercentileRule.Apply(figures, mean, min, max);
    }

    /// <summary>Each time comes from one of the parts, chosen at random.</summary>
    /// <param name="parts">From 1 to 64, with shares that sum to 1.</param>
    /// <exception cref="InputException">The shares do not sum to 1.</exception>
    public static Distribution Mix(IReadOnlyList<(double Share, Distribution Part)> parts) => MixedShape.Create(parts);

    /// <summary>The same shape, stretched to another mean.</summary>
    /// <param name="mean">Above 0.</param>
    /// <exception cref="InputException">The mean is out of range.</exception>
    public Distribution WithMean(double mean) => Require.Positive("mean", mean) == Mean ? this : Times(mean / Mean);

    /// <summary>The probability of a time no longer than <paramref name="time"/>.</summary>
    public abstract double Cdf(double time);

    /// <summary>The least time that a share of all times stay within.</summary>
    /// <param name="level">The share, from 0 to below 1.</param>
    /// <exception cref="InputException">The share is out of range.</exception>
    public double Quantile(double level) =>
        level is >= 0 and < 1
            ? Invert(level)
            : throw new InputException("level", $"{Require.Show(level)} is out of range; it must be from 0 to below 1");

    internal static bool AreSame(Distribution? one, Distribution? other) =>
        one is not null
        && other is not null
        && (one.Mean, one.Scv, one.Skewness) == (other.Mean, other.Scv, other.Skewness)
        && one.HasSameForm(other);

    /// <summary>The dense form. Look at <see cref="PhaseCount"/> first: a low scv means very many phases.</summary>
    internal abstract PhaseType ToPhaseType();

    /// <summary>Every time multiplied by <paramref name="factor"/>.</summary>
    internal abstract Distribution Times(double factor);

    /// <summary>Whether a distribution that has the same three moments is this one.</summary>
    internal abstract bool HasSameForm(Distribution other);

    /// <summary>
    /// This, unless it <see cref="IsShape"/>; then the Erlang mixture with its three moments. A method that uses that
    /// in its place is not exact, and must say so.
    /// </summary>
    internal Distribution MatchMoments()
    {
        if (!IsShape)
        {
            return this;
        }

        double scv = Math.Min(Scv, Limits.Scv);
        double cv = Math.Sqrt(scv);
        double leastSkewness = cv - 1 / cv + 1e-3 * (cv + 1 / cv);
        return FromMoments(Mean, scv, Math.Clamp(Skewness, leastSkewness, Limits.Skewness));
    }

    private protected virtual double Invert(double level) => Roots.Snap(Roots.Quantile(Cdf, level, Mean), Corners);
}
