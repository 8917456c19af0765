namespace Surrogate.Solvers;

/// <summary>How a network's forks nest, when some branches may have been dropped.</summary>
internal sealed class ForkTopology
{
    private const int MostNamed = 5;

    private readonly ForkScope[] scopes;

    /// <param name="system">The network.</param>
    /// <param name="isUsed">Whether to keep a fork's branch.</param>
    public ForkTopology(ForkJoinSystem system, Func<int, int, bool> isUsed)
    {
        System = system;
        NodeCount = system.Nodes.Count;
        int top = system.Forks.Count;
        scopes =
        [
            .. Enumerable
                .Range(0, top + 1)
                .Select(f => new ForkScope(system, f, branch => f == top || isUsed(f, branch))),
        ];
        int[][] inner = Array.ConvertAll(
            scopes,
            scope => scope.Elements.Where(e => e >= NodeCount).Select(e => e - NodeCount).ToArray()
        );
        var components = StrongComponents.SinksFirst(inner);
        if (components.Find(members => members.Length > 1 || inner[members[0]].Contains(members[0])) is { } cycle)
        {
            string through =
                cycle.Length > 1 ? $", through {Some(cycle.Skip(1).Select(f => $"'{system.Forks[f].Name}'"))}" : "";
            throw new InputException(
                $"forks.{cycle[0]}",
                $"fork '{system.Forks[cycle[0]].Name}' reaches itself from inside{through}, "
                    + "so it could split for ever. To repeat a fork, route to it after its join, from the level above"
            );
        }

        var reached = new Routing(
            inner.Select(forks => forks.Select(f => new Hop(f, 1.0 / forks.Length)))
        ).ReachedFrom([top]);
        InnerFirst = [.. components.Select(members => scopes[members[0]]).Where(scope => reached[scope.Index])];
        Visits = VisitsWith(null);
        if (Visits.Sum() is not <= Limits.Magnitude)
        {
            throw new InputException(
                "forks",
                "one job makes more than 1e30 visits, which is the limit; check the branches' counts"
            );
        }
    }

    public ForkJoinSystem System { get; }

    public int NodeCount { get; }

    /// <summary>The scopes that jobs reach, each after the forks within it. The top level is the last.</summary>
    public ForkScope[] InnerFirst { get; }

    public ForkScope Top => scopes[^1];

    /// <summary>One job's mean visits to each node and fork.</summary>
    public double[] Visits { get; }

    /// <summary>The scope within an element that is a fork.</summary>
    public ForkScope Inside(int element) => scopes[element - NodeCount];

    /// <summary>
    /// The element that a fork's scope is. The top level comes after the last, so that arrays can hold its figures too.
    /// </summary>
    public int ElementOf(ForkScope scope) => NodeCount + scope.Index;

    /// <summary>
    /// <see cref="Visits"/>, with fragments counted by their forks' weights, which multiply where forks nest.
    /// </summary>
    public double[] VisitsWith(double[]?[]? weights)
    {
        double[] visits = new double[NodeCount + scopes.Length];
        visits[^1] = 1;
        foreach (var scope in Enumerable.Reverse(InnerFirst))
        {
            double[] own = scope.IsFork && weights?[scope.Index] is { } given ? scope.VisitsWith(given) : scope.Visits;
            for (int place = 0; place < own.Length; place++)
            {
                visits[scope.Elements[place]] += visits[ElementOf(scope)] * own[place];
            }
        }

        return visits;
    }

    /// <summary>
    /// A warning about what the file gives in vain, which is usually a row that stands at the wrong level.
    /// </summary>
    public string? Unused()
    {
        string[] rows =
        [
            .. InnerFirst.SelectMany(scope =>
                System
                    .RowsOf(scope.Index)
                    .Routed.Where(from => !scope.Places.ContainsKey(from))
                    .Select(from => $"{System.RowsOf(scope.Index).Field}.{System.NameOf(from)}")
            ),
        ];
        string[] idle =
        [
            .. Enumerable.Range(0, Visits.Length).Where(e => Visits[e] == 0).Select(e => $"'{System.NameOf(e)}'"),
        ];
        string text =
            (idle.Length > 0 ? $"No job ever reaches {Some(idle)}. " : "")
            + (
                rows.Length > 0
                    ? $"Nothing follows {Some(rows)}: whole jobs follow the top level's routing, "
                        + $"and a fork's fragments that fork's."
                    : ""
            );
        return text.Length > 0 ? text.TrimEnd() : null;
    }

    /// <summary>The first few, for a message.</summary>
    public static string Some(IEnumerable<string> names)
    {
        string[] all = [.. names];
        return string.Join(", ", all.Take(MostNamed))
            + (all.Length > MostNamed ? $" and {all.Length - MostNamed} more" : "");
    }
}
