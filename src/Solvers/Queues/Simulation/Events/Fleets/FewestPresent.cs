namespace Surrogate.Solvers;

/// <summary>Keeps members in order of a count that changes by one at a time. Each step takes constant time.</summary>
internal sealed class FewestPresent(int members)
{
    private readonly int[] order = [.. Enumerable.Range(0, members)];
    private readonly int[] places = [.. Enumerable.Range(0, members)];
    private readonly int[] counts = new int[members];

    // For each count, how many members have no more than that.
    private readonly List<int> upTo = [members];

    public int Least => counts[order[0]];

    /// <summary>One of the members with the least count, each as likely as another.</summary>
    public int Pick(ScalarRandom random) =>
        upTo[Least] is > 1 and var tied ? order[(int)(random.Uniform() * tied)] : order[0];

    public void Set(int member, int count)
    {
        while (counts[member] < count)
        {
            MoveTo(member, --upTo[counts[member]]);
            if (++counts[member] == upTo.Count)
            {
                upTo.Add(order.Length);
            }
        }

        while (counts[member] > count)
        {
            MoveTo(member, upTo[--counts[member]]++);
        }
    }

    private void MoveTo(int member, int place)
    {
        int other = order[place];
        order[places[other] = places[member]] = other;
        order[places[member] = place] = member;
    }
}
