using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Inference;

/// <summary>The network's element-wise steps, on spans that are a whole number of vectors long.</summary>
internal static class Activations
{
    public static void Standardise(
        ReadOnlySpan<float> values,
        ReadOnlySpan<float> centres,
        ReadOnlySpan<float> scales,
        Span<float> result
    )
    {
        for (int i = 0; i < values.Length; i += Vector256<float>.Count)
        {
            ((Vector256.Create(values[i..]) - Vector256.Create(centres[i..])) * Vector256.Create(scales[i..])).CopyTo(
                result[i..]
            );
        }
    }

    /// <summary><c>hidden = keep × hidden + silu(sums)</c>.</summary>
    public static void Silu(ReadOnlySpan<float> sums, Span<float> hidden, float keep)
    {
        var from = MemoryMarshal.Cast<float, Vector256<float>>(sums);
        var to = MemoryMarshal.Cast<float, Vector256<float>>(hidden);
        for (int i = 0; i < to.Length; i++)
        {
            // Below -30 the result is nothing, and would be a slow denormal number.
            var x = Vector256.MaxNative(from[i], FusedMath.All(-30));
            var falling = FusedMath.ExpWithin(Vector256.MaxNative(-x, FusedMath.All(-30)));
            to[i] = FusedMath.Fma(to[i], FusedMath.All(keep), x / (Vector256<float>.One + falling));
        }
    }
}
