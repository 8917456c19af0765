using System.Runtime.CompilerServices;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>
/// The inverse of a symmetric, positive definite matrix, held as the inverse of its Cholesky factor. Every step is a
/// vectorised product of two rows, which Math.NET's managed factorisation is not.
/// </summary>
internal sealed class InverseMatrix
{
    // A pivot that rounding has taken below this share of its diagonal is raised to it.
    private const double LeastPivot = 1e-13;

    // Column i of the factor's inverse, from its diagonal down.
    private readonly double[][] columns;

    /// <param name="lower">Each row up to its diagonal. It is overwritten.</param>
    /// <param name="cancellation">Stops the work.</param>
    public InverseMatrix(double[][] lower, CancellationToken cancellation)
    {
        for (int i = 0; i < lower.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Factorise(lower, i);
        }

        columns = new double[lower.Length][];
        for (int i = 0; i < lower.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            columns[i] = SolveColumn(lower, i);
        }
    }

    /// <summary>An entry at or below the diagonal.</summary>
    public double this[int row, int column] => Kernels.Dot(columns[row], columns[column].AsSpan(row - column));

    public double[] Times(double[] vector)
    {
        double[] half = new double[vector.Length];
        for (int i = 0; i < vector.Length; i++)
        {
            Kernels.AddScaled(half.AsSpan(i), vector[i], columns[i]);
        }

        return [.. columns.Select((column, i) => Kernels.Dot(column, half.AsSpan(i)))];
    }

    [MethodImpl(Kernels.Hot)]
    private static void Factorise(double[][] lower, int i)
    {
        double[] row = lower[i];
        for (int j = 0; j < i; j++)
        {
            row[j] = (row[j] - Kernels.Dot(row.AsSpan(0, j), lower[j])) / lower[j][j];
        }

        row[i] = Math.Sqrt(Math.Max(row[i] - Kernels.Dot(row.AsSpan(0, i), row), LeastPivot * row[i]));
    }

    [MethodImpl(Kernels.Hot)]
    private static double[] SolveColumn(double[][] lower, int i)
    {
        double[] column = new double[lower.Length - i];
        column[0] = 1 / lower[i][i];
        for (int j = i + 1; j < lower.Length; j++)
        {
            column[j - i] = -Kernels.Dot(column.AsSpan(0, j - i), lower[j].AsSpan(i)) / lower[j][j];
        }

        return column;
    }
}
