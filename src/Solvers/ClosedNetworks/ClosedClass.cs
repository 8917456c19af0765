namespace Surrogate.Solvers;

/// <summary>One class of the customers of a closed network. Immutable.</summary>
/// <param name="name">What routes and results call it.</param>
/// <param name="population">The customers that it brings to its chain, from 0 to ten million.</param>
/// <param name="service">The distribution of one visit's work at each node that it visits, by the node's name.</param>
/// <param name="routing">Where it goes from each of those nodes. The probabilities from one node sum to 1.</param>
/// <exception cref="InputException">The population is out of range.</exception>
public sealed class ClosedClass(
    string name,
    int population,
    IReadOnlyDictionary<string, Distribution> service,
    IEnumerable<NetworkRoute> routing
)
{
    /// <summary>What routes and results call it.</summary>
    public string Name { get; } = name ?? throw new ArgumentNullException(nameof(name));

    /// <summary>The customers that it brings to its chain.</summary>
    public int Population { get; } = Require.Between("population", population, 0, ClosedNetwork.MostCustomers);

    /// <summary>The distribution of one visit's work at each node that it visits, by the node's name.</summary>
    public IReadOnlyDictionary<string, Distribution> Service { get; } = service.ToDictionary().AsReadOnly();

    /// <summary>Where it goes from each node.</summary>
    public IReadOnlyList<NetworkRoute> Routing { get; } = [.. routing];

    /// <summary>
    /// From 1, the highest. It preempts lower ones at nodes with one server and no speed. The default, null, is lowest.
    /// </summary>
    /// <exception cref="InputException">It is below 1.</exception>
    public int? Priority
    {
        get;
        init => field = value is { } rank ? Require.Between("priority", rank, 1, int.MaxValue - 1) : null;
    }
}
