using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Numbers vectors of counts, one count for each chain, so that a vector comes after all that lie below it.
/// </summary>
internal abstract class CountGrid(int size, int chains)
{
    public int Size => size;

    public int Chains => chains;

    /// <summary>For each vector, a place for each chain: that of the vector with one fewer of it, or -1.</summary>
    public int[] Below { get; } = new int[size * chains];

    /// <summary>Each vector's sum.</summary>
    public int[] Totals { get; } = new int[size];

    /// <summary>The table of a network with no nodes.</summary>
    public ExtendedDouble[] Unit()
    {
        var table = new ExtendedDouble[size];
        table[0] = 1;
        return table;
    }
}

/// <summary>Every vector whose sum is at most some degree: the powers of a truncated series.</summary>
internal sealed class PowerGrid : CountGrid
{
    public PowerGrid(int chains, int degree)
        : base((int)Compositions.Count(chains + 1, degree), chains)
    {
        var ranks = new Compositions(chains, degree);
        Powers = new (int, int)[Size][];
        for (int total = 0, place = 0, lower = 0; total <= degree; total++)
        {
            int first = place;
            foreach (int[] counts in ranks.All(total))
            {
                Totals[place] = total;
                Powers[place] = [.. counts.Index().Where(each => each.Item > 0)];
                for (int r = 0; r < chains; r++)
                {
                    Below[place * chains + r] = counts[r] == 0 ? -1 : lower + ranks.Rank(counts, r, -1);
                }

                place++;
            }

            lower = first;
        }
    }

    /// <summary>Each vector's counts that are not 0.</summary>
    public (int Chain, int Count)[][] Powers { get; }
}

/// <summary>
/// Every population up to a network's own. Places add and subtract as the vectors do, and the first chain's stride is
/// 1.
/// </summary>
internal sealed class PopulationGrid : CountGrid
{
    private readonly int[] population;
    private readonly int[] strides;

    public PopulationGrid(int[] population)
        : base(population.Aggregate(1, (size, count) => size * (count + 1)), population.Length)
    {
        this.population = population;
        strides = new int[Chains];
        for (int r = 0; r < Chains; r++)
        {
            strides[r] = r == 0 ? 1 : strides[r - 1] * (population[r - 1] + 1);
        }

        Fill();
    }

    /// <summary>How many pairs of vectors have a sum within the grid: the terms of one convolution.</summary>
    public static double Pairs(int[] population) =>
        population.Aggregate(1.0, (pairs, count) => pairs * (count + 1) * (count + 2.0) / 2);

    public int Stride(int chain) => strides[chain];

    public int Count(int place, int chain) => place / strides[chain] % (population[chain] + 1);

    public int PlaceOf(int[] counts)
    {
        int place = 0;
        for (int r = 0; r < counts.Length; r++)
        {
            place += counts[r] * strides[r];
        }

        return place;
    }

    /// <summary>
    /// Lists the vectors at or below <paramref name="top"/> that have none of the first chain. Each starts a row.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void RowsUpTo(int top, List<int> rows)
    {
        rows.Clear();
        rows.Add(0);
        for (int r = 1; r < Chains; r++)
        {
            for (int i = 0, added = rows.Count * Count(top, r); i < added; i++)
            {
                rows.Add(rows[i] + strides[r]);
            }
        }
    }

    /// <summary>
    /// One entry of the convolution of two tables. <paramref name="rows"/> is left as <see cref="RowsUpTo"/> leaves it.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public ExtendedDouble Join(ExtendedDouble[] left, ExtendedDouble[] right, int top, List<int> rows)
    {
        RowsUpTo(top, rows);
        ExtendedDouble sum = default;
        int length = Count(top, 0) + 1;
        foreach (int row in rows)
        {
            for (int k = row; k < row + length; k++)
            {
                sum += left[k] * right[top - k];
            }
        }

        return sum;
    }

    [MethodImpl(Kernels.Hot)]
    private void Fill()
    {
        int[] counts = new int[Chains];
        for (int place = 0; place < Size; place++)
        {
            for (int r = 0; r < counts.Length; r++)
            {
                Below[place * counts.Length + r] = counts[r] == 0 ? -1 : place - strides[r];
                Totals[place] += counts[r];
            }

            for (int r = 0; r < counts.Length && ++counts[r] > population[r]; r++)
            {
                counts[r] = 0;
            }
        }
    }
}
