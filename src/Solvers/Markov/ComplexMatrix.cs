using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// A small square complex matrix, for inner loops where a general library's overhead would outweigh the arithmetic.
/// </summary>
internal sealed class ComplexMatrix(int order)
{
    private readonly Complex[] cells = new Complex[order * order];

    public int Order => order;

    public ref Complex this[int row, int column] => ref cells[row * order + column];

    public static ComplexMatrix From(int order, Func<int, int, Complex> entry)
    {
        var matrix = new ComplexMatrix(order);
        for (int i = 0; i < matrix.cells.Length; i++)
        {
            matrix.cells[i] = entry(i / order, i % order);
        }

        return matrix;
    }

    public static ComplexMatrix Identity(int order) => new ComplexMatrix(order).Affine(0, 1);

    public static ComplexMatrix operator *(ComplexMatrix left, ComplexMatrix right)
    {
        var product = new ComplexMatrix(left.Order);
        for (int i = 0; i < left.Order; i++)
        {
            for (int k = 0; k < left.Order; k++)
            {
                AddScaled(product.Row(i), left[i, k], right.Row(k));
            }
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<Complex> target, Complex factor, ReadOnlySpan<Complex> source)
    {
        if (factor != Complex.Zero)
        {
            for (int i = 0; i < target.Length; i++)
            {
                target[i] += factor * source[i];
            }
        }
    }

    public Span<Complex> Row(int row) => cells.AsSpan(row * order, order);

    /// <summary>
    /// A new matrix: this one times <paramref name="factor"/>, plus <paramref name="shift"/> on the diagonal.
    /// </summary>
    public ComplexMatrix Affine(Complex factor, Complex shift)
    {
        var result = new ComplexMatrix(order).Add(factor, this);
        for (int i = 0; i < order; i++)
        {
            result[i, i] += shift;
        }

        return result;
    }

    /// <summary>Adds in place.</summary>
    public ComplexMatrix Add(Complex factor, ComplexMatrix other)
    {
        AddScaled(cells, factor, other.cells);
        return this;
    }

    /// <summary>The row vector times this matrix.</summary>
    public Complex[] Premultiply(ReadOnlySpan<Complex> row)
    {
        var product = new Complex[order];
        for (int i = 0; i < order; i++)
        {
            AddScaled(product, row[i], Row(i));
        }

        return product;
    }

    /// <summary>The largest sum of sizes in a row.</summary>
    public double Norm()
    {
        double largest = 0;
        for (int i = 0; i < order; i++)
        {
            double sum = 0;
            foreach (var cell in Row(i))
            {
                sum += ComplexMath.Size(cell);
            }

            largest = Math.Max(largest, sum);
        }

        return largest;
    }

    /// <summary>By Gauss-Jordan elimination with row pivoting.</summary>
    public ComplexMatrix Inverse()
    {
        var inverse = Affine(1, 0);
        int[] swapped = new int[order];
        for (int k = 0; k < order; k++)
        {
            int best = k;
            for (int i = k + 1; i < order; i++)
            {
                best = ComplexMath.Size(inverse[i, k]) > ComplexMath.Size(inverse[best, k]) ? i : best;
            }

            swapped[k] = best;
            var reciprocal = 1 / inverse[best, k];
            inverse[best, k] = 1;
            for (int j = 0; j < order; j++)
            {
                (inverse[best, j], inverse[k, j]) = (inverse[k, j], inverse[best, j] * reciprocal);
            }

            for (int i = 0; i < order; i++)
            {
                if (i != k)
                {
                    var factor = -inverse[i, k];
                    inverse[i, k] = 0;
                    AddScaled(inverse.Row(i), factor, inverse.Row(k));
                }
            }
        }

        for (int k = order - 1; k >= 0; k--)
        {
            for (int i = 0; i < order; i++)
            {
                (inverse[i, k], inverse[i, swapped[k]]) = (inverse[i, swapped[k]], inverse[i, k]);
            }
        }

        return inverse;
    }

    /// <summary>The power for an exponent of 1 or more.</summary>
    public ComplexMatrix Power(int exponent)
    {
        if (exponent == 1)
        {
            return this;
        }

        var half = Power(exponent / 2);
        return exponent % 2 == 0 ? half * half : half * half * this;
    }
}
