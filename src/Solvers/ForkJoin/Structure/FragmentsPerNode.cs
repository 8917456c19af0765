namespace Surrogate.Solvers;

/// <summary>
/// How many of one job's fragments can be at a node at once, and through which forks and branches they get there.
/// </summary>
internal sealed class FragmentsPerNode
{
    private readonly Dictionary<int, double> most;
    private readonly Dictionary<int, (int[] Holders, (ScopeStart Start, int[] Holders)[] Branches)> scopes = [];

    public FragmentsPerNode(ForkTopology topology, int node)
    {
        most = new() { [node] = 1 };
        foreach (var scope in topology.InnerFirst)
        {
            int[] holders = [.. most.Keys.Where(scope.Places.ContainsKey).Select(element => scope.Places[element])];
            if (holders.Length == 0)
            {
                continue;
            }

            var reaching = holders
                .SelectMany(holder => scope.LeadingTo(holder).Select(place => (place, holder)))
                .ToLookup(pair => pair.place, pair => pair.holder);
            (ScopeStart Start, int[] Holders)[] branches =
            [
                .. scope
                    .Starts.Where(start => reaching.Contains(start.To))
                    .Select(start => (start, reaching[start.To].ToArray())),
            ];
            double Most(int[] places) => places.Max(place => most[scope.Elements[place]]);
            scopes[scope.Index] = (holders, branches);
            most[topology.ElementOf(scope)] = Overall = scope.IsFork
                ? branches.Sum(b => b.Start.Amount * Most(b.Holders))
                : Most(holders);
        }
    }

    /// <summary>The most of a whole job; 0 if none goes there.</summary>
    public double Overall { get; }

    /// <summary>The most within one visit to an element that holds the node, or is it.</summary>
    public double Within(int element) => most[element];

    /// <summary>The scope's places that are the node, or forks that hold it.</summary>
    public int[] Holders(ForkScope scope) => scopes[scope.Index].Holders;

    /// <summary>The starts that lead to any of those, each with the ones that it leads to.</summary>
    public (ScopeStart Start, int[] Holders)[] Branches(ForkScope scope) => scopes[scope.Index].Branches;
}
