using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>
/// Erlang variates of mean 1, in blocks, at a cost that does not grow with the order. Order 0 is the constant 1.
/// An order above <see cref="HighestByProduct"/> need not be whole.
/// </summary>
internal sealed class ErlangVariates(double order, ScalarRandom scalar)
{
    /// <summary>A block's length is a multiple of this.</summary>
    public const int Granule = 2 * VectorRandom.Width;

    public const int HighestByProduct = 3;

    private VectorRandom stream = new(scalar);

    public void Fill(Span<float> block)
    {
        var vectors = MemoryMarshal.Cast<float, Vector256<float>>(block);
        if (order == 0)
        {
            block.Fill(1);
        }
        else if (order <= HighestByProduct)
        {
            FillByProduct(vectors);
        }
        else
        {
            NormalVariates.Fill(vectors, ref stream);
            TurnNormalsToGammas(block);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillByProduct(Span<Vector256<float>> vectors)
    {
        var random = stream;
        int factors = (int)order;
        var scale = Vector256.Create(-1f / factors);
        for (int i = 0; i < vectors.Length; i++)
        {
            var product = Vector256<float>.One;
            for (int factor = 0; factor < factors; factor++)
            {
                product *= random.Uniform();
            }

            vectors[i] = VectorMath.Log(product) * scale;
        }

        stream = random;
    }

    // Marsaglia and Tsang's method. A candidate's chance of rejection is at most 0.75 d y⁴ / (1 - |y|), so over 99%
    // pass with no logarithm, and the rest take the exact test one by one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TurnNormalsToGammas(Span<float> block)
    {
        const int Width = VectorRandom.Width;
        var vectors = MemoryMarshal.Cast<float, Vector256<float>>(block);
        var random = stream;
        double d = order - 1.0 / 3;
        var spread = Vector256.Create((float)(1 / Math.Sqrt(9 * d)));
        var risk = Vector256.Create((float)(0.75 * d));
        var scale = Vector256.Create((float)(d / order));
        for (int i = 0; i < vectors.Length; )
        {
            Vector256<float> y;
            Vector256<float> uniform;
            uint doubtful;
            do
            {
                y = vectors[i] * spread;
                uniform = random.Uniform();
                var root = Vector256<float>.One + y;
                vectors[i++] = scale * root * root * root;
                doubtful = Vector256
                    .LessThanOrEqual(uniform * (Vector256<float>.One - Vector256.Abs(y)), risk * y * y * (y * y))
                    .ExtractMostSignificantBits();
            } while (doubtful == 0 && i < vectors.Length);

            stream = random;
            Settle(block.Slice((i - 1) * Width, Width), doubtful, d, y, uniform);
            random = stream;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Settle(Span<float> candidates, uint doubtful, double d, Vector256<float> y, Vector256<float> uniform)
    {
        for (; doubtful != 0; doubtful &= doubtful - 1)
        {
            int lane = BitOperations.TrailingZeroCount(doubtful);
            if (!ScalarRandom.AcceptsGamma(d, y[lane], uniform[lane]))
            {
                candidates[lane] = (float)(scalar.Erlang(order) / order);
            }
        }
    }
}
