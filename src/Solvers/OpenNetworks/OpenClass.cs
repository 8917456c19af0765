namespace Surrogate.Solvers;

/// <summary>
/// One class of requests in an open network. Its dictionaries' keys are the names of nodes. Immutable.
/// </summary>
public sealed class OpenClass
{
    /// <summary>Describes a class. <see cref="OpenNetwork"/> checks it against the nodes.</summary>
    /// <param name="name">What results call it; optional.</param>
    /// <param name="arrivals">
    /// Where it enters, each with the distribution of the gaps between its arrivals there.
    /// </param>
    /// <param name="service">The distribution of its service at each node that it visits.</param>
    /// <param name="routing">Where it goes from each node. What a node's routes leave short of 1 exits.</param>
    public OpenClass(
        string? name,
        IReadOnlyDictionary<string, Distribution> arrivals,
        IReadOnlyDictionary<string, Distribution> service,
        IEnumerable<NetworkRoute>? routing = null
    )
    {
        ArgumentNullException.ThrowIfNull(arrivals);
        ArgumentNullException.ThrowIfNull(service);
        Name = name;
        Arrivals = arrivals.ToDictionary().AsReadOnly();
        Service = service.ToDictionary().AsReadOnly();
        Routing = [.. routing ?? []];
    }

    /// <summary>What results call it.</summary>
    public string? Name { get; }

    /// <summary>Where it enters, each with the distribution of the gaps between its arrivals there.</summary>
    public IReadOnlyDictionary<string, Distribution> Arrivals { get; }

    /// <summary>The distribution of its service at each node.</summary>
    public IReadOnlyDictionary<string, Distribution> Service { get; }

    /// <summary>Where it goes from each node.</summary>
    public IReadOnlyList<NetworkRoute> Routing { get; }
}
