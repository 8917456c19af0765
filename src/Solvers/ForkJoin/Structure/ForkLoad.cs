using MathNet.Numerics.LinearAlgebra;
using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// The flows through a network under some weights, and the time that a visit to each node takes under them.
/// </summary>
/// <param name="topology">Without the branches of weight 0.</param>
/// <param name="weights">By fork and branch; null for a fork without any.</param>
internal sealed class ForkLoad(ForkTopology topology, double[]?[] weights)
{
    private const double Full = 1 - 1e-12;

    private readonly ForkJoinSystem system = topology.System;
    private readonly double[] visits = topology.VisitsWith(weights);

    public ForkTopology Topology => topology;

    public double[]?[] Weights => weights;

    /// <summary>The highest utilisation of any node.</summary>
    public double Peak => Enumerable.Range(0, topology.NodeCount).Max(Utilization);

    public bool IsStable => Peak < Full;

    /// <summary>The nodes that jobs reach and may have to wait at.</summary>
    public IEnumerable<int> Queues =>
        Enumerable.Range(0, topology.NodeCount).Where(n => visits[n] > 0 && system.Nodes[n].Servers > 0);

    /// <summary>
    /// Whether all queues are exponential and serve whole jobs, which makes every mean and node count a product form's.
    /// </summary>
    public bool HasProductForm =>
        Queues.All(node =>
            system.Nodes[node].Service.IsExponential
            && !Array.Exists(topology.InnerFirst, scope => scope.IsFork && scope.Places.ContainsKey(node))
        );

    /// <summary>
    /// Whether <see cref="VisitTimes"/> gives the true response: with a product form where no job queues twice.
    /// </summary>
    public bool IsExact
    {
        get
        {
            if (!HasProductForm)
            {
                return false;
            }

            int[] queues = [.. Queues.Select(node => topology.Top.Places[node])];
            bool[] afterQueue = topology.Top.Routing.ReachedFrom(
                queues.SelectMany(q => topology.Top.Routing[q]).Select(hop => hop.To)
            );
            return !Array.Exists(queues, queue => afterQueue[queue]);
        }
    }

    /// <summary>Under the weights that the system gives. A fork that asks for the best has even ones.</summary>
    public static ForkLoad Of(ForkJoinSystem system) =>
        Of(
            system,
            [
                .. system.Forks.Select(fork =>
                    fork.OptimalWeights
                        ? [.. fork.Branches.Select(_ => 1.0 / fork.Branches.Count)]
                        : fork.Weights?.ToArray()
                ),
            ]
        );

    public static ForkLoad Of(ForkJoinSystem system, double[]?[] weights) =>
        new(
            Array.Exists(weights, own => own?.Contains(0) == true)
                ? new(system, (f, branch) => weights[f]?[branch] != 0)
                : system.Whole,
            weights
        );

    public double ArrivalRate(int element) => system.Rate * visits[element];

    /// <summary>Whether weights below 1 count an element's visits as fewer than they are.</summary>
    public bool IsDiscounted(int element) => visits[element] < topology.Visits[element] * Full;

    /// <summary>0 with unlimited servers.</summary>
    public double Utilization(int node) =>
        ArrivalRate(node) * system.Nodes[node].Service.Mean / system.Nodes[node].Servers ?? 0;

    public void RequireStable(string under = "")
    {
        if (!IsStable)
        {
            int node = Enumerable.Range(0, topology.NodeCount).MaxBy(Utilization);
            double load = Utilization(node);
            double needed = Math.Floor(load * system.Nodes[node].Servers!.Value / Full) + 1;
            throw new InputException(
                $"nodes.{node}",
                $"node '{system.NameOf(node)}' is unstable{under}: its load is {Show(load)} per "
                    + $"server, and it must be below 1. Use at least {Show(needed)} servers there, "
                    + $"or a rate below {Show(system.Rate / load)}"
            );
        }
    }

    /// <summary>
    /// Each node's time per visit: its service, or with limited servers the response of an M/M/c queue at its load.
    /// </summary>
    public Distribution[] VisitTimes() =>
        [
            .. system.Nodes.Select(
                (node, n) =>
                    node.Servers is { } servers ? Response(node.Service.Mean, servers, Utilization(n)) : node.Service
            ),
        ];

    private static Distribution Response(double service, int servers, double load)
    {
        if (servers == 1)
        {
            return Distribution.Exponential(Math.Min(service / (1 - load), Limits.Magnitude));
        }

        double blocked = 1;
        for (int n = 1; n <= servers; n++)
        {
            blocked = load * servers * blocked / (n + load * servers * blocked);
        }

        double waits = blocked / (1 - load * (1 - blocked));
        double draining = servers * (1 - load) / service;
        return PhaseType.FromMatrices(
            Vector<double>.Build.Dense([waits, 1 - waits]),
            Matrix<double>.Build.DenseOfRowArrays([-draining, draining], [0, -1 / service])
        );
    }
}
