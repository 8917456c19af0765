using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>A network whose jobs split into fragments and wait for the slowest (Osipov, 2019). Immutable.</summary>
public sealed class ForkJoinSystem
{
    /// <summary>What <see cref="Routing"/> calls the place that jobs come from.</summary>
    public const string Source = "source";

    private readonly RoutingRows[] rows;

    /// <summary>Describes a network.</summary>
    /// <param name="rate">Of the Poisson arrivals.</param>
    /// <param name="nodes">From 1 to 10,000.</param>
    /// <param name="routing">
    /// Where whole jobs go. The shares from <see cref="Source"/> sum to 1; what others leave short exits.
    /// </param>
    /// <param name="forks">Up to 1,000. Routing from a fork means after its join.</param>
    /// <exception cref="InputException">
    /// A name or value is wrong, a fork reaches itself, or something can never finish.
    /// </exception>
    public ForkJoinSystem(
        double rate,
        IReadOnlyList<ForkJoinNode> nodes,
        IEnumerable<NetworkRoute> routing,
        IReadOnlyList<Fork>? forks = null
    )
    {
        ArgumentNullException.ThrowIfNull(nodes);
        ArgumentNullException.ThrowIfNull(routing);
        Rate = Positive("rate", rate);
        Nodes = [.. nodes];
        Routing = [.. routing];
        Forks = [.. forks ?? []];
        if (Nodes.Count is 0 or > Limits.ForkJoinNodes)
        {
            throw new InputException("nodes", $"there are {Nodes.Count}; give from 1 to {Limits.ForkJoinNodes}");
        }

        if (Forks.Count > Limits.Forks)
        {
            throw new InputException("forks", $"there are {Forks.Count}; give at most {Limits.Forks}");
        }

        var places = Places();
        rows =
        [
            .. Forks.Select((fork, f) => RoutingRows.OfFork(fork, $"forks.{f}.", places)),
            RoutingRows.OfJobs(Routing, places),
        ];
        Whole = new(this, (_, _) => true);
    }

    /// <summary>A label, which the result repeats.</summary>
    public string? Name { get; init; }

    /// <summary>Asks for the share of responses within this time, which is above 0.</summary>
    /// <exception cref="InputException">The time is out of range.</exception>
    public double? ResponseLimit
    {
        get;
        init => field = value is { } time ? Positive("responseLimit", time) : null;
    }

    /// <summary>
    /// Asks for these percentiles of the response, as percentages such as 90 and 99.9. Results give them through
    /// <see cref="ResponseMetrics.ResponsePercentile"/>.
    /// </summary>
    /// <exception cref="InputException">One is not from 1 to 99.9999, or there are more than 32.</exception>
    public IReadOnlyList<double> Percentiles
    {
        get;
        init => field = Percentile.CheckAll(value);
    } = [];

    /// <summary>The usual percentiles and the asked ones, in rising order.</summary>
    internal (string Field, double Level)[] ResponsePercentiles => field ??= Percentile.OfResponse(Percentiles);

    /// <summary>The jobs that arrive per unit of time.</summary>
    public double Rate { get; }

    /// <summary>The nodes, in input order.</summary>
    public IReadOnlyList<ForkJoinNode> Nodes { get; }

    /// <summary>Where whole jobs go.</summary>
    public IReadOnlyList<NetworkRoute> Routing { get; }

    /// <summary>The forks, in input order.</summary>
    public IReadOnlyList<Fork> Forks { get; }

    /// <summary>The structure with every branch, whatever its weight.</summary>
    internal ForkTopology Whole { get; }

    internal bool IsWeighted => Forks.Any(fork => fork.IsWeighted);

    /// <summary>Of a fork, or after the last fork, of the top level.</summary>
    internal RoutingRows RowsOf(int scope) => rows[scope];

    /// <summary>Elements are the nodes and then the forks.</summary>
    internal string NameOf(int element) =>
        element < Nodes.Count ? Nodes[element].Name : Forks[element - Nodes.Count].Name;

    private Dictionary<string, int> Places()
    {
        Dictionary<string, int> places = [];
        for (int element = 0; element < Nodes.Count + Forks.Count; element++)
        {
            string name = NameOf(element);
            if (name == Source || !places.TryAdd(name, element))
            {
                string problem = name == Source ? "stands for where jobs come from" : "is used twice";
                throw new InputException(
                    element < Nodes.Count ? $"nodes.{element}.name" : $"forks.{element - Nodes.Count}.name",
                    $"'{name}' {problem}; give each node and fork a name of its own"
                );
            }
        }

        return places;
    }
}
