using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>Where the intervals of <see cref="Multiscale"/> were measured. Beyond that they say nothing.</summary>
internal static class MultiscaleRange
{
    private const double MostLoad = 0.96;
    private const double MostScv = 25;
    private const int MostServers = 100;
    private const double MostVisits = 100;
    private const double MostReturns = 20;

    // The third moment times the first over the second squared: 1.5 for an exponential, and about 2 for a gamma with a
    // high scv.
    private const double HeaviestTail = 6;

    // Losses are less certain than times, so one that matters is left to the simulator.
    private const double MostLoss = 1e-3;

    /// <summary>
    /// A 95% interval for an estimated loss. The rarer it is, the more it hangs on the far tails of the distributions.
    /// </summary>
    public static Interval AroundLoss(double loss)
    {
        double factor = Math.Exp(0.3 + 0.015 * Math.Pow(Math.Log(Math.Max(loss, 1e-15)), 2));
        return new(loss / (loss + (1 - loss) * factor), loss / (loss + (1 - loss) / factor));
    }

    /// <summary>Why the answer may be far off, as a clause; null if nothing says so.</summary>
    public static string? FindDoubt(Multiscale method, OpenNetworkResult result)
    {
        var traffic = method.Parts.Traffic;
        var network = method.Parts.Network;
        int[] guessed = Array.FindAll(traffic.Order, i => !method.IsExact[i]);
        bool[] matters = network.Links.LeadingTo(guessed);
        return guessed
            .Select(i => OfNode(traffic, i))
            .Concat(traffic.Order.Where(i => matters[i]).Select(i => OfDistributions(traffic, i)))
            .Concat(network.Routes.Select((_, k) => OfRoute(method, k)))
            .Append(OfShapes(network, result))
            .Append(OfPercentiles(network, result))
            .FirstOrDefault(doubt => doubt is not null);
    }

    // What rests on moments alone is exact for any shape.
    private static string? OfShapes(OpenNetwork network, OpenNetworkResult result) =>
        result.Method == Methods.Exact && !result.Approximate.Except(OpenNodeMetrics.ScvFields).Any()
            ? null
            : network
                .Used.Where(network.HasShapeAt)
                .Select(i =>
                    $"node '{network.Nodes[i].Name}' has a time with a shape of its own, "
                    + "and errors are known only for times that are given by moments or matrices"
                )
                .FirstOrDefault();

    private static string? OfPercentiles(OpenNetwork network, OpenNetworkResult result) =>
        network
            .ResponsePercentiles.Where(each =>
                result.Approximate.Contains(each.Field)
                && (each.Level < FieldNames.Percentiles[0].Level || each.Level > FieldNames.Percentiles[^1].Level)
            )
            .Select(each => $"{each.Field} is asked for, and errors are known only from p50 to p99")
            .FirstOrDefault();

    private static string? OfRoute(Multiscale method, int k)
    {
        var network = method.Parts.Network;
        var route = method.Parts.Network.Routes[k];
        double[] visits =
        [
            .. route
                .Stops.Where(i => method.Parts.Waits[k][i].Moments.First > 0.01 * route.Service(i).Mean)
                .Select(i => method.Parts.Traffic.Served[k][i] / route.Rate),
            0,
        ];
        return method.Exactness.IsIndependent(k) || (visits.Sum() <= MostVisits && visits.Max() <= MostReturns)
            ? null
            : $"a request of {network.Describe(k)} joins queues {Show(Math.Round(visits.Sum()))} times, "
                + $"and errors are known only up to "
                + $"{MostVisits} times in all and {MostReturns} at one node";
    }

    private static string? OfNode(Traffic traffic, int i)
    {
        var node = traffic.Network.Nodes[i];
        double load = traffic.Load(i);
        double loss = traffic
            .Network.Visitors[i]
            .Max(k => traffic.Loss[k][i] * Math.Max(1, traffic.Tried[k][i] / traffic.Network.Routes[k].Rate));
        return loss > MostLoss
                ? $"node '{node.Name}' loses about {Show(Math.Round(100 * loss, 1))}% of a class, "
                    + $"and losses are estimated poorly"
            : load > MostLoad
                ? $"node '{node.Name}' has a load of {Show(Math.Round(load, 4))}, "
                    + $"and errors are known only up to {Show(MostLoad)}"
            : node.Servers > MostServers && traffic.Formula(i).MeanWait > 0.01 * traffic.Service(i).First
                ? $"requests wait at node '{node.Name}' with its {node.Servers} servers, "
                    + $"and errors are known only up to {MostServers}"
            : null;
    }

    private static string? OfDistributions(Traffic traffic, int i)
    {
        var network = traffic.Network;
        var gaps = network
            .Routes.Select(route => route.Gaps[i])
            .OfType<Distribution>()
            .Select(distribution => ("the gaps into", Moments.Of(distribution)));
        foreach (
            var (what, time) in network.Nodes[i].Servers is null
                ? gaps
                : gaps.Append(("the services at", traffic.Service(i)))
        )
        {
            string subject = $"{what} node '{network.Nodes[i].Name}'";
            if (time.Scv > MostScv)
            {
                return $"{subject} have an scv of {Show(Math.Round(time.Scv, 1))}, "
                    + $"and errors are known only up to {MostScv}";
            }

            if (time.Third * time.First / time.Second / time.Second > HeaviestTail)
            {
                return $"{subject} have a heavier tail than any for which errors are known";
            }
        }

        return null;
    }
}
