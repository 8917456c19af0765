using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Surrogate.Solvers;

/// <summary>
/// A way into a block: <c>Factor × Outer ⊗ Inner</c> from block <paramref name="Source"/>, where null is the identity.
/// </summary>
internal readonly record struct Link(int Source, SparseRates? Outer, SparseRates? Inner, double Factor = 1);

/// <summary>States (outer, inner) that move among themselves by the Kronecker sum of two factors.</summary>
internal readonly record struct Block(int Offset, int FirstLink, LocalRates Outer, LocalRates Inner)
{
    public int Size => Outer.Leaving.Length * Inner.Leaving.Length;
}

/// <summary>
/// A generator that is never formed: blocks of Kronecker products, in levels, with links only between neighbouring
/// levels. The blocks of one level are therefore independent, and threads may share them without changing the answer.
/// </summary>
internal sealed unsafe class BlockChain(int width)
{
    private readonly List<Block> blocks = [];
    private readonly List<Link> links = [];
    private readonly List<int> levelStarts = [0];
    private double operations;

    /// <summary>The number of inner states.</summary>
    public int Width => width;

    public int States { get; private set; }

    public int BlockCount => blocks.Count;

    public int Levels => levelStarts.Count - 1;

    /// <summary>The time of one product with the generator.</summary>
    public double PassSeconds => CostModel.Pass(blocks.Count + links.Count, operations);

    public Block this[int block] => blocks[block];

    public int FirstBlock(int level) => levelStarts[level];

    public Range StatesOfLevel(int level) =>
        blocks[levelStarts[level]].Offset..(level + 1 < Levels ? blocks[levelStarts[level + 1]].Offset : States);

    public Span<double> Part(double[] vector, int block) => vector.AsSpan(blocks[block].Offset, blocks[block].Size);

    public ReadOnlySpan<Link> LinksInto(int block) =>
        CollectionsMarshal.AsSpan(links)[
            blocks[block].FirstLink..(block + 1 < blocks.Count ? blocks[block + 1].FirstLink : links.Count)
        ];

    public void AddBlock(LocalRates outer, LocalRates inner)
    {
        blocks.Add(new(States, links.Count, outer, inner));
        States = checked(States + blocks[^1].Size);
        operations +=
            2 * blocks[^1].Size
            + CostModel.RowFlow(outer.Moves.Rates.Length, outer.Leaving.Length, width)
            + (double)inner.Moves.Rates.Length * outer.Leaving.Length;
    }

    /// <summary>Adds a way into the latest block.</summary>
    public void AddLink(Link link)
    {
        if (link.Factor > 0)
        {
            int rows = blocks[^1].Outer.Leaving.Length;
            links.Add(link);
            operations +=
                (link.Outer is null ? 0 : CostModel.RowFlow(link.Outer.Rates.Length, rows, width))
                + (double)(link.Inner?.Rates.Length ?? 0) * rows;
        }
    }

    public void EndLevel() => levelStarts.Add(blocks.Count);

    /// <summary>
    /// Adds a block's inflow from other blocks, with one scale for the level below and one for the level above.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void AddInflow(int block, double[] x, Span<double> target, double fromBelow, double fromAbove)
    {
        foreach (ref readonly var link in LinksInto(block))
        {
            double scale = link.Factor * (link.Source < block ? fromBelow : fromAbove);
            var source = Part(x, link.Source);
            if (link.Outer is null)
            {
                link.Inner!.FlowColumns(source, target, scale);
            }
            else if (link.Inner is null)
            {
                link.Outer.FlowRows(source, target, width, scale);
            }
            else
            {
                double[] rented = ArrayPool<double>.Shared.Rent(source.Length);
                var halfway = rented.AsSpan(0, source.Length);
                halfway.Clear();
                link.Inner.FlowColumns(source, halfway, scale);
                link.Outer.FlowRows(halfway, target, width, 1);
                ArrayPool<double>.Shared.Return(rented);
            }
        }
    }

    /// <summary>
    /// Sets <paramref name="target"/> to <c>keep × x + scale × x Q</c>, counting only the block's own states.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void SetLocalFlow(int block, double[] x, Span<double> target, double keep, double scale)
    {
        var (_, _, outer, inner) = blocks[block];
        var own = Part(x, block);
        double[] innerLeaving = inner.Leaving;
        int state = 0;
        foreach (double leaving in outer.Leaving)
        {
            for (int a = 0; a < innerLeaving.Length; a++, state++)
            {
                target[state] = own[state] * (keep - scale * (leaving + innerLeaving[a]));
            }
        }

        if (outer.Moves.Rates.Length > 0)
        {
            outer.Moves.FlowRows(own, target, width, scale);
        }

        if (inner.Moves.Rates.Length > 0)
        {
            inner.Moves.FlowColumns(own, target, scale);
        }
    }

    /// <summary>
    /// One Gauss-Seidel pass over a block, given its <paramref name="inflow"/> from the others, which it overwrites.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void Relax(int block, double[] x, Span<double> inflow)
    {
        var (_, _, outer, inner) = blocks[block];
        int columns = width;
        fixed (
            double* own = Part(x, block),
                sums = inflow,
                outerRates = outer.Moves.Rates,
                innerRates = inner.Moves.Rates
        )
        fixed (double* innerLeaving = inner.Leaving)
        fixed (
            int* outerStarts = outer.Moves.Starts,
                outerSources = outer.Moves.Sources
        )
        fixed (
            int* innerStarts = inner.Moves.Starts,
                innerSources = inner.Moves.Sources
        )
        {
            for (int m = 0; m < outer.Leaving.Length; m++)
            {
                double* row = own + m * columns;
                double* sum = sums + m * columns;
                int first = outerStarts[m];
                Kernels.Gather(
                    sum,
                    columns,
                    1,
                    outerRates + first,
                    outerSources + first,
                    outerStarts[m + 1] - first,
                    own
                );
                double leaving = outer.Leaving[m];
                for (int a = 0; a < columns; a++)
                {
                    double total = sum[a];
                    double stay = 1 / (leaving + innerLeaving[a]);
                    for (int entry = innerStarts[a]; entry < innerStarts[a + 1]; entry++)
                    {
                        total += innerRates[entry] * row[innerSources[entry]];
                    }

                    row[a] = total * stay;
                }
            }
        }
    }
}
