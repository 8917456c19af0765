namespace Surrogate.Solvers;

/// <summary>A fork-join network for the simulator, whose customers are jobs.</summary>
internal sealed class ForkJoinModel : ISimulationModel<EventTally>
{
    public ForkJoinModel(ForkLoad load)
    {
        (Topology, var system, var times) = (load.Topology, load.Topology.System, load.VisitTimes());
        double visits = Topology.Visits.Sum();
        if (visits > Limits.SimulatedVisits)
        {
            throw new InputException(
                "",
                $"a job makes {Require.Show(Math.Round(visits))} visits, and the simulator's limit is "
                    + $"{Limits.SimulatedVisits}. Use solve"
            );
        }

        // The least time and the scale of the time of each element.
        double[] least = new double[Topology.Visits.Length];
        double[] scales = new double[least.Length];
        foreach (var (node, own) in system.Nodes.Index())
        {
            least[node] = own.Service.Least;
            scales[node] = times[node].Mean;
        }

        double shortest = system.Nodes.Min(node => node.Service.Mean);
        Scopes = new Scope?[system.Forks.Count + 1];
        foreach (var scope in Topology.InnerFirst)
        {
            int element = Topology.ElementOf(scope);
            double[] means = scope.Sums(place => scales[scope.Elements[place]]);
            least[element] = Least(scope, least);
            scales[element] = scope.Starts.Max(start => means[start.To]);
            Scopes[scope.Index] = new(
                scope.Elements,
                scope.Starts,
                [.. Enumerable.Range(0, scope.Size).Select(scope.Routing.ToChoice)],
                Layout.AddResponses(
                    least[element],
                    shortest,
                    scales[element],
                    system.ResponseLimit * (1 + Breakpoints.SameTime)
                )
            );
        }

        First = new(Topology.Top.Starts.Select(start => (start.To, start.Amount)));
        NodeSums = Layout.AddSums(2 * system.Nodes.Count);
        GapSurprise = Layout.AddControl();
        Sensitivity =
        [
            .. system.Nodes.Select(
                (node, n) => node.Service.IsConstant ? 0 : Math.Pow(times[n].Mean / node.Service.Mean, 2)
            ),
        ];
        WorkSurprise =
            Sensitivity.Zip(Topology.Visits, (a, b) => a * b).Sum() > 0 ? Layout.AddControl() : Layout.AddSums();
        Cost = 1 + visits;
        HasQueues = load.Queues.Any();
        Memory = Math.Max(HasQueues ? system.Rate * scales[^1] : 1, NodeMemory(load, times));
    }

    public ForkTopology Topology { get; }

    public TallyLayout Layout { get; } = new();

    /// <summary>By <see cref="ForkScope.Index"/>; null for a fork that no job reaches.</summary>
    public Scope?[] Scopes { get; }

    /// <summary>A job's first place.</summary>
    public Choice First { get; }

    /// <summary>The first of two places in a tally for each node: its visits, and the time that they took.</summary>
    public int NodeSums { get; }

    public int GapSurprise { get; }

    public int WorkSurprise { get; }

    /// <summary>
    /// Roughly how much a longer service at each node lengthens responses. Any weights make a valid control.
    /// </summary>
    public double[] Sensitivity { get; }

    public bool HasQueues { get; }

    public double Cost { get; }

    public double Memory { get; }

    public EventTally NewTally() => Layout.NewTally();

    public IReplication<EventTally> Start(ulong seed) => new ForkJoinRun(this, new(seed));

    // Dijkstra's method, backwards from the end. A fork waits for all its branches, and a job takes any start.
    private static double Least(ForkScope scope, double[] ofElement)
    {
        double?[] toEnd = new double?[scope.Size];
        PriorityQueue<int, double> pending = new(
            Enumerable
                .Range(0, scope.Size)
                .Where(place => scope.Routing.Exit(place) > 0)
                .Select(place => (place, ofElement[scope.Elements[place]]))
        );
        while (pending.TryDequeue(out int place, out double time))
        {
            if (toEnd[place] is null)
            {
                toEnd[place] = time;
                pending.EnqueueRange(
                    scope.Routing.Reversed[place].Select(hop => (hop.To, time + ofElement[scope.Elements[hop.To]]))
                );
            }
        }

        var starts = scope.Starts.Select(start => toEnd[start.To].GetValueOrDefault());
        return scope.IsFork ? starts.Max() : starts.Min();
    }

    // In jobs, of the nodes that carry a real share of the variance.
    private static double NodeMemory(ForkLoad load, Distribution[] times)
    {
        var system = load.Topology.System;
        var visits = load.Topology.Visits;
        double Variance(int n) => visits[n] * Math.Max(times[n].SecondMoment, system.Nodes[n].Service.SecondMoment);
        double most = Enumerable.Range(0, times.Length).Max(Variance);
        return Enumerable
            .Range(0, times.Length)
            .Where(n => Variance(n) > KnownMemory.Negligible * most)
            .Max(n =>
            {
                var node = system.Nodes[n];
                var (lasting, rarity) = KnownMemory.LongDraws(system.Nodes[n].Service);
                if (node.Servers is not { } servers)
                {
                    return rarity / visits[n];
                }

                // A job's visits may come as one burst.
                double queue = KnownMemory.OfQueue(
                    load.Utilization(n),
                    Math.Max(1, visits[n]) + node.Service.Scv,
                    servers,
                    null
                );
                return Math.Max(system.Rate * lasting, Math.Max(rarity, queue) / visits[n]);
            });
    }

    /// <summary>A scope's elements, starts and routing by place, and where a tally keeps its responses.</summary>
    internal sealed record Scope(int[] Elements, ScopeStart[] Starts, Choice[] Next, TimeSlot Responses);
}
