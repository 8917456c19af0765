using Bag = (int Key, int Count)[];

namespace Surrogate.Solvers;

/// <summary>
/// A phase-type distribution whose states are placements: they say how many of one job's fragments are at each node.
/// </summary>
/// <param name="Start">The probability of starting in each state.</param>
/// <param name="Moves">The rates between states.</param>
/// <param name="Exit">Each state's rate of ending.</param>
/// <param name="Occupants">For each state, the nodes that hold fragments, and how many.</param>
internal sealed record PlacementChain(double[] Start, Move[] Moves, double[] Exit, Bag[] Occupants)
{
    public int Order => Start.Length;

    public static PlacementChain OfNode(int node, Distribution service)
    {
        var distribution = service.ToPhaseType();
        return new(
            [.. distribution.Alpha],
            [
                .. distribution
                    .S.EnumerateIndexed()
                    .Where(cell => cell.Item3 > 0)
                    .Select(cell => new Move(cell.Item1, cell.Item2, cell.Item3)),
            ],
            [.. distribution.Exit],
            [.. distribution.Alpha.Select(_ => new[] { (node, 1) })]
        );
    }

    /// <summary>The time in a scope, given the chain of each of its places.</summary>
    public static PlacementChain OfScope(ForkScope scope, PlacementChain[] parts, Work work)
    {
        int[] offsets = new int[parts.Length + 1];
        for (int i = 0; i < parts.Length; i++)
        {
            offsets[i + 1] = offsets[i] + parts[i].Order;
        }

        IEnumerable<Hop> Enter(Hop hop) =>
            parts[hop.To]
                .Start.Select((share, state) => new Hop(offsets[hop.To] + state, hop.Probability * share))
                .Where(entry => entry.Probability > 0);

        // The reduction: one fragment's path, with each element's exit leading into the next one's start.
        List<Move> moves = [];
        for (int i = 0; i < parts.Length; i++)
        {
            moves.AddRange(
                parts[i].Moves.Select(move => new Move(offsets[i] + move.From, offsets[i] + move.To, move.Rate))
            );
            foreach (var (state, rate) in parts[i].Exit.Index().Where(exit => exit.Item > 0))
            {
                int from = offsets[i] + state;
                moves.AddRange(
                    scope
                        .Routing[i]
                        .SelectMany(Enter)
                        .Select(entry => new Move(from, entry.To, rate * entry.Probability))
                );
            }
        }

        var path = new PlacementChain(
            new double[offsets[^1]],
            [.. moves.Where(move => move.From != move.To)],
            [.. parts.SelectMany((part, i) => part.Exit.Select(rate => rate * scope.Routing.Exit(i)))],
            [.. parts.SelectMany(part => part.Occupants)]
        );
        if (scope.IsFork)
        {
            return path.Slowest(
                scope.Starts.Select(start => (Enter(new(start.To, 1)).ToArray(), (int)start.Amount)),
                work
            );
        }

        foreach (var entry in scope.Starts.SelectMany(start => Enter(new(start.To, start.Amount))))
        {
            path.Start[entry.To] += entry.Probability;
        }

        return path;
    }

    private static Bag Change(Bag bag, int key, int change)
    {
        int at = Array.FindIndex(bag, item => item.Key >= key) is >= 0 and var found ? found : bag.Length;
        int end = at < bag.Length && bag[at].Key == key ? at + 1 : at;
        int count = change + (end > at ? bag[at].Count : 0);
        return count == 0 ? [.. bag[..at], .. bag[end..]] : [.. bag[..at], (key, count), .. bag[end..]];
    }

    // The maximum. Fragments in one state are alike, so a placement only counts them; the Kronecker product would tell
    // them apart.
    private PlacementChain Slowest(IEnumerable<(Hop[] Entries, int Count)> branches, Work work)
    {
        Dictionary<Bag, double> first = new(MultisetComparer.Instance) { [[]] = 1 };
        foreach (var entries in branches.SelectMany(branch => Enumerable.Repeat(branch.Entries, branch.Count)))
        {
            first = first
                .SelectMany(old =>
                    entries.Select(hop => (Bag: Change(old.Key, hop.To, 1), Share: old.Value * hop.Probability))
                )
                .AggregateBy(one => one.Bag, 0.0, (sum, one) => sum + one.Share, MultisetComparer.Instance)
                .ToDictionary(MultisetComparer.Instance);
        }

        List<Bag> placements = [.. first.Keys];
        var numbers = placements.Index().ToDictionary(one => one.Item, one => one.Index, MultisetComparer.Instance);
        var leaving = Moves.ToLookup(move => move.From);
        List<Move> moves = [];
        List<double> exit = [];
        for (int from = 0; from < placements.Count; from++)
        {
            exit.Add(0);
            foreach (var (state, count) in placements[from])
            {
                work.Spend(3e-7 * (1 + leaving[state].Count()));
                var rest = Change(placements[from], state, -1);
                moves.AddRange(
                    leaving[state].Select(move => new Move(from, Number(Change(rest, move.To, 1)), count * move.Rate))
                );
                if (rest.Length == 0)
                {
                    exit[from] = Exit[state];
                }
                else if (Exit[state] > 0)
                {
                    moves.Add(new(from, Number(rest), count * Exit[state]));
                }
            }
        }

        return new(
            [.. placements.Select(bag => first.GetValueOrDefault(bag))],
            [.. moves],
            [.. exit],
            [.. placements.Select(AtNodes)]
        );

        int Number(Bag placement)
        {
            if (numbers.TryAdd(placement, placements.Count))
            {
                placements.Add(placement);
            }

            return numbers[placement];
        }
    }

    private Bag AtNodes(Bag placement) =>
        placement
            .SelectMany(group => Occupants[group.Key].Select(held => (held.Key, Count: held.Count * group.Count)))
            .Aggregate(Array.Empty<(int Key, int Count)>(), (all, held) => Change(all, held.Key, held.Count));

    private sealed class MultisetComparer : IEqualityComparer<Bag>
    {
        public static readonly MultisetComparer Instance = new();

        public bool Equals(Bag? x, Bag? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(Bag bag) => bag.Aggregate(0, HashCode.Combine);
    }
}
