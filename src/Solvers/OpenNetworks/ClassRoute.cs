using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// A class that has been checked, with everything by the number of the node. It knows nothing of servers or buffers.
/// </summary>
internal sealed class ClassRoute
{
    private const double RowTolerance = 1e-9;

    private readonly Distribution?[] service;

    public ClassRoute(OpenClass given, IReadOnlyList<OpenNode> nodes, Dictionary<string, int> places)
    {
        Gaps = ByNode("arrivals", given.Arrivals);
        service = ByNode("service", given.Service);
        Entering = Array.ConvertAll(Gaps, gap => 1 / gap?.Mean ?? 0);
        Rate =
            given.Arrivals.Count > 0
                ? Entering.Sum()
                : throw new InputException(
                    "arrivals",
                    "it names no node; give the rate at which the class enters at one node at least"
                );
        var rows = given.Routing.GroupBy(route => route.From).ToDictionary(row => row.Key);
        Routing = new(
            ByNode("routing", rows).Select((row, i) => row is null ? [] : Row($"routing.{nodes[i].Name}", row))
        );
        int[] entries = [.. Enumerable.Range(0, nodes.Count).Where(i => Gaps[i] is not null)];
        Visits = Routing.ReachedFrom(entries);
        Stops = [.. Enumerable.Range(0, nodes.Count).Where(i => Visits[i])];
        if (
            Array.FindIndex(Stops, i => service[i] is null) is >= 0 and var stop
            && nodes[Stops[stop]].Name is var unserved
        )
        {
            throw new InputException(
                $"service.{unserved}",
                $"it is missing, but the class visits node '{unserved}'; give its service time"
            );
        }

        if (Routing.Trap(entries) is { } trap)
        {
            throw new InputException(
                "routing",
                $"the class can never leave once it is at node '{nodes[trap].Name}': every row on its way "
                    + "sums to 1. Lower a row, since what it leaves short of 1 exits"
            );
        }

        Repeats =
        [
            .. Enumerable.Range(0, nodes.Count).Select(i => Array.Find(Routing[i], hop => hop.To == i).Probability),
        ];
        Equations = new(Routing, Visits);
        Offered = Equations.Visits(Entering);

        T?[] ByNode<T>(string field, IReadOnlyDictionary<string, T> values)
        {
            var byNode = new T?[nodes.Count];
            foreach (var (name, value) in values)
            {
                byNode[Place(field, name)] = value;
            }

            return byNode;
        }

        Hop[] Row(string field, IEnumerable<NetworkRoute> row)
        {
            Hop[] hops =
            [
                .. row.GroupBy(route => route.To, route => route.ProbabilityInClass($"{field}.{route.To}"))
                    .Select(same => new Hop(Place(field, same.Key), same.Sum())),
            ];
            double sum = hops.Sum(hop => hop.Probability);
            return sum <= 1 + RowTolerance
                ? Array.ConvertAll(hops, hop => hop with { Probability = hop.Probability / Math.Max(1, sum) })
                : throw new InputException(
                    field,
                    $"the row sums to {Show(sum)}, above 1 by {Show(sum - 1)}; it must sum to 1 or less"
                );
        }

        int Place(string field, string name) =>
            places.TryGetValue(name, out int place)
                ? place
                : throw new InputException($"{field}.{name}", $"there is no node '{name}'; add it to the nodes");
    }

    /// <summary>The distribution of the gaps between arrivals from outside; null where there are none.</summary>
    public Distribution?[] Gaps { get; }

    /// <summary>The rate of arrivals from outside.</summary>
    public double[] Entering { get; }

    public double Rate { get; }

    public Routing Routing { get; }

    public bool[] Visits { get; }

    /// <summary>The nodes that it visits.</summary>
    public int[] Stops { get; }

    /// <summary>
    /// The probability of coming straight back. Such a request takes the place that it has just left, so it is never
    /// lost.
    /// </summary>
    public double[] Repeats { get; }

    public VisitEquations Equations { get; }

    /// <summary>The arrival rates if nobody were lost.</summary>
    public double[] Offered { get; }

    /// <summary>At a node that it visits.</summary>
    public Distribution Service(int node) => service[node]!;

    /// <summary>The least time in the network, from the least time of each service.</summary>
    public double LeastTime()
    {
        bool[] done = new bool[Visits.Length];
        var pending = new PriorityQueue<int, double>(Stops.Where(i => Entering[i] > 0).Select(i => (i, Least(i))));
        while (pending.TryDequeue(out int node, out double time))
        {
            if (Routing.Exit(node) > 0)
            {
                return time;
            }

            if (!done[node])
            {
                done[node] = true;
                pending.EnqueueRange(Routing[node].Select(hop => (hop.To, time + Least(hop.To))));
            }
        }

        return 0;

        double Least(int node) => Service(node).Least;
    }
}
