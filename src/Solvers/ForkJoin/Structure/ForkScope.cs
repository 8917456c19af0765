namespace Surrogate.Solvers;

/// <summary>Places of a scope that reach each other, or a lone one.</summary>
/// <param name="Members">The places.</param>
/// <param name="Loop">The hops between them, by their positions here; null where there is none.</param>
internal sealed record ScopeStage(int[] Members, Routing? Loop);

/// <summary>
/// The nodes and inner forks that one fork's fragments can reach, or at the top level whole jobs. Each has a place of
/// its own here, since a shared node routes differently in each scope.
/// </summary>
internal sealed class ForkScope
{
    private readonly VisitEquations equations;
    private readonly (int Stage, int Position)[] staging;

    /// <param name="system">The network.</param>
    /// <param name="index">A fork's, or after the last fork, the top level's.</param>
    /// <param name="isUsed">Which of its branches to keep.</param>
    public ForkScope(ForkJoinSystem system, int index, Func<int, bool> isUsed)
    {
        var rows = system.RowsOf(index);
        List<int> elements = [];
        int Place(int element)
        {
            if (Places.TryAdd(element, elements.Count))
            {
                elements.Add(element);
            }

            return Places[element];
        }

        Index = index;
        IsFork = index < system.Forks.Count;
        Branches = [.. Enumerable.Range(0, rows.Starts.Length).Where(isUsed)];
        Starts = Array.ConvertAll(Branches, branch => rows.Starts[branch] with { To = Place(rows.Starts[branch].To) });
        List<Hop[]> next = [];
        while (next.Count < elements.Count)
        {
            next.Add(Array.ConvertAll(rows[elements[next.Count]], hop => hop with { To = Place(hop.To) }));
        }

        Elements = [.. elements];
        Routing = new(next);
        int[] first = Array.ConvertAll(Starts, start => start.To);
        if (Routing.Trap(first) is { } trapped)
        {
            string name = system.NameOf(Elements[trapped]);
            string who = IsFork ? $"fragments of fork '{system.Forks[index].Name}'" : "jobs";
            throw new InputException(
                $"{rows.Field}.{name}",
                $"{who} that reach '{name}' can never {(IsFork ? "join" : "leave")}, "
                    + "since every route from there loops for ever. Let a row of the loop sum to less than 1"
            );
        }

        equations = new(Routing, Routing.ReachedFrom(first));
        staging = new (int, int)[Size];
        Stages =
        [
            .. StrongComponents
                .SinksFirst([.. next.Select(hops => Array.ConvertAll(hops, hop => hop.To))])
                .Select(NewStage),
        ];
        Visits = VisitsWith(null);
    }

    public int Index { get; }

    public bool IsFork { get; }

    public int Size => Elements.Length;

    /// <summary>Each place's node or fork.</summary>
    public int[] Elements { get; }

    /// <summary>The inverse of <see cref="Elements"/>.</summary>
    public Dictionary<int, int> Places { get; } = [];

    public ScopeStart[] Starts { get; }

    /// <summary>Which of the fork's branches each start is.</summary>
    public int[] Branches { get; }

    /// <summary>Between places. In a fork, the exit is the join.</summary>
    public Routing Routing { get; }

    /// <summary>Each after all that it leads to.</summary>
    public ScopeStage[] Stages { get; }

    /// <summary>The mean visits to each place, by all the fragments of one split.</summary>
    public double[] Visits { get; }

    /// <summary>The hops from a place to the other stages.</summary>
    public IEnumerable<Hop> Onward(int place) =>
        Routing[place].Where(hop => staging[hop.To].Stage != staging[place].Stage);

    /// <summary><see cref="Visits"/>, with each branch's fragments counted by its weight.</summary>
    public double[] VisitsWith(double[]? weights)
    {
        double[] first = new double[Size];
        for (int s = 0; s < Starts.Length; s++)
        {
            first[Starts[s].To] = Starts[s].Amount * (weights?[Branches[s]] ?? 1);
        }

        return equations.Visits(first);
    }

    /// <summary>
    /// From each place, the mean sum of what is earned at every visit until the end, the first included.
    /// </summary>
    public double[] Sums(Func<int, double> earned) => equations.ToGo([.. Enumerable.Range(0, Size).Select(earned)]);

    /// <summary>
    /// The first three moments of the time from each place to the end, by order and place, from those of each element.
    /// </summary>
    public double[][] PathMoments(Func<int, double[]> ofElement)
    {
        double[][] own = [.. Elements.Select(ofElement)];
        double After(double[] moments, int place) => Routing[place].Sum(hop => hop.Probability * moments[hop.To]);
        double[] first = Sums(i => own[i][0]);
        double[] second = Sums(i => own[i][1] + 2 * own[i][0] * After(first, i));
        return
        [
            first,
            second,
            Sums(i => own[i][2] + 3 * own[i][1] * After(first, i) + 3 * own[i][0] * After(second, i)),
        ];
    }

    /// <summary>At the top level, the mean of a figure of each place over where a job starts.</summary>
    public double OverStarts(double[] figures) => Starts.Sum(start => start.Amount * figures[start.To]);

    /// <summary>
    /// With the place itself. It costs only as much as it finds, which matters when each of many branches asks.
    /// </summary>
    public HashSet<int> ReachedFrom(int place) => Spread(place, from => Routing[from]);

    /// <inheritdoc cref="ReachedFrom"/>
    public HashSet<int> LeadingTo(int place) => Spread(place, to => Routing.Reversed[to]);

    private static HashSet<int> Spread(int first, Func<int, Hop[]> hops)
    {
        HashSet<int> found = [first];
        for (Stack<int> pending = new(found); pending.TryPop(out int place); )
        {
            foreach (var hop in hops(place).Where(hop => found.Add(hop.To)))
            {
                pending.Push(hop.To);
            }
        }

        return found;
    }

    // All that a stage leads to has been numbered before it.
    private ScopeStage NewStage(int[] members, int stage)
    {
        for (int position = 0; position < members.Length; position++)
        {
            staging[members[position]] = (stage, position);
        }

        var loop = new Routing(
            members.Select(place =>
                Routing[place]
                    .Where(hop => staging[hop.To].Stage == stage)
                    .Select(hop => hop with { To = staging[hop.To].Position })
            )
        );
        return new(members, loop[0].Length > 0 ? loop : null);
    }
}
