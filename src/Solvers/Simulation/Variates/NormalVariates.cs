using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>Standard normal variates, in blocks of an even number of vectors.</summary>
internal static class NormalVariates
{
    // Box and Muller's pairs. The sine and cosine come from Taylor series of the half angle.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(Span<Vector256<float>> vectors, ref VectorRandom stream)
    {
        var random = stream;
        var one = Vector256<float>.One;
        for (int i = 0; i + 1 < vectors.Length; i += 2)
        {
            var radius = Vector256.Sqrt(VectorMath.Log(random.Uniform()) * -2f);
            var half = (random.Uniform() - Vector256.Create(0.5f)) * MathF.PI;
            var z = half * half;
            var sine = (z * (-1f / 39916800) + Vector256.Create(1f / 362880)) * z - Vector256.Create(1f / 5040);
            sine = half * (((sine * z + Vector256.Create(1f / 120)) * z - Vector256.Create(1f / 6)) * z + one);
            var cosine = (z * (-1f / 3628800) + Vector256.Create(1f / 40320)) * z - Vector256.Create(1f / 720);
            cosine = ((cosine * z + Vector256.Create(1f / 24)) * z - Vector256.Create(0.5f)) * z + one;
            vectors[i] = radius * (sine + sine) * cosine;
            vectors[i + 1] = radius * (cosine - sine) * (cosine + sine);
        }

        stream = random;
    }
}
