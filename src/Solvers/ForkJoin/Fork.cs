using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// Splits whatever reaches it into fragments, and lets it go on when the last of them has joined. Immutable.
/// </summary>
public sealed class Fork
{
    /// <summary>Describes a fork.</summary>
    /// <param name="name">What routing and branches call it.</param>
    /// <param name="branches">The fragments that it sends to each node or other fork.</param>
    /// <param name="routing">
    /// Where its fragments go next, and how likely. What is left short of 1 goes to the join.
    /// </param>
    /// <exception cref="InputException">There is no branch, or two go to the same place.</exception>
    public Fork(string name, IReadOnlyList<ForkBranch> branches, IEnumerable<NetworkRoute>? routing = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(branches);
        Name = name;
        Branches = [.. branches];
        Routing = [.. routing ?? []];
        if (Branches.Count == 0)
        {
            throw new InputException(
                "branches",
                "there are none; give the fragments to send to at least one node or fork"
            );
        }

        HashSet<string> seen = [];
        foreach (var branch in Branches)
        {
            if (!seen.Add(branch.To))
            {
                throw new InputException(
                    $"branches.{branch.To}",
                    "it is given twice; give it once, with the sum of its counts"
                );
            }
        }
    }

    /// <summary>What routing and branches call it.</summary>
    public string Name { get; }

    /// <summary>The fragments that it sends to each node or other fork.</summary>
    public IReadOnlyList<ForkBranch> Branches { get; }

    /// <summary>Where its fragments go next.</summary>
    public IReadOnlyList<NetworkRoute> Routing { get; }

    /// <summary>
    /// For each of <see cref="Branches"/>, what one of its fragments counts towards the load of the nodes that it
    /// visits. They sum to 1, and 0 drops the branch. Without them every fragment counts 1.
    /// </summary>
    /// <exception cref="InputException">They do not match the branches, or do not sum to 1.</exception>
    public IReadOnlyList<double>? Weights
    {
        get;
        init => field = value is null ? null : Checked(value);
    }

    /// <summary>
    /// Asks for the weights that minimise the network's mean response, in place of <see cref="Weights"/>.
    /// </summary>
    public bool OptimalWeights { get; init; }

    internal bool IsWeighted => OptimalWeights || Weights is not null;

    private double[] Checked(IReadOnlyList<double> weights)
    {
        if (weights.Count != Branches.Count)
        {
            throw new InputException(
                "weights",
                $"there are {weights.Count}; give one for each of the {Branches.Count} branches"
            );
        }

        double sum = weights.Select((weight, b) => Probability($"weights.{Branches[b].To}", weight)).Sum();
        return Math.Abs(sum - 1) <= RoutingRows.SumTolerance
            ? [.. weights]
            : throw new InputException("weights", $"they sum to {Show(sum)}; they must sum to 1");
    }
}
