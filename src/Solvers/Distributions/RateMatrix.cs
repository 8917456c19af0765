using MathNet.Numerics.LinearAlgebra;
using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>Small dense matrices of transition rates.</summary>
internal static class RateMatrix
{
    /// <summary>How far a sum may miss, relative to its terms, and still count as rounding in a typed matrix.</summary>
    public const double SumTolerance = 1e-6;

    public static Matrix<double> FromRows(
        string field,
        IReadOnlyList<IReadOnlyList<double>> rows,
        bool negativeDiagonal
    )
    {
        ArgumentNullException.ThrowIfNull(rows);
        int order = rows.Count;
        if (order is 0 or > Limits.Phases)
        {
            throw new InputException(
                field,
                $"it has {order} rows; a matrix must have from 1 to {Limits.Phases} phases"
            );
        }

        var matrix = Matrix<double>.Build.Dense(order, order);
        for (int i = 0; i < order; i++)
        {
            if (rows[i].Count != order)
            {
                throw new InputException(
                    $"{field}.{i}",
                    $"the row has {rows[i].Count} entries; a matrix of {order} rows needs {order}"
                );
            }

            for (int j = 0; j < order; j++)
            {
                double rate = matrix[i, j] = rows[i][j];
                bool leaving = negativeDiagonal && i == j;
                if (
                    leaving
                        ? rate is not (<= -1 / Limits.Magnitude and >= -Limits.Magnitude)
                        : rate is not (>= 0 and <= Limits.Magnitude)
                )
                {
                    string rule = leaving
                        ? "a diagonal entry must be negative, from -1e30 to -1e-30"
                        : "a rate must be from 0 to 1e30";
                    throw new InputException($"{field}.{i}.{j}", $"{Show(rate)} is not allowed; {rule}");
                }
            }
        }

        return matrix;
    }

    /// <summary>For each phase, whether some path leads from it to a goal.</summary>
    public static bool[] CanReach(Matrix<double> rates, Func<int, bool> isGoal)
    {
        bool[] reaches = [.. Enumerable.Range(0, rates.RowCount).Select(isGoal)];
        var pending = new Stack<int>(Enumerable.Range(0, rates.RowCount).Where(isGoal));
        while (pending.TryPop(out int to))
        {
            for (int from = 0; from < reaches.Length; from++)
            {
                if (!reaches[from] && rates[from, to] > 0)
                {
                    reaches[from] = true;
                    pending.Push(from);
                }
            }
        }

        return reaches;
    }

    /// <summary>
    /// The steady state of an irreducible generator, by Grassmann, Taksar and Heyman's elimination. It never subtracts
    /// and ignores the diagonal, so small probabilities keep their digits.
    /// </summary>
    public static Vector<double> Stationary(Matrix<double> generator)
    {
        double[][] q = generator.ToRowArrays();
        for (int last = q.Length - 1; last > 0; last--)
        {
            double leaving = q[last].Take(last).Sum();
            for (int i = 0; i < last; i++)
            {
                double through = q[i][last] /= leaving;
                for (int j = 0; through > 0 && j < last; j++)
                {
                    q[i][j] += through * q[last][j];
                }
            }
        }

        var weights = Vector<double>.Build.Dense(q.Length);
        weights[0] = 1;
        for (int j = 1; j < q.Length; j++)
        {
            for (int i = 0; i < j; i++)
            {
                weights[j] += weights[i] * q[i][j];
            }
        }

        return weights / weights.Sum();
    }

    /// <summary><c>exp(rates × time)</c>, by uniformisation over a short step and then squaring.</summary>
    public static Matrix<double> Exponential(Matrix<double> rates, double time)
    {
        double fastest = -rates.Diagonal().Minimum();
        int squarings = Math.Max(0, Math.ILogB(fastest * time) + 2);
        double step = Math.ScaleB(time, -squarings);
        var identity = Matrix<double>.Build.DenseIdentity(rates.RowCount);
        var jump = (rates + fastest * identity) * step;
        var sum = identity;
        for (int term = 14; term > 0; term--)
        {
            sum = identity + jump * sum / term;
        }

        sum *= Math.Exp(-fastest * step);
        for (int i = 0; i < squarings; i++)
        {
            sum *= sum;
        }

        return sum;
    }
}
