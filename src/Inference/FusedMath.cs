using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Inference;

/// <summary>
/// Functions of eight floats in short chains of fused multiply-adds. They take half the time of
/// <see cref="Solvers.VectorMath"/>, but their last bit depends on the CPU, which a seeded simulation cannot allow.
/// </summary>
internal static class FusedMath
{
    private const float Ln2 = 0.693147181f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> All(float value) => Vector256.Create(value);

    /// <summary><c>a × b + c</c>.</summary>
    /// <remarks>Code that is compiled ahead of time would do <c>MultiplyAddEstimate</c> a lane at a time.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Fma(Vector256<float> a, Vector256<float> b, Vector256<float> c) =>
        System.Runtime.Intrinsics.X86.Fma.IsSupported
            ? Vector256.FusedMultiplyAdd(a, b, c)
            : Vector256.MultiplyAddEstimate(a, b, c);

    /// <summary>The argument is clamped to ±80.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Exp(Vector256<float> x) => ExpWithin(Vector256.ClampNative(x, All(-80), All(80)));

    /// <summary>For an argument within ±80.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> ExpWithin(Vector256<float> x)
    {
        // Adding this leaves the nearest whole number in the low bits.
        var rounder = All(12582912f);
        var whole = Fma(x, All(1 / Ln2), rounder);
        var r = Fma(whole - rounder, All(-Ln2), x);
        var square = r * r;
        var high = Fma(
            Fma(r, All(0.00829031476f), All(0.0418979311f)),
            square,
            Fma(r, All(0.166676362f), All(0.499991495f))
        );
        var series = Fma(high, square, Fma(r, All(0.999999707f), All(1)));
        return (series.AsInt32() + (whole.AsInt32() << 23)).AsSingle();
    }

    /// <summary>For a normal, positive float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Log(Vector256<float> x)
    {
        const int RootOfHalf = 0x3F3504F3;
        var exponent = (x.AsInt32() - Vector256.Create(RootOfHalf)) >> 23;
        var mantissa = (x.AsInt32() - (exponent << 23)).AsSingle();
        var s = (mantissa - All(1)) / (mantissa + All(1));
        var z = s * s;
        var series = Fma(Fma(z, All(0.41517713f), All(0.666440778f)), z, All(2.00000084f));
        return Fma(s, series, Vector256.ConvertToSingle(exponent) * Ln2);
    }

    /// <summary>
    /// The normal distribution's upper tail, to within 2e-7, and its density: Abramowitz and Stegun's formula 26.2.19.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector256<float> Beyond, Vector256<float> Density) NormalTail(Vector256<float> scores)
    {
        const float D1 = 0.049867347f;
        const float D2 = 0.0211410061f;
        const float D3 = 3.2776263e-3f;
        const float D4 = 3.80036e-5f;
        const float D5 = 4.88906e-5f;
        const float D6 = 5.383e-6f;
        var x = Vector256.MinNative(Vector256.Abs(scores), All(8));
        var square = x * x;
        var high = Fma(Fma(square, All(D6), Fma(x, All(D5), All(D4))), square, Fma(x, All(D3), All(D2)));
        var inverse = All(1) / Fma(high, square, Fma(x, All(D1), All(1)));
        var steep = Fma(Fma(x, All(48 * D6), All(40 * D5)), square, Fma(x, All(32 * D4), All(24 * D3)));
        var slope = Fma(steep, square, Fma(x, All(16 * D2), All(8 * D1))) * inverse;
        var power = inverse * inverse;
        power *= power;
        power *= power;
        power *= power;
        var tail = Fma(power, All(0.5f) | (scores & All(-0f)), All(1) & (scores.AsInt32() >> 31).AsSingle());
        return (tail, power * slope);
    }
}
