using MathNet.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// The tail of an Erlang distribution, at any order. The usual series lose a digit for each tenfold of the order, and
/// grow slow.
/// </summary>
internal static class ErlangTail
{
    private const int LeastAsymptoticOrder = 500;

    // Temme's uniform expansion (DLMF 8.12): the Taylor coefficients of its first three terms.
    private static readonly double[] First =
    [
        -1.0 / 3,
        1.0 / 12,
        -2.0 / 135,
        1.0 / 864,
        1.0 / 2835,
        -139.0 / 777600,
        1.0 / 25515,
    ];
    private static readonly double[] Second = [-1.0 / 540, -1.0 / 288, 1.0 / 378, -77.0 / 77760, 1.0 / 4860];
    private static readonly double[] Third = [25.0 / 6048, -139.0 / 51840];

    /// <summary>The probability of exceeding <paramref name="multiple"/> times the mean.</summary>
    public static double At(int order, double multiple)
    {
        if (order == 1 || multiple == 0)
        {
            return Math.Exp(-multiple);
        }

        if (order < LeastAsymptoticOrder)
        {
            return SpecialFunctions.GammaUpperRegularized(order, order * multiple);
        }

        double excess = multiple - 1;
        double eta = Math.CopySign(Math.Sqrt(2 * BeyondLog(excess)), excess);
        if (Math.Abs(eta) > 1)
        {
            return eta < 0 ? 1 : 0;
        }

        double series =
            Polynomial.Evaluate(eta, First)
            + (Polynomial.Evaluate(eta, Second) + Polynomial.Evaluate(eta, Third) / order) / order;
        return SpecialFunctions.Erfc(eta * Math.Sqrt(order / 2.0)) / 2
            + Math.Exp(-order * eta * eta / 2) / Math.Sqrt(Math.Tau * order) * series;
    }

    // x - ln(1 + x), without the cancellation near 0.
    private static double BeyondLog(double x)
    {
        if (Math.Abs(x) > 0.1)
        {
            return x - Math.Log(1 + x);
        }

        double sum = 0;
        for (int k = 18; k >= 2; k--)
        {
            sum = 1.0 / k - x * sum;
        }

        return x * x * sum;
    }
}
