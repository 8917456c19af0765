using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>
/// Elementary functions of eight floats, to about seven digits. Unlike the runtime's, they have no special cases, so
/// they inline, compile quickly, and give the same bits on every CPU.
/// </summary>
internal static class VectorMath
{
    private const float Ln2 = 0.693147181f;

    /// <summary>For a normal, positive float: twice the inverse hyperbolic tangent of (m - 1) / (m + 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Log(Vector256<float> x)
    {
        const int RootOfHalf = 0x3F3504F3;
        var exponent = (x.AsInt32() - Vector256.Create(RootOfHalf)) >> 23;
        var mantissa = (x.AsInt32() - (exponent << 23)).AsSingle();
        var s = (mantissa - Vector256<float>.One) / (mantissa + Vector256<float>.One);
        var z = s * s;
        var series =
            ((z * (2f / 7) + Vector256.Create(2f / 5)) * z + Vector256.Create(2f / 3)) * z + Vector256.Create(2f);
        return s * series + Vector256.ConvertToSingle(exponent) * Ln2;
    }

    /// <summary>The argument is clamped to ±80.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Exp(Vector256<float> x)
    {
        // Adding this leaves the nearest whole number in the low bits.
        var rounder = Vector256.Create(12582912f);
        x = Vector256.ClampNative(x, Vector256.Create(-80f), Vector256.Create(80f));
        var whole = x * (1 / Ln2) + rounder;
        var r = x - (whole - rounder) * Ln2;
        var series =
            ((r * (1f / 720) + Vector256.Create(1f / 120)) * r + Vector256.Create(1f / 24)) * r
            + Vector256.Create(1f / 6);
        series = ((series * r + Vector256.Create(0.5f)) * r + Vector256<float>.One) * r + Vector256<float>.One;
        return (series.AsInt32() + (whole.AsInt32() << 23)).AsSingle();
    }

    /// <summary>Linear near 0 and logarithmic beyond, for either sign. The argument is clamped to ±1e15.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Asinh(Vector256<float> x)
    {
        var size = Vector256.MinNative(Vector256.Abs(x), Vector256.Create(1e15f));
        return Log(size + Vector256.Sqrt(size * size + Vector256<float>.One)) | (x & Vector256.Create(-0f));
    }
}
