namespace Surrogate.Solvers;

/// <summary>
/// A fork that sends Poisson arrivals to two equal M/M/1 queues, where nobody else waits. Its mean response is known
/// exactly (Flatto and Hahn; Nelson and Tantawi): <c>(12 - load) / 8</c> times one queue's.
/// </summary>
/// <param name="Fork">The fork's scope.</param>
/// <param name="Excess">How much longer its mean would be if the two waits were independent.</param>
internal sealed record TwinServers(ForkScope Fork, double Excess)
{
    /// <summary>Null if the network's queues are any others.</summary>
    public static TwinServers? Find(ForkLoad load)
    {
        var topology = load.Topology;
        var nodes = topology.System.Nodes;
        if (
            topology.System.IsWeighted
            || load.Queues.ToArray() is not [var first, var second]
            || nodes[first] is not { Servers: 1, Service: { IsExponential: true } service }
            || nodes[second] is not { Servers: 1, Service.IsExponential: true }
            || nodes[second].Service.Mean != service.Mean
            || Holders(first, second) is not [{ IsFork: true, Size: 2, Starts: [{ Amount: 1 }, { Amount: 1 }] } fork]
            || fork.Routing[0].Length + fork.Routing[1].Length > 0
            || Holders(topology.ElementOf(fork)) is not [{ IsFork: false } top]
        )
        {
            return null;
        }

        // Delays keep a Poisson stream Poisson, but jobs that come back to the fork do not.
        int place = top.Places[topology.ElementOf(fork)];
        bool comesBack = top.Routing.ReachedFrom(top.Routing[place].Select(hop => hop.To))[place];
        double utilization = load.Utilization(first);
        return comesBack ? null : new(fork, utilization / 8 * service.Mean / (1 - utilization));

        ForkScope[] Holders(params int[] elements) =>
            Array.FindAll(topology.InnerFirst, scope => elements.Any(scope.Places.ContainsKey));
    }

    /// <summary>Takes the excess off the means of the fork and of the whole job.</summary>
    public ForkTimes Correct(ForkTopology topology, ForkTimes times)
    {
        return times with { Scopes = [.. topology.InnerFirst.Zip(times.Scopes, Corrected)] };

        TimeFigures Corrected(ForkScope scope, TimeFigures figures)
        {
            double visits =
                scope == Fork ? 1
                : scope.IsFork ? 0
                : topology.Visits[topology.ElementOf(Fork)];
            return figures with { Moments = [figures.Moments[0] - visits * Excess, .. figures.Moments[1..]] };
        }
    }
}
