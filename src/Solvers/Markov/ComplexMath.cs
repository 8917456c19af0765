using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>Functions that keep their digits near zero, where transforms are evaluated in heavy traffic.</summary>
internal static class ComplexMath
{
    public static Complex ExpM1(Complex z)
    {
        if (z.Real < -700)
        {
            return -1;
        }

        double grown = Math.Abs(z.Real) < 1 ? 2 * Math.Exp(z.Real / 2) * Math.Sinh(z.Real / 2) : Math.Exp(z.Real) - 1;
        var (sin, cos) = Math.SinCos(z.Imaginary / 2);
        return new(grown - 2 * sin * sin * (grown + 1), 2 * sin * cos * (grown + 1));
    }

    public static Complex Log1P(Complex z)
    {
        double excess = z.Real * (2 + z.Real) + z.Imaginary * z.Imaginary;
        double real = Math.Abs(excess) < 0.5 ? Math.Atanh(excess / (2 + excess)) : Math.Log((1 + z).Magnitude);
        return new(real, Math.Atan2(z.Imaginary, 1 + z.Real));
    }

    /// <summary>A norm that is cheaper than the magnitude.</summary>
    public static double Size(Complex z) => Math.Abs(z.Real) + Math.Abs(z.Imaginary);
}
