using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>
/// Fills a row. Each feature is asinh(value / scale): linear within its scale, and logarithmic beyond.
/// </summary>
internal ref struct FeatureWriter(Span<float> row)
{
    private readonly Span<float> row = row;
    private int count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, double scale) => row[count++] = (float)(value * (1 / scale));

    public void Add(bool flag) => row[count++] = flag ? 1 : 0;

    public void Add(Vector256<float> values, float scale)
    {
        (values * (1 / scale)).CopyTo(row[count..]);
        count += Vector256<float>.Count;
    }

    /// <summary>Takes every asinh at once. The row must be full, and a whole number of vectors long.</summary>
    public readonly void Finish()
    {
        if (count != row.Length)
        {
            throw new InvalidOperationException($"{count} features were written to a row of {row.Length}.");
        }

        foreach (ref var values in MemoryMarshal.Cast<float, Vector256<float>>(row))
        {
            values = VectorMath.Asinh(values);
        }
    }
}
