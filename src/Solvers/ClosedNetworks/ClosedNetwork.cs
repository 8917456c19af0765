namespace Surrogate.Solvers;

/// <summary>
/// A fixed population that circulates among nodes. Classes that turn into each other form a chain. Immutable.
/// </summary>
public sealed class ClosedNetwork
{
    internal const int MostNodes = 10_000;
    internal const int MostClasses = 500;
    internal const int MostCustomers = 10_000_000;

    // Every node's result lists every class.
    private const int MostPairs = 500_000;

    /// <summary>Describes a network.</summary>
    /// <param name="nodes">From 1 to 10,000.</param>
    /// <param name="classes">From 1 to 500.</param>
    /// <param name="regions">Those that the nodes name.</param>
    /// <exception cref="InputException">
    /// A name is unknown or used twice, a routing row does not sum to 1, or a chain has no customers or no single
    /// steady state.
    /// </exception>
    public ClosedNetwork(
        IReadOnlyList<ClosedNode> nodes,
        IReadOnlyList<ClosedClass> classes,
        IReadOnlyList<ClosedRegion>? regions = null
    )
        : this([.. nodes], [.. classes], [.. regions ?? []], total: null) { }

    /// <summary>With a <paramref name="total"/>, the classes' populations give only the chains' shares of it.</summary>
    internal ClosedNetwork(ClosedNode[] nodes, ClosedClass[] classes, ClosedRegion[] regions, int? total)
    {
        Nodes = nodes.AsReadOnly();
        Classes = classes.AsReadOnly();
        Regions = regions.AsReadOnly();
        RequireCount("nodes", nodes.Length, 1, MostNodes);
        RequireCount("classes", classes.Length, 1, Math.Min(MostClasses, MostPairs / nodes.Length));
        RequireCount("regions", regions.Length, 0, MostNodes);
        Routes = new(this);
        int[] given =
        [
            .. Routes.Chains.Select(chain =>
                Customers(chain, mayBeNone: total is not null && Routes.Chains.Length == 1)
            ),
        ];
        Model = new(this, total is { } all ? Apportion(all, given) : given);
        if (Model.Population.Sum(count => (long)count) is > MostCustomers and var sum)
        {
            throw new InputException("classes", $"the populations sum to {sum}; the limit is {MostCustomers}");
        }
    }

    /// <summary>What its result is called.</summary>
    public string? Name { get; init; }

    /// <summary>The nodes, in the order of the result's.</summary>
    public IReadOnlyList<ClosedNode> Nodes { get; }

    /// <summary>The classes, in the order of each node's result.</summary>
    public IReadOnlyList<ClosedClass> Classes { get; }

    /// <summary>The regions, in the order of the result's.</summary>
    public IReadOnlyList<ClosedRegion> Regions { get; }

    internal ClosedRouting Routes { get; }

    internal ClosedModel Model { get; }

    private static void RequireCount(string field, int count, int least, int most)
    {
        if (count < least || count > most)
        {
            throw new InputException(field, $"there are {count}; give from {least} to {most}");
        }
    }

    // Webster's method: no chain is left empty, and none ever loses a customer as the total grows.
    private static int[] Apportion(int total, int[] weights)
    {
        if (total < weights.Length)
        {
            throw new InputException(
                "population",
                $"{total} is too few; each of the {weights.Length} chains needs a customer"
            );
        }

        double sum = weights.Sum(weight => (double)weight);
        int[] shares = Array.ConvertAll(
            weights,
            weight => (int)Math.Max(1, (total - 2.0 * weights.Length) * weight / Math.Max(1, sum))
        );
        shares = weights.Length == 1 ? [total] : shares;
        var next = new PriorityQueue<int, (double, int)>(
            shares.Select((share, r) => (r, ((share + 0.5) / weights[r], r)))
        );
        for (int left = total - shares.Sum(); left > 0; left--)
        {
            int r = next.Dequeue();
            next.Enqueue(r, ((++shares[r] + 0.5) / weights[r], r));
        }

        return shares;
    }

    private int Customers(Chain chain, bool mayBeNone)
    {
        string field = $"classes.{chain.Classes[0]}.population";
        return chain.Classes.Sum(k => (long)Classes[k].Population) switch
        {
            0 when !mayBeNone => throw new InputException(
                field,
                $"the chain of class '{chain.Name}' has no customers; "
                    + $"give {(chain.Classes.Length == 1 ? "it" : "one of its classes")} a population above 0"
            ),
            > MostCustomers and var sum => throw new InputException(
                field,
                $"its chain has {sum} customers; the limit is {MostCustomers}"
            ),
            var sum => (int)sum,
        };
    }
}
