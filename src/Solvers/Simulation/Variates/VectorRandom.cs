using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>
/// Four xoshiro256++ generators side by side, giving eight draws a step. The width is fixed and nothing is fused, so a
/// CPU without these vectors gets the same draws from the runtime's portable code. Copy it to a local around a loop.
/// </summary>
internal struct VectorRandom(ScalarRandom seeder)
{
    public const int Width = 8;

    private const int WholeRange = int.MaxValue;

    private Vector256<ulong> s0 = Seed(seeder);
    private Vector256<ulong> s1 = Seed(seeder);
    private Vector256<ulong> s2 = Seed(seeder);
    private Vector256<ulong> s3 = Seed(seeder);

    /// <summary>The number that <see cref="Whole"/> stays below with the given probability.</summary>
    public static int Threshold(double probability) =>
        (int)Math.Min(Math.Round(probability * (WholeRange + 1.0)), WholeRange);

    /// <summary>From 0 to 2³¹ - 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<int> Whole()
    {
        var sum = s0 + s3;
        var bits = ((sum << 23) | (sum >>> 41)) + s0;
        var shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = (s3 << 45) | (s3 >>> 19);
        return bits.AsInt32() >>> 1;
    }

    /// <summary>Above 0, up to 1. Near 0 it keeps all 31 bits, which is where a logarithm makes the tail.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> Uniform() =>
        (Vector256.ConvertToSingle(Whole()) + Vector256.Create(0.5f)) * (1f / (1L << 31));

    private static Vector256<ulong> Seed(ScalarRandom seeder) =>
        Vector256.Create(seeder.Bits(), seeder.Bits(), seeder.Bits(), seeder.Bits());
}
