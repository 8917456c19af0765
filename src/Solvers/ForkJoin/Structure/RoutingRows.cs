using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// Where a scope begins: a fork's branch with its number of fragments, or a job's first step with its probability.
/// </summary>
internal readonly record struct ScopeStart(int To, double Amount);

/// <summary>The checked routing of one fork or of the top level, with numbers in place of names.</summary>
internal sealed class RoutingRows
{
    /// <summary>Three shares typed as 0.333333 still sum to 1.</summary>
    public const double SumTolerance = 1.001e-6;

    private const int SourceRow = -1;

    private readonly Dictionary<string, int> places;
    private readonly Dictionary<int, Hop[]> rows = [];

    private RoutingRows(IEnumerable<NetworkRoute> routing, string prefix, Dictionary<string, int> places)
    {
        Field = $"{prefix}routing";
        this.places = places;
        foreach (var row in routing.GroupBy(step => step.From))
        {
            string field = $"{Field}.{row.Key}";
            int from = prefix.Length == 0 && row.Key == ForkJoinSystem.Source ? SourceRow : Find(row.Key, field);
            Hop[] hops =
            [
                .. row.GroupBy(step => step.To, step => step.ProbabilityInClass($"{field}.{step.To}"))
                    .Select(same => new Hop(Find(same.Key, $"{field}.{same.Key}"), same.Sum()))
                    .Where(hop => hop.Probability > 0),
            ];
            double sum = hops.Sum(hop => hop.Probability);
            if (sum > 1 + SumTolerance || (from == SourceRow && sum < 1 - SumTolerance))
            {
                throw new InputException(
                    field,
                    $"the row sums to {Show(sum)}; it must sum to 1{(from == SourceRow ? "" : " or less")}"
                );
            }

            rows[from] =
                from == SourceRow || sum > 1 - Routing.Rounding
                    ? Array.ConvertAll(hops, hop => hop with { Probability = hop.Probability / sum })
                    : hops;
        }
    }

    /// <summary>What messages call it.</summary>
    public string Field { get; }

    /// <summary>A fork's branches in input order, or the source's row.</summary>
    public ScopeStart[] Starts { get; private set; } = [];

    /// <summary>The elements that have a row.</summary>
    public IEnumerable<int> Routed => rows.Keys.Where(from => from != SourceRow);

    public Hop[] this[int from] => rows.GetValueOrDefault(from, []);

    public static RoutingRows OfFork(Fork fork, string prefix, Dictionary<string, int> places)
    {
        var rows = new RoutingRows(fork.Routing, prefix, places);
        rows.Starts =
        [
            .. fork.Branches.Select(branch => new ScopeStart(
                rows.Find(branch.To, $"{prefix}branches.{branch.To}"),
                branch.Count
            )),
        ];
        return rows;
    }

    public static RoutingRows OfJobs(IEnumerable<NetworkRoute> routing, Dictionary<string, int> places)
    {
        var rows = new RoutingRows(routing, "", places);
        rows.Starts = rows[SourceRow] is { Length: > 0 } hops
            ? Array.ConvertAll(hops, hop => new ScopeStart(hop.To, hop.Probability))
            : throw new InputException(
                "routing.source",
                "it is missing; give where jobs go first, with shares that sum to 1"
            );
        return rows;
    }

    private int Find(string name, string field) =>
        places.TryGetValue(name, out int place)
            ? place
            : throw new InputException(field, $"there is no node or fork '{name}'");
}
