namespace Surrogate.Solvers;

/// <summary>
/// Whitt's queueing network analyzer (1983), in which a visit and its immediate repeats count as one.
/// </summary>
internal static class Qna
{
    public const string Name = "qna";

    public static Decomposition Solve(Traffic traffic)
    {
        var network = traffic.Network;
        var parts = new Decomposition(traffic);
        var feeds = traffic.Feeds();
        if (network.HasBuffers)
        {
            throw new InputException("method", $"{Name} needs unlimited buffers; use {Bakhareva.Name}, or the default");
        }

        double[] repeats = [.. feeds.Select((hops, i) => Array.Find(hops, hop => hop.To == i).Probability)];
        Hop[][] others = [.. feeds.Select((hops, i) => Array.FindAll(hops, hop => hop.To != i))];

        // Thinning takes shares of all visits, so the departures of whole runs of visits are spread back over those.
        parts.Propagate(Merge, (i, arrivalScv) => 1 + (Depart(i, arrivalScv) - 1) / (1 - repeats[i]), others);
        foreach (int i in traffic.Order)
        {
            double arrivalScv = parts.ArrivalScv[i];
            double load = traffic.Load(i);
            double total = arrivalScv + ServiceScv(i);
            double smoothing =
                network.Nodes[i].Servers == 1 && arrivalScv < 1
                    ? Math.Exp(-2 * (1 - load) * (1 - arrivalScv) * (1 - arrivalScv) / (3 * load * total))
                    : 1;
            var markovian = new NodeFormula(network.Nodes[i], traffic.Work(i), traffic.Service(i).First, 1, 1);
            parts.SetWait(
                i,
                markovian.ToWait(traffic.ResidualService(i)).WithMean(markovian.MeanWait * smoothing * total / 2)
            );
            parts.DepartureScv[i] = Depart(i, arrivalScv);
        }

        return parts;

        double ServiceScv(int i) => repeats[i] + (1 - repeats[i]) * traffic.Service(i).Scv;

        double Depart(int i, double arrivalScv) =>
            Flow.DepartureScv(
                arrivalScv,
                Math.Max(0.2, ServiceScv(i)),
                traffic.Utilization(i),
                network.Nodes[i].Servers
            );

        double Merge(int i, List<Flow> flows)
        {
            var merged = flows.Aggregate(Flow.MergeByWeight);
            double streams = 1 / flows.Sum(flow => Math.Pow(flow.Rate / merged.Rate, 2));
            double slack = 1 - traffic.Load(i);
            return 1 + (merged.Scv - 1) / (1 + 4 * slack * slack * (streams - 1));
        }
    }
}
