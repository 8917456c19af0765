using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Surrogate.Solvers;

/// <summary>
/// Percentiles from three moments. The distribution is Stacy's generalised gamma, a power of a gamma variable: it has
/// one peak, and is exact for exponential, Erlang and Weibull times. Moments beyond its reach come from two kinds of
/// time, and get a mixture of two Erlangs.
/// </summary>
internal static class GeneralisedGamma
{
    private const double LeastShape = 0.02;
    private const double GreatestShape = 1e4;

    // Below this scv, rounding swamps the third moment, and the distribution is nearly normal.
    private const double Narrow = 1e-4;

    /// <summary>
    /// The distribution function of a time that has these moments and is never below <paramref name="least"/>.
    /// </summary>
    public static Func<double, double> Cdf(Moments moments, double least = 0)
    {
        double mean = moments.First - least;
        if (moments.Scv < 1e-12 || mean <= 0)
        {
            return time => time >= moments.First * (1 - 1e-14) ? 1 : 0;
        }

        double scv = moments.Variance / (mean * mean);
        double third = moments.ThirdCumulant / (mean * mean * mean);
        var unit = scv < Narrow ? OfPower(1 / scv, 1) : Fit(scv, third);
        return time => time > least ? unit((time - least) / mean) : 0;
    }

    private static Func<double, double> Fit(double scv, double thirdCumulant)
    {
        double second = Math.Log(1 + scv);
        double third = Math.Log(1 + 3 * scv + thirdCumulant);
        double low = Math.Log(LeastShape);
        double high = Math.Log(GreatestShape);
        if (Miss(low) < 0 && Miss(high) > 0)
        {
            double shape = Math.Exp(Brent.FindRoot(Miss, low, high, 1e-9));
            return OfPower(shape, Power(shape));
        }

        double skewness = thirdCumulant / (scv * Math.Sqrt(scv));
        return
            scv <= Limits.Scv
            && skewness <= Limits.Skewness
            && ErlangMixture.OrderBound(scv, skewness) < Limits.ErlangOrder - 1
            ? ErlangMixture.Fit(1, scv, skewness).Cdf
            : OfPower(1 / scv, 1);

        double Miss(double logShape) => LogMoment(Math.Exp(logShape), Power(Math.Exp(logShape)), 3) - third;

        double Power(double shape)
        {
            double most = 1;
            while (LogMoment(shape, most, 2) < second)
            {
                most *= 2;
            }

            return Brent.FindRoot(power => LogMoment(shape, power, 2) - second, 0, most, 1e-10);
        }
    }

    // Of the power of a gamma variable, scaled to a mean of 1.
    private static double LogMoment(double shape, double power, int order) =>
        SpecialFunctions.GammaLn(shape + order * power)
        - order * SpecialFunctions.GammaLn(shape + power)
        + (order - 1) * SpecialFunctions.GammaLn(shape);

    private static Func<double, double> OfPower(double shape, double power)
    {
        if (shape > 1e7)
        {
            return time => SpecialFunctions.Erfc((1 - time) * Math.Sqrt(shape / 2)) / 2;
        }

        double logMean = SpecialFunctions.GammaLn(shape + power) - SpecialFunctions.GammaLn(shape);
        return time =>
            (Math.Log(time) + logMean) / power is var log && log < -30
                ? Math.Exp(shape * log - SpecialFunctions.GammaLn(shape + 1))
                : SpecialFunctions.GammaLowerRegularized(shape, Math.Exp(Math.Min(log, 25)));
    }
}
