using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// Two Erlangs of one order, a short and a long one (Johnson and Taaffe, 1989). A plain Erlang has no long branch,
/// and a constant has order 0.
/// </summary>
internal sealed class ErlangMixture : Distribution
{
    private const double Tolerance = 1e-9;

    private ErlangMixture(
        double mean,
        double scv,
        double skewness,
        int order,
        double longShare,
        double shortMean,
        double longMean
    )
        : base(mean, scv, skewness)
    {
        Order = order;
        LongShare = longShare;
        ShortMean = shortMean;
        LongMean = longMean;
    }

    public int Order { get; }

    /// <summary>The probability of the long branch.</summary>
    public double LongShare { get; }

    /// <summary>The mean of the whole short branch, not of one of its phases.</summary>
    public double ShortMean { get; }

    public double LongMean { get; }

    internal override double FourthMoment =>
        ((1 - LongShare) * Math.Pow(ShortMean, 4) + LongShare * Math.Pow(LongMean, 4))
        * (IsConstant ? 1 : (1 + 1.0 / Order) * (1 + 2.0 / Order) * (1 + 3.0 / Order));

    internal override int PhaseCount => LongShare > 0 ? 2 * Order : Order;

    internal override double Least => IsConstant ? Mean : 0;

    internal override IEnumerable<double> Corners => IsConstant ? [Mean] : [];

    /// <summary>
    /// Matches three moments at the least order that can, or the least at which the choice of branch explains
    /// <paramref name="branchVariance"/> of the variance, as correlated gaps need.
    /// </summary>
    public static ErlangMixture Fit(double mean, double scv, double? skewness, double branchVariance = 0)
    {
        Positive("mean", mean);
        if (Between("scv", scv, 0, Limits.Scv) == 0)
        {
            return skewness is null or 0
                ? new(mean, 0, 0, 0, 0, mean, mean)
                : throw new InputException(
                    "skewness",
                    $"{Show(skewness.Value)} is impossible for a constant (scv 0); leave it out"
                );
        }

        double cv = Math.Sqrt(scv);
        double skew = Between("skewness", skewness ?? 2 * cv, -Limits.Skewness, Limits.Skewness);
        if (skew <= cv - 1 / cv)
        {
            throw new InputException(
                "skewness",
                $"{Show(skew)} is impossible for a positive time with scv {Show(scv)}; "
                    + $"it must be above {Show(cv - 1 / cv)}"
            );
        }

        double erlangOrder = Math.Round(1 / scv);
        if (
            branchVariance == 0
            && erlangOrder is >= 1 and <= Limits.ErlangOrder
            && Math.Abs(erlangOrder * scv - 1) < Tolerance
            && Math.Abs(skew - 2 * cv) < Tolerance
        )
        {
            return new(mean, scv, skew, (int)erlangOrder, 0, mean, mean);
        }

        return AtOrder(LeastOrder(scv, skew, branchVariance), mean, scv, skew);
    }

    /// <summary>The share of the variance that lies between the branches.</summary>
    public static double BranchVariance(double order, double scv) => (order * scv - 1) / ((order + 1) * scv);

    /// <summary>
    /// What the order must exceed for these moments; infinite where no positive distribution has them.
    /// </summary>
    public static double OrderBound(double scv, double skewness)
    {
        double cv = Math.Sqrt(scv);
        double room = skewness - cv + 1 / cv;
        return room > 0
            ? Math.Max(1 / scv, (1 / (scv * cv) + 1 / cv + 2 * cv - skewness) / room)
            : double.PositiveInfinity;
    }

    internal override PhaseType ToPhaseType()
    {
        if (IsConstant)
        {
            throw new InvalidOperationException("A constant has no phase-type form.");
        }

        var alpha = Vector<double>.Build.Dense(PhaseCount);
        var s = Matrix<double>.Build.Dense(PhaseCount, PhaseCount);
        for (int phase = 0; phase < PhaseCount; phase++)
        {
            bool isLong = phase >= Order;
            double rate = Order / (isLong ? LongMean : ShortMean);
            alpha[phase] =
                phase % Order > 0 ? 0
                : isLong ? LongShare
                : 1 - LongShare;
            s[phase, phase] = -rate;
            if ((phase + 1) % Order > 0)
            {
                s[phase, phase + 1] = rate;
            }
        }

        return new PhaseType(alpha, s, Mean, Scv, Skewness);
    }

    internal override Distribution Times(double factor) =>
        new ErlangMixture(Mean * factor, Scv, Skewness, Order, LongShare, ShortMean * factor, LongMean * factor);

    internal override bool HasSameForm(Distribution other) => other is ErlangMixture;

    public override double Cdf(double time)
    {
        if (IsConstant || time <= 0)
        {
            return time >= Mean ? 1 : 0;
        }

        double shortPart = (1 - LongShare) * SpecialFunctions.GammaLowerRegularized(Order, time * Order / ShortMean);
        return LongShare == 0
            ? shortPart
            : shortPart + LongShare * SpecialFunctions.GammaLowerRegularized(Order, time * Order / LongMean);
    }

    private protected override double Invert(double level) =>
        IsConstant ? Mean
        : IsExponential ? -Mean * Math.Log(1 - level)
        : base.Invert(level);

    private static int LeastOrder(double scv, double skewness, double branchVariance)
    {
        double cv = Math.Sqrt(scv);
        double order = Math.Floor(OrderBound(scv, skewness) + Tolerance) + 1;
        if (order > Limits.ErlangOrder)
        {
            throw 1 / scv >= Limits.ErlangOrder
                ? new InputException(
                    "scv",
                    $"{Show(scv)} is below the limit of {Show(1.0 / Limits.ErlangOrder)}; use 0 for a constant"
                )
                : new InputException(
                    "skewness",
                    $"{Show(skewness)} is too near its lower bound of {Show(cv - 1 / cv)}; raise it a little"
                );
        }

        double wanted = branchVariance - Tolerance;
        order = Math.Max(order, Math.Floor((1 + wanted * scv) / (scv * (1 - wanted))) - 1);
        while (order <= Limits.ErlangOrder && BranchVariance(order, scv) < wanted)
        {
            order++;
        }

        return order <= Limits.ErlangOrder
            ? (int)order
            : throw new InputException(
                "lag1",
                "it is too near decay for any distribution to have it; lower lag1 or raise decay"
            );
    }

    // The branch's mean is a two-point variable. Central moments avoid the cancellation of raw ones at a high order.
    private static ErlangMixture AtOrder(int order, double mean, double scv, double skewness)
    {
        double n = order;
        double variance = (n * scv - 1) / (n + 1);
        double third = (n * n * skewness * scv * Math.Sqrt(scv) - 6 * n * scv + 4) / ((n + 1) * (n + 2));
        double half = third / (2 * variance);
        double root = Math.Sqrt(half * half + variance);
        double above = half >= 0 ? root + half : variance / (root - half);
        double below = variance / above;
        return new(
            mean,
            scv,
            skewness,
            order,
            below / (above + below),
            mean * Math.Max(1 - below, 1e-15),
            mean * (1 + above)
        );
    }
}
