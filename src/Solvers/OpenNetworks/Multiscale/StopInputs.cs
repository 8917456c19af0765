namespace Surrogate.Solvers;

/// <summary>
/// What the learned corrections are told of a class at a node. Change any of it, and they must be fitted again.
/// </summary>
internal sealed class StopInputs(Decomposition parts)
{
    private readonly Traffic traffic = parts.Traffic;
    private readonly OpenNetwork network = parts.Network;

    public double[] OfNode(int i, Hop[] feeds, Excess[] excesses, Excess middle)
    {
        var node = network.Nodes[i];
        var service = traffic.Service(i);
        var formula = traffic.Formula(i);
        double load = traffic.Load(i);
        double rate = traffic.ArrivalRate(i) + 1e-250;
        double variability = Math.Max(0, traffic.Variability[i].Arrival + traffic.Variability[i].Service) / 2;

        // Nodes upstream can send no faster than their servers work, which may be slower than this one can take.
        double fed = 0;
        double flatOut = 0;
        double paced = 0;
        double lost = 0;
        foreach (var (from, share) in feeds.Where(feed => feed.To != i))
        {
            double part = traffic.Rate(from) * share / rate;
            double used = network.Nodes[from].Servers is null ? 0 : traffic.Utilization(from);
            fed = fed + part;
            flatOut = flatOut + part / Math.Max(used, 0.2);
            paced +=
                part
                * part
                * share
                / (1 + 4 * traffic.Service(from).Scv)
                / Math.Sqrt(network.Nodes[from].Servers ?? 100);
            lost += network.Nodes[from].Buffer is { } places ? part / Math.Sqrt(1 + places) : 0;
        }

        double repeats = Array.Find(feeds, feed => feed.To == i).Probability;
        return
        [
            load,
            Math.Log(0.02 + Math.Abs(1 - load)),
            Math.Log(node.Servers!.Value),
            node.Servers == 1 ? 1 : 0,
            Odds(formula.AllBusy),
            Math.Log(0.1 + service.Scv),
            Math.Log(service.Third * service.First / service.Second / service.Second),
            Math.Log(traffic.Mixing(i)),
            node.Buffer is { } buffer ? 1 / Math.Sqrt(1 + buffer) : 0,
            node.Buffer is { } limit ? 1 / (1 + limit / (1 + variability)) : 0,
            Odds(formula.Loss),
            Math.Log(0.05 + variability),
            Math.Log(0.05 + parts.ArrivalScv[i]),
            Math.Asinh(middle.Own),
            Math.Asinh(middle.Bursts),
            fed,
            Math.Log(0.1 + load * (1 - fed + flatOut)),
            paced,
            lost,
            repeats,
            .. excesses.SelectMany(excess =>
                new[] { Math.Asinh(excess.Outside), Math.Asinh(excess.Upstream), excess.Return }
            ),
            .. excesses.Select(excess => Math.Log(Math.Max(0.05, 1 + (excess.Arrival + excess.Own) / 2))),
        ];
    }

    /// <summary>
    /// Each is 0 for a lone class. A class whose own bursts make the queue meets more of it than the others do.
    /// </summary>
    public double[] OfClass(int k, int i, double excess, double classReturn, Excess middle)
    {
        double size = network.Routes[k].Service(i).Mean / traffic.Service(i).First;
        double work = Math.Max(traffic.Share(k, i) * size, 1e-12);
        double ownBursts = excess / work - middle.Arrival;
        double crowd = 1 + traffic.Formula(i).MeanWait / traffic.Service(i).First;
        return
        [
            1 - work,
            Math.Log(size),
            Math.Asinh(ownBursts),
            Math.Asinh(ownBursts / crowd),
            network.Visitors[i].Length == 1 ? 0 : classReturn - middle.Return,
            network.Routes[k].Entering[i] / (traffic.Tried[k][i] + 1e-250) * (1 - work),
        ];
    }

    private static double Odds(double probability) => Math.Log((probability + 1e-4) / (1.0001 - probability));
}
