namespace Surrogate.Solvers;

/// <summary>
/// Numbers the ways to share a total among some parts: busy servers among phases, or waiting requests among classes.
/// Moving one to a later part raises the rank, so an ascending sweep follows an Erlang's phases.
/// </summary>
internal sealed class Compositions
{
    // below[d][t] is the number of ways to put fewer than t into d parts.
    private readonly int[][] below;

    public Compositions(int parts, int largestTotal)
    {
        below = new int[parts][];
        for (int d = 1; d < parts; d++)
        {
            below[d] = new int[largestTotal + 2];
            for (int t = 1; t <= largestTotal + 1; t++)
            {
                below[d][t] = checked(below[d][t - 1] + (d == 1 ? 1 : below[d - 1][t]));
            }
        }
    }

    /// <summary>The number of ways, for sizes that may be far too large to build.</summary>
    public static double Count(double parts, double total)
    {
        double few = Math.Min(parts - 1, total);
        double many = Math.Max(parts - 1, total);
        double count = 1;
        for (int i = 1; i <= few && double.IsFinite(count); i++)
        {
            count = count * (many + i) / i;
        }

        return total < 0 ? 0 : count;
    }

    public int Count(int total) => below.Length == 1 ? 1 : below[^1][total + 1];

    /// <summary>The place among those of the same total.</summary>
    public int Rank(ReadOnlySpan<int> counts)
    {
        int rank = 0;
        int later = 0;
        for (int d = 1; d < counts.Length; d++)
        {
            later += counts[^d];
            rank += below[d][later];
        }

        return rank;
    }

    /// <summary>The rank after adding <paramref name="change"/> to one part.</summary>
    public int Rank(Span<int> counts, int part, int change)
    {
        counts[part] += change;
        int rank = Rank(counts);
        counts[part] -= change;
        return rank;
    }

    /// <summary>Every way in rank order, in one array that is reused.</summary>
    public IEnumerable<int[]> All(int total)
    {
        int[] counts = new int[below.Length];
        counts[0] = total;
        while (true)
        {
            yield return counts;
            int part = counts.AsSpan(0, counts.Length - 1).LastIndexOfAnyExcept(0);
            int last = counts[^1];
            if (part < 0)
            {
                yield break;
            }

            counts[^1] = 0;
            counts[part]--;
            counts[part + 1] = last + 1;
        }
    }
}
