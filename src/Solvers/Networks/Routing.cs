namespace Surrogate.Solvers;

/// <summary>A step of a route: where to, and how likely.</summary>
internal readonly record struct Hop(int To, double Probability);

/// <summary>
/// A sparse matrix of the probabilities of going from state to state. What a row leaves short of 1 exits. Immutable.
/// </summary>
internal sealed class Routing
{
    /// <summary>A row whose sum is this near 1 has no exit.</summary>
    public const double Rounding = 1e-12;

    private readonly Hop[][] rows;
    private readonly double[] exits;

    /// <summary>Takes rows that name no state twice and sum to at most 1, but for rounding.</summary>
    public Routing(IEnumerable<IEnumerable<Hop>> rows)
    {
        this.rows = [.. rows.Select(row => row.Where(hop => hop.Probability > 0).ToArray())];
        exits = Array.ConvertAll(
            this.rows,
            row => 1 - row.Sum(hop => hop.Probability) is > Rounding and var rest ? rest : 0
        );
    }

    public int Count => rows.Length;

    /// <summary>For each state, the hops that lead to it, each naming where it comes from.</summary>
    public Hop[][] Reversed => field ??= Reverse();

    public Hop[] this[int from] => rows[from];

    public double Exit(int from) => exits[from];

    public Choice ToChoice(int from) => new(rows[from].Select(hop => (hop.To, hop.Probability)));

    /// <summary>The states that a route from one of <paramref name="starts"/> can visit, those included.</summary>
    public bool[] ReachedFrom(IEnumerable<int> starts) => Spread(rows, starts);

    /// <summary>The states from which a route can visit one of <paramref name="ends"/>, those included.</summary>
    public bool[] LeadingTo(IEnumerable<int> ends) => Spread(Reversed, ends);

    /// <summary>
    /// The states reached from <paramref name="starts"/>, each before those that it leads to as far as loops allow.
    /// </summary>
    public int[] Downstream(IEnumerable<int> starts)
    {
        bool[] seen = new bool[Count];
        var finished = new Stack<int>();
        var pending = new Stack<(int State, int Hop)>(starts.Select(state => (state, 0)));
        while (pending.TryPop(out var at))
        {
            if (at.Hop == 0 && seen[at.State])
            {
                continue;
            }

            seen[at.State] = true;
            if (at.Hop == rows[at.State].Length)
            {
                finished.Push(at.State);
                continue;
            }

            pending.Push((at.State, at.Hop + 1));
            pending.Push((rows[at.State][at.Hop].To, 0));
        }

        return [.. finished];
    }

    /// <summary>
    /// A state that is reached from <paramref name="starts"/> and never leads to an exit; null if there is none.
    /// </summary>
    public int? Trap(IEnumerable<int> starts)
    {
        bool[] reached = ReachedFrom(starts);
        bool[] leaves = LeadingTo(Enumerable.Range(0, Count).Where(state => exits[state] > 0));
        return Enumerable
            .Range(0, Count)
            .Cast<int?>()
            .FirstOrDefault(state => reached[state!.Value] && !leaves[state.Value]);
    }

    /// <summary>The same routes with each hop's probability changed. What that frees exits.</summary>
    public Routing With(Func<int, Hop, double> probability) =>
        new(rows.Select((row, from) => row.Select(hop => hop with { Probability = probability(from, hop) })));

    /// <summary>
    /// Each row times a factor, such as a transform's value. A factor above 1 may leave a row a negative exit.
    /// </summary>
    public Routing Discounted(double[] factors)
    {
        var discounted = With((from, hop) => factors[from] * hop.Probability);
        for (int from = 0; from < Count; from++)
        {
            discounted.exits[from] = 1 - factors[from] + factors[from] * exits[from];
        }

        return discounted;
    }

    /// <summary>
    /// For routes with no exit: each state's visits from one visit to <paramref name="home"/> until the next.
    /// </summary>
    public double[] VisitsPerCycle(int home)
    {
        double[] start = new double[Count];
        start[home] = 1;
        var open = With((_, hop) => hop.To == home ? 0 : hop.Probability);
        for (int from = 0; from < Count; from++)
        {
            open.exits[from] = exits[from] + rows[from].Where(hop => hop.To == home).Sum(hop => hop.Probability);
        }

        return new VisitEquations(open, open.ReachedFrom([home])).Visits(start);
    }

    private static bool[] Spread(Hop[][] hops, IEnumerable<int> starts)
    {
        bool[] found = new bool[hops.Length];
        var pending = new Stack<int>(starts);
        while (pending.TryPop(out int state))
        {
            if (!found[state])
            {
                found[state] = true;
                Array.ForEach(hops[state], hop => pending.Push(hop.To));
            }
        }

        return found;
    }

    private Hop[][] Reverse()
    {
        var sources = Array.ConvertAll(rows, _ => new List<Hop>());
        for (int from = 0; from < Count; from++)
        {
            foreach (var (to, probability) in rows[from])
            {
                sources[to].Add(new(from, probability));
            }
        }

        return Array.ConvertAll(sources, list => list.ToArray());
    }
}
