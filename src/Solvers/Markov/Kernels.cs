using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>The vectorised inner loops of the Markov solvers.</summary>
internal static unsafe class Kernels
{
    /// <summary>
    /// For loops that a single solve spends its time in, and that cannot wait for tiered compilation.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    [MethodImpl(Hot)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        int i = 0;
        for (; i <= target.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector
                .MultiplyAddEstimate(new(factor), new Vector<double>(source[i..]), new(target[i..]))
                .CopyTo(target[i..]);
        }

        for (; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    [MethodImpl(Hot)]
    public static void Scale(Span<double> values, double factor)
    {
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(values[i..]) * factor).CopyTo(values[i..]);
        }

        for (; i < values.Length; i++)
        {
            values[i] *= factor;
        }
    }

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var sums = Vector<double>.Zero;
        int i = 0;
        for (; i <= left.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += new Vector<double>(left[i..]) * new Vector<double>(right[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>The sum of absolute values.</summary>
    [MethodImpl(Hot)]
    public static double Mass(ReadOnlySpan<double> values)
    {
        var sums = Vector<double>.Zero;
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += Vector.Abs(new Vector<double>(values[i..]));
        }

        double sum = Vector.Sum(sums);
        for (; i < values.Length; i++)
        {
            sum += Math.Abs(values[i]);
        }

        return sum;
    }

    /// <summary>
    /// Adds to one row the listed <paramref name="rows"/> of a matrix, each times its weight and the scale.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Gather(
        double* target,
        int width,
        double scale,
        double* weights,
        int* rows,
        int count,
        double* matrix
    )
    {
        int column = 0;
        for (; Vector256.IsHardwareAccelerated && column + 4 <= width; column += 4)
        {
            var sum = Vector256<double>.Zero;
            if (width - column is > 4 and <= 8)
            {
                // The last two vectors go in one pass. Where they overlap, both compute the same values.
                var end = Vector256<double>.Zero;
                nint last = width - 4;
                for (nint i = 0; i < count; i++)
                {
                    double* row = matrix + rows[i] * width;
                    var weight = Vector256.Create(weights[i]);
                    sum = Vector256.MultiplyAddEstimate(Vector256.Load(row + column), weight, sum);
                    end = Vector256.MultiplyAddEstimate(Vector256.Load(row + last), weight, end);
                }

                end = Vector256.Load(target + last) + end * scale;
                (Vector256.Load(target + column) + sum * scale).Store(target + column);
                end.Store(target + last);
                return;
            }

            for (int i = 0; i < count; i++)
            {
                sum += Vector256.Load(matrix + rows[i] * width + column) * weights[i];
            }

            (Vector256.Load(target + column) + sum * scale).Store(target + column);
        }

        for (; column + 2 <= width; column += 2)
        {
            var sum = Vector128<double>.Zero;
            for (int i = 0; i < count; i++)
            {
                sum += Vector128.Load(matrix + rows[i] * width + column) * weights[i];
            }

            (Vector128.Load(target + column) + sum * scale).Store(target + column);
        }

        if (column < width)
        {
            double sum = 0;
            for (int i = 0; i < count; i++)
            {
                sum += matrix[rows[i] * width + column] * weights[i];
            }

            target[column] += sum * scale;
        }
    }
}
