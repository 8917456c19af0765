namespace Surrogate.Solvers;

/// <summary>How requests arrive: evenly, at random, or in bursts. Immutable.</summary>
public abstract class Arrivals
{
    private protected Arrivals() { }

    /// <summary>Independent arrivals at the classes' rates.</summary>
    public static Arrivals Poisson { get; } = new MomentArrivals(1, null, 0, null);

    internal abstract bool IsPoisson { get; }

    /// <summary>The distribution of a gap, scaled to a mean of 1; null for matrices.</summary>
    internal abstract Distribution? Gaps { get; }

    /// <summary>The variance over the mean of the number that arrive in a long time; taken as 1 for matrices.</summary>
    internal virtual double Dispersion => 1;

    /// <summary>The order of <see cref="ToMmap"/>; 0 for constant gaps, which have no such form.</summary>
    internal abstract int PhaseCount { get; }

    /// <summary>
    /// A stream whose gaps have these moments. Each arrival takes its class in proportion to the classes' rates.
    /// </summary>
    /// <param name="scv">The gaps' squared coefficient of variation: 0 is a clock, 1 is random, more is bursty.</param>
    /// <param name="skewness">Above <c>cv - 1/cv</c>. The default is the gamma's, <c>2 cv</c>.</param>
    /// <param name="lag1">The correlation of successive gaps, from 0 to below <paramref name="decay"/>.</param>
    /// <param name="decay">
    /// The factor by which it falls with each further lag, below 1. The default is <c>(1 + lag1) / 2</c>.
    /// </param>
    /// <exception cref="InputException">No stream has these moments.</exception>
    public static Arrivals FromMoments(
        double scv = 1,
        double? skewness = null,
        double lag1 = 0,
        double? decay = null
    ) => new MomentArrivals(scv, skewness, lag1, decay);

    /// <summary>
    /// A stream of independent gaps. Each arrival takes its class in proportion to the classes' rates.
    /// </summary>
    /// <param name="shape">The gaps' distribution. Only its shape counts, since the rates set the mean.</param>
    public static Arrivals FromGaps(Distribution shape)
    {
        ArgumentNullException.ThrowIfNull(shape);
        return shape is ErlangMixture
            ? FromMoments(shape.Scv, shape.IsConstant ? null : shape.Skewness)
            : new ShapedArrivals(shape);
    }

    /// <summary>A marked Markovian arrival process. It sets the classes' rates, so they give none.</summary>
    /// <param name="d0">The n by n rates of changing phase with no arrival; its diagonal is negative.</param>
    /// <param name="d">For each class, the n by n rates of changing phase with an arrival of that class.</param>
    /// <exception cref="InputException">The matrices do not sum to an irreducible generator.</exception>
    public static Arrivals FromMatrices(
        IReadOnlyList<IReadOnlyList<double>> d0,
        IReadOnlyList<IReadOnlyList<IReadOnlyList<double>>> d
    ) => Mmap.FromRows(d0, d);

    /// <summary>The stream played so many times faster. Only matrices hold rates of their own.</summary>
    internal virtual Arrivals Faster(double factor) => this;

    /// <summary>The dense form for classes of these rates. Look at <see cref="PhaseCount"/> first.</summary>
    internal abstract Mmap ToMmap(IReadOnlyList<double> rates);
}
