namespace Surrogate.Solvers;

/// <summary>
/// The means of an open network with processor sharing, by the theorem of Baskett, Chandy, Muntz and Palacios. Each
/// node holds as many as an M/M/c queue with its work would, and stretches every class's service by one factor.
/// </summary>
internal static class ProductFormMeans
{
    /// <summary>Why the network has no product form, as a clause; null if it has one.</summary>
    public static string? FindObstacle(OpenNetwork network)
    {
        var exactness = new Exactness(network);
        foreach (int i in network.Used)
        {
            var node = network.Nodes[i];
            string? problem =
                node.Buffer is not null ? "has a buffer limit"
                : !exactness.HasOnlyPoissonEntries(i) ? "has arrivals from outside that are not Poisson"
                : node.Servers is not null && !node.Shares && !exactness.IsMemoryless(i)
                    ? "serves in order of arrival, and its services are not all one exponential"
                : null;
            if (problem is not null)
            {
                return $"node '{node.Name}' {problem}";
            }
        }

        return null;
    }

    /// <param name="network">Stable, and with no obstacle.</param>
    /// <param name="options">Percentiles that it asks for are left out, with a warning.</param>
    public static OpenNetworkResult Solve(OpenNetwork network, SolveOptions options)
    {
        var result = new OpenNetworkResult(network, Methods.Exact);
        double[] stretches = [.. network.Nodes.Select((node, i) => Stretch(node, network.OfferedWork[i]))];
        for (int i = 0; i < stretches.Length; i++)
        {
            double rate = network.Visitors[i].Sum(k => network.Routes[k].Offered[i]);
            double service = rate > 0 ? network.OfferedWork[i] / rate : double.NaN;
            var metrics = result.Nodes[i];
            metrics.Set(FieldNames.ArrivalRate, rate);
            metrics.Set(FieldNames.Utilization, network.OfferedLoad(i));
            metrics.Set(FieldNames.MeanWait, service * (network.Nodes[i].Shares ? 0 : stretches[i] - 1));
            metrics.Set(FieldNames.MeanResponse, service * stretches[i]);
            metrics.Set(FieldNames.MeanInSystem, network.OfferedWork[i] * stretches[i]);
            metrics.Set(FieldNames.LossProbability, 0);
        }

        double[] present =
        [
            .. network.Routes.Select(route =>
                route.Stops.Sum(i => route.Offered[i] * route.Service(i).Mean * stretches[i])
            ),
        ];
        for (int k = 0; k < present.Length; k++)
        {
            SetClass(result.Classes[k], network.Routes[k].Rate, present[k]);
        }

        SetClass(result.Overall, network.Rate, present.Sum());
        if (!options.MeansOnly)
        {
            result.Warn(
                "With processor sharing only the means are known, so the percentiles are left out. Use simulate."
            );
        }

        result.WarnOfUnvisited();
        return result;
    }

    private static double Stretch(OpenNode node, double work) =>
        1 + new NodeFormula(node, work, service: 1, arrivalScv: 1, serviceScv: 1).MeanWait;

    private static void SetClass(OpenClassMetrics metrics, double rate, double present)
    {
        metrics.Set(FieldNames.Throughput, rate);
        metrics.Set(FieldNames.LossProbability, 0);
        metrics.Set(FieldNames.MeanResponse, present / rate);
    }
}
