using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

/// <summary>Draws among a few outcomes in proportion to their weights, in blocks.</summary>
internal sealed class VectorChoice(IReadOnlyList<double> weights, ScalarRandom seeder)
{
    private readonly int[] edges = Edges(weights);
    private VectorRandom stream = new(seeder);

    /// <summary>The random whole numbers at which one outcome gives way to the next.</summary>
    public static int[] Edges(IReadOnlyList<double> weights) =>
        [.. ScalarRandom.RunningSums(weights).SkipLast(1).Select(sum => VectorRandom.Threshold(sum / weights.Sum()))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(Span<int> outcomes, int[] edges, ref VectorRandom stream)
    {
        var random = stream;
        foreach (ref var outcome in MemoryMarshal.Cast<int, Vector256<int>>(outcomes))
        {
            var point = random.Whole();
            var index = Vector256.Create(edges.Length);
            foreach (int edge in edges)
            {
                index += Vector256.LessThan(point, Vector256.Create(edge));
            }

            outcome = index;
        }

        stream = random;
    }

    public void Fill(Span<int> outcomes) => Fill(outcomes, edges, ref stream);
}
