using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

internal readonly record struct Move(int From, int To, double Rate);

/// <summary>
/// One factor of a Kronecker product: sparse rates, stored by destination. A probability vector is read as a matrix
/// with a row per outer state and a column per inner state, and a factor acts on its rows or on its columns.
/// </summary>
internal sealed unsafe class SparseRates
{
    // Both only where the matrix is square and so full that whole rows are quicker than single entries.
    private readonly double[]? dense;
    private readonly int[]? everyRow;

    public SparseRates(int sourceCount, int targetCount, List<Move> moves, bool actsOnColumns = false)
    {
        SourceCount = sourceCount;
        Starts = new int[targetCount + 1];
        Sources = new int[moves.Count];
        Rates = new double[moves.Count];
        foreach (var move in moves)
        {
            Starts[move.To]++;
        }

        for (int to = 0; to < targetCount; to++)
        {
            Starts[to + 1] += Starts[to];
        }

        for (int i = moves.Count - 1; i >= 0; i--)
        {
            int place = --Starts[moves[i].To];
            Sources[place] = moves[i].From;
            Rates[place] = moves[i].Rate;
        }

        if (actsOnColumns && targetCount >= 4 && moves.Count > targetCount * targetCount / 3)
        {
            dense = new double[targetCount * targetCount];
            everyRow = [.. Enumerable.Range(0, targetCount)];
            moves.ForEach(move => dense[move.From * targetCount + move.To] += move.Rate);
        }
    }

    public int SourceCount { get; }

    public int TargetCount => Starts.Length - 1;

    /// <summary>Where each destination's entries begin.</summary>
    public int[] Starts { get; }

    public int[] Sources { get; }

    public double[] Rates { get; }

    /// <summary>Adds the flow between rows of <paramref name="width"/> entries.</summary>
    [MethodImpl(Kernels.Hot)]
    public void FlowRows(ReadOnlySpan<double> source, Span<double> target, int width, double scale)
    {
        int[] starts = Starts;
        fixed (
            double* x = source[..(SourceCount * width)],
                y = target[..(TargetCount * width)],
                rates = Rates
        )
        fixed (int* sources = Sources)
        {
            for (int to = 0; to < starts.Length - 1; to++)
            {
                int first = starts[to];
                int count = starts[to + 1] - first;
                if (count > 0)
                {
                    Kernels.Gather(y + to * width, width, scale, rates + first, sources + first, count, x);
                }
            }
        }
    }

    /// <summary>Adds the flow between the columns of each row. The rates must be square.</summary>
    [MethodImpl(Kernels.Hot)]
    public void FlowColumns(ReadOnlySpan<double> source, Span<double> target, double scale)
    {
        int width = SourceCount;
        int length = target.Length;
        fixed (
            double* x = source[..length],
                y = target,
                matrix = dense
        )
        fixed (int* rows = everyRow)
        {
            if (dense is not null)
            {
                for (int row = 0; row < length; row += width)
                {
                    Kernels.Gather(y + row, width, scale, x + row, rows, width, matrix);
                }

                return;
            }

            for (int to = 0; to < width; to++)
            {
                for (int entry = Starts[to]; entry < Starts[to + 1]; entry++)
                {
                    double rate = scale * Rates[entry];
                    double* from = x + Sources[entry];
                    double* into = y + to;
                    for (int row = 0; row < length; row += width)
                    {
                        into[row] += rate * from[row];
                    }
                }
            }
        }
    }
}

/// <summary>
/// The part of a generator that stays within a block: its moves, and each state's total rate of leaving.
/// </summary>
internal sealed record LocalRates(SparseRates Moves, double[] Leaving);
