using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// A weight for each state of a queue whose servers change. The row is the number still in service beyond the present
/// servers, and the column is the number of all others present. Only the columns that hold weight are worked on.
/// </summary>
internal sealed class StateGrid
{
    private const double Negligible = 1e-18;

    // Column c is at index c + 1, so that its neighbours can always be read.
    private readonly List<double[]> rows = [];
    private int width = 64;

    public int Rows { get; private set; }

    public int Low { get; private set; } = int.MaxValue;

    public int High { get; private set; } = -1;

    public bool IsEmpty => High < Low;

    public double Cells => IsEmpty ? 0 : Rows * (High - Low + 1.0);

    public double this[int row, int column] =>
        row < Rows && column >= Low && column <= High ? rows[row][column + 1] : 0;

    public void Add(int row, int column, double weight)
    {
        Cover(row + 1, column, column);
        rows[row][column + 1] += weight;
    }

    public double Sum(Func<int, int, double> value) =>
        Entries().Sum(entry => entry.Weight * value(entry.Row, entry.Column));

    public IEnumerable<(int Row, int Column, double Weight)> Entries()
    {
        for (int row = 0; row < Rows; row++)
        {
            for (int column = Low; column <= High; column++)
            {
                if (rows[row][column + 1] is > 0 and var weight)
                {
                    yield return (row, column, weight);
                }
            }
        }
    }

    public void Clear()
    {
        for (int row = 0; row < Rows && !IsEmpty; row++)
        {
            rows[row].AsSpan(Low + 1, High - Low + 1).Clear();
        }

        Rows = 0;
        Low = int.MaxValue;
        High = -1;
    }

    /// <summary>Adds another grid's columns from <paramref name="first"/> on, each times a factor.</summary>
    /// <param name="other">What to add.</param>
    /// <param name="factor">For all columns.</param>
    /// <param name="byColumn">Further factors, laid out as a row is; null for none.</param>
    /// <param name="first">The first column.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(StateGrid other, double factor, double[]? byColumn = null, int first = 0)
    {
        int low = Math.Max(first, other.Low);
        if (other.High < low)
        {
            return;
        }

        Cover(other.Rows, low, other.High);
        for (int row = 0; row < other.Rows; row++)
        {
            double[] from = other.rows[row];
            double[] to = rows[row];
            int i = low + 1;
            for (; i + Vector<double>.Count <= other.High + 2; i += Vector<double>.Count)
            {
                var added = new Vector<double>(from, i) * factor;
                (
                    new Vector<double>(to, i) + (byColumn is null ? added : added * new Vector<double>(byColumn, i))
                ).CopyTo(to, i);
            }

            for (; i <= other.High + 1; i++)
            {
                to[i] += from[i] * factor * (byColumn?[i] ?? 1);
            }
        }
    }

    /// <summary>
    /// Becomes <paramref name="from"/> after one jump of the uniformised chain. No weight goes below column <paramref
    /// name="first"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Jump(StateGrid from, JumpRates rates, int first)
    {
        Clear();
        if (from.IsEmpty)
        {
            return;
        }

        int low = Math.Max(first, from.Low - 1);
        int high = from.High + 1;
        Cover(from.Rows, low, high);
        from.Reserve(width);
        for (int row = 0; row < Rows; row++)
        {
            double[] source = from.rows[row];
            double[] above = row + 1 < Rows ? from.rows[row + 1] : source;
            double[] target = rows[row];
            double[] up = rates.Up;
            double[] down = row == 0 ? rates.Down : rates.Leave;
            double kept = 1 - rates.Own - rates.Shrink(row);
            double gained = row + 1 < Rows ? rates.Shrink(row + 1) : 0;
            int i = low + 1;
            for (; i + Vector<double>.Count <= high + 2; i += Vector<double>.Count)
            {
                (
                    (new Vector<double>(kept) - new Vector<double>(up, i) - new Vector<double>(down, i))
                        * new Vector<double>(source, i)
                    + new Vector<double>(up, i - 1) * new Vector<double>(source, i - 1)
                    + new Vector<double>(down, i + 1) * new Vector<double>(source, i + 1)
                    + new Vector<double>(above, i) * gained
                ).CopyTo(target, i);
            }

            for (; i <= high + 1; i++)
            {
                target[i] =
                    (kept - up[i] - down[i]) * source[i]
                    + up[i - 1] * source[i - 1]
                    + down[i + 1] * source[i + 1]
                    + above[i] * gained;
            }
        }
    }

    /// <summary>Drops the outer rows and columns that hold next to nothing.</summary>
    public void Trim()
    {
        while (Rows > 1 && !IsEmpty && IsNegligible(rows[Rows - 1].AsSpan(Low + 1, High - Low + 1)))
        {
            Rows--;
        }

        while (!IsEmpty && IsNegligible(High))
        {
            High--;
        }

        while (!IsEmpty && IsNegligible(Low))
        {
            Low++;
        }

        if (IsEmpty)
        {
            Clear();
        }
    }

    // These two also clear what they find negligible.
    private static bool IsNegligible(Span<double> weights)
    {
        foreach (double weight in weights)
        {
            if (weight > Negligible)
            {
                return false;
            }
        }

        weights.Clear();
        return true;
    }

    private bool IsNegligible(int column)
    {
        for (int row = 0; row < Rows; row++)
        {
            if (rows[row][column + 1] > Negligible)
            {
                return false;
            }
        }

        for (int row = 0; row < Rows; row++)
        {
            rows[row][column + 1] = 0;
        }

        return true;
    }

    private void Cover(int count, int low, int high)
    {
        Reserve(high + 3 > width ? 2 * high + 3 : width);
        while (rows.Count < count)
        {
            rows.Add(new double[width]);
        }

        Rows = Math.Max(Rows, count);
        Low = Math.Min(Low, low);
        High = Math.Max(High, high);
    }

    private void Reserve(int length)
    {
        for (int row = 0; length > width && row < rows.Count; row++)
        {
            double[] wider = rows[row];
            Array.Resize(ref wider, length);
            rows[row] = wider;
        }

        width = Math.Max(width, length);
    }
}

/// <summary>The probabilities of one jump, by column and laid out as a <see cref="StateGrid"/>'s row is.</summary>
/// <param name="Up">An arrival joins.</param>
/// <param name="Leave">One of those waiting leaves.</param>
/// <param name="Down">The same, or a service ends while none is beyond the servers.</param>
/// <param name="Service">One given service ends.</param>
/// <param name="Servers">How many there are.</param>
/// <param name="Own">The request that is being followed leaves.</param>
internal sealed record JumpRates(double[] Up, double[] Leave, double[] Down, double Service, int Servers, double Own)
{
    /// <summary>A service ends in this row, and its server goes away.</summary>
    public double Shrink(int row) => row == 0 ? 0 : (Servers + row) * Service;
}
