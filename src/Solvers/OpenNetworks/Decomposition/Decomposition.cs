namespace Surrogate.Solvers;

/// <summary>An open network taken apart: what a method has found for each node on its own.</summary>
internal sealed class Decomposition(Traffic traffic)
{
    private const int MostSweeps = 500;

    public Traffic Traffic => traffic;

    public OpenNetwork Network => traffic.Network;

    /// <summary>By class and node.</summary>
    public Wait[][] Waits { get; } = Array.ConvertAll(traffic.Served, rates => new Wait[rates.Length]);

    public double[] ArrivalScv { get; } = [.. traffic.Network.Nodes.Select(_ => 1.0)];

    public double[] DepartureScv { get; } = [.. traffic.Network.Nodes.Select(_ => 1.0)];

    /// <summary>How far each node's mean wait may be off, 19 times in 20; null where that is not known.</summary>
    public double?[] WaitMargins { get; } = new double?[traffic.Network.Nodes.Count];

    public List<string> Warnings { get; } = [];

    /// <summary>Gives every class the same wait.</summary>
    public void SetWait(int node, Wait wait) => Array.ForEach(Network.Visitors[node], k => Waits[k][node] = wait);

    /// <summary>A class's wait and then its own service.</summary>
    public Moments Visit(int k, int node) => Waits[k][node].Moments.Then(Moments.Of(Network.Routes[k].Service(node)));

    /// <summary>
    /// Passes scvs round the network by formulas. Each step shrinks a difference, so the sweeps settle.
    /// </summary>
    /// <param name="merge">A node's arrival scv, from its number and the flows into it.</param>
    /// <param name="depart">Its departure scv, from its number and that.</param>
    /// <param name="feeds">As from <see cref="Traffic.Feeds"/>.</param>
    public void Propagate(Func<int, List<Flow>, double> merge, Func<int, double, double> depart, Hop[][] feeds)
    {
        double change = 1;
        for (int sweep = 0; sweep < MostSweeps && change > 1e-7; sweep++)
        {
            change = 0;
            foreach (int i in traffic.Order)
            {
                ArrivalScv[i] = merge(i, traffic.Inflows(i, feeds[i], DepartureScv));
                double scv = depart(i, ArrivalScv[i]);
                change = Math.Max(change, Math.Abs(scv - DepartureScv[i]) / (1 + Math.Abs(scv)));
                DepartureScv[i] = scv;
            }
        }
    }
}
