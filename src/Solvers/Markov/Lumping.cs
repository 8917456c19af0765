using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Merges a block chain's states within each level, keeping the inner state and, if asked, the block and the outer
/// state. Keeping everything gives the chain itself, in the form that the direct solver needs.
/// </summary>
internal sealed class Lumping
{
    private readonly BlockChain chain;
    private readonly bool keepsBlock;
    private readonly bool keepsOuter;
    private readonly int[] levelOffsets;

    public Lumping(BlockChain chain, bool keepsBlock, bool keepsOuter)
    {
        this.chain = chain;
        this.keepsBlock = keepsBlock;
        this.keepsOuter = keepsOuter;
        levelOffsets = new int[chain.Levels + 1];
        for (int l = 0; l < chain.Levels; l++)
        {
            int first = chain.FirstBlock(l);
            int blocks = keepsBlock ? chain.FirstBlock(l + 1) - first : 1;
            levelOffsets[l + 1] = levelOffsets[l] + blocks * LumpsOf(first);
        }
    }

    public int Count => levelOffsets[^1];

    public int SizeOf(int level) =>
        level < 0 || level >= chain.Levels ? 0 : levelOffsets[level + 1] - levelOffsets[level];

    /// <summary>Each lump's sum.</summary>
    [MethodImpl(Kernels.Hot)]
    public double[] Restrict(double[] fine)
    {
        double[] coarse = new double[Count];
        for (int l = 0; l < chain.Levels; l++)
        {
            for (int block = chain.FirstBlock(l); block < chain.FirstBlock(l + 1); block++)
            {
                Span<double> part = chain.Part(fine, block);
                Span<double> lumps = coarse.AsSpan(levelOffsets[l] + Place(l, block), LumpsOf(block));
                for (int row = 0; row < part.Length; row += lumps.Length)
                {
                    for (int i = 0; i < lumps.Length; i++)
                    {
                        lumps[i] += part[row + i];
                    }
                }
            }
        }

        return coarse;
    }

    /// <summary>
    /// Sets each fine value to <paramref name="keep"/> times itself, plus its weight times its lump's value.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void Spread(double[] coarse, double[] weights, double[] fine, double keep)
    {
        for (int l = 0; l < chain.Levels; l++)
        {
            for (int block = chain.FirstBlock(l); block < chain.FirstBlock(l + 1); block++)
            {
                Span<double> part = chain.Part(fine, block);
                Span<double> shares = chain.Part(weights, block);
                var lumps = coarse.AsSpan(levelOffsets[l] + Place(l, block), LumpsOf(block));
                for (int row = 0; row < part.Length; row += lumps.Length)
                {
                    for (int i = 0; i < lumps.Length; i++)
                    {
                        part[row + i] = keep * part[row + i] + shares[row + i] * lumps[i];
                    }
                }
            }
        }
    }

    /// <summary>The chain of lumps, where each state has the given share of its lump.</summary>
    public Level[] Levels(double[] weights, Work work)
    {
        var levels = new Level[chain.Levels];
        Move[] down = [];
        for (int l = 0; l < levels.Length; l++)
        {
            int size = SizeOf(l);
            work.Spend(CostModel.Elimination(1, size * (size / 2.0), 0) + 4 * chain.PassSeconds / levels.Length);
            DenseMatrix local = new(size, size);
            DenseMatrix fromBelow = new(SizeOf(l - 1), size);
            DenseMatrix fromAbove = new(SizeOf(l + 1), size);
            for (int block = chain.FirstBlock(l); block < chain.FirstBlock(l + 1); block++)
            {
                int place = Place(l, block);
                Add(local, place, place, chain.Part(weights, block), new(block, null, chain[block].Inner.Moves));
                if (keepsOuter)
                {
                    Add(local, place, place, chain.Part(weights, block), new(block, chain[block].Outer.Moves, null));
                }

                foreach (var link in chain.LinksInto(block))
                {
                    var (rates, level) = link.Source < block ? (fromBelow, l - 1) : (fromAbove, l + 1);
                    Add(rates, Place(level, link.Source), place, chain.Part(weights, link.Source), link);
                }
            }

            levels[l] = new(size, local.ToMoves(), [], down);
            down = fromAbove.ToMoves();
            if (l > 0)
            {
                levels[l - 1] = levels[l - 1] with { Up = fromBelow.ToMoves() };
            }
        }

        return levels;
    }

    private int LumpsOf(int block) => keepsOuter ? chain[block].Size : chain.Width;

    private int Place(int level, int block) => keepsBlock ? (block - chain.FirstBlock(level)) * LumpsOf(block) : 0;

    [MethodImpl(Kernels.Hot)]
    private void Add(DenseMatrix rates, int from, int to, ReadOnlySpan<double> weights, Link link)
    {
        int width = chain.Width;
        int rows = link.Outer?.TargetCount ?? weights.Length / width;
        Span<double> merged = keepsOuter ? [] : stackalloc double[width];
        for (int m = 0; m < rows; m++)
        {
            for (int entry = link.Outer?.Starts[m] ?? 0; entry < (link.Outer?.Starts[m + 1] ?? 1); entry++)
            {
                int source = (link.Outer?.Sources[entry] ?? m) * width;
                double rate = link.Factor * (link.Outer?.Rates[entry] ?? 1);
                if (keepsOuter)
                {
                    AddInner(rates, from + source, to + m * width, weights.Slice(source, width), rate, link.Inner);
                    continue;
                }

                for (int a = 0; a < merged.Length; a++)
                {
                    merged[a] += rate * weights[source + a];
                }
            }
        }

        AddInner(rates, from, to, merged, 1, link.Inner);
    }

    [MethodImpl(Kernels.Hot)]
    private static void AddInner(
        DenseMatrix rates,
        int from,
        int to,
        ReadOnlySpan<double> weights,
        double rate,
        SparseRates? inner
    )
    {
        for (int a = 0; a < weights.Length; a++)
        {
            for (int entry = inner?.Starts[a] ?? 0; entry < (inner?.Starts[a + 1] ?? 1); entry++)
            {
                int source = inner?.Sources[entry] ?? a;
                rates[from + source][to + a] += weights[source] * rate * (inner?.Rates[entry] ?? 1);
            }
        }
    }
}
