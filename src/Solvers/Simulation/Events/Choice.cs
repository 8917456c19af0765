using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// A draw among outcomes, such as a routing row's, in constant time by Walker's alias method. Immutable.
/// </summary>
internal sealed class Choice
{
    /// <summary>The outcome that takes what the probabilities leave short of 1.</summary>
    public const int None = -1;

    private const double Rounding = 1e-12;

    private readonly Column[] columns;

    public Choice(IEnumerable<(int Outcome, double Probability)> outcomes)
    {
        var all = outcomes.Where(one => one.Probability > 0).ToList();
        double total = all.Sum(one => one.Probability);
        if (total < 1 - Rounding)
        {
            all.Add((None, 1 - total));
            total = 1;
        }

        double[] heights = [.. all.Select(one => one.Probability * all.Count / total)];
        columns = [.. all.Select(one => new Column(ulong.MaxValue, one.Outcome, one.Outcome))];
        var low = new Stack<int>(Enumerable.Range(0, all.Count).Where(i => heights[i] < 1));
        var high = new Stack<int>(Enumerable.Range(0, all.Count).Where(i => heights[i] >= 1));
        while (low.TryPop(out int filled) && high.TryPop(out int giver))
        {
            columns[filled] = new((ulong)Math.ScaleB(heights[filled], 64), all[filled].Outcome, all[giver].Outcome);
            heights[giver] -= 1 - heights[filled];
            (heights[giver] < 1 ? low : high).Push(giver);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Draw(ScalarRandom random)
    {
        if (columns.Length == 1)
        {
            return columns[0].Own;
        }

        ref readonly var column = ref columns[(int)Math.BigMul(random.Bits(), (ulong)columns.Length, out ulong within)];
        return within < column.Height ? column.Own : column.Alias;
    }

    private readonly record struct Column(ulong Height, int Own, int Alias);
}
