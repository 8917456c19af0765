namespace Surrogate.Solvers;

/// <summary>
/// The flows of an open network, by class and node, as a method refines them. Losses follow from
/// <see cref="NodeFormula"/> with each node's <see cref="Variability"/>, shifted by whatever the method knows better,
/// so that they respond to the flows as those settle.
/// </summary>
internal sealed class Traffic
{
    private const double Tolerance = 1e-11;
    private const double MostUpdates = 2e7;

    private readonly OpenNetwork network;
    private readonly CancellationToken cancellation;

    public Traffic(OpenNetwork network, CancellationToken cancellation)
    {
        this.network = network;
        this.cancellation = cancellation;
        int count = network.Nodes.Count;
        Served = Array.ConvertAll(network.Routes, route => route.Offered.ToArray());
        Tried = Array.ConvertAll(
            network.Routes,
            route => route.Offered.Select((rate, i) => rate * (1 - route.Repeats[i])).ToArray()
        );
        Loss = Array.ConvertAll(network.Routes, _ => new double[count]);
        LossShift = Array.ConvertAll(network.Routes, _ => new double[count]);
        Order = network.Links.Downstream(
            network.Used.Where(i => Array.Exists(network.Routes, route => route.Entering[i] > 0))
        );
        Variability = new (double, double)[count];
        Array.ForEach(Order, i => Variability[i] = (1, Service(i).Scv));
    }

    public OpenNetwork Network => network;

    /// <summary>The visited nodes, each before those that it feeds as far as loops allow.</summary>
    public int[] Order { get; }

    /// <summary>The rate of visits that are served, by class and node.</summary>
    public double[][] Served { get; }

    /// <summary>The rate of arrivals that could be lost: all but those that come straight back.</summary>
    public double[][] Tried { get; }

    /// <summary>The share of <see cref="Tried"/> that is lost.</summary>
    public double[][] Loss { get; }

    /// <summary>Added to the formula's <see cref="LossOdds"/>.</summary>
    public double[][] LossShift { get; }

    public (double Arrival, double Service)[] Variability { get; }

    /// <summary>The log odds of a loss beyond that which overload alone would cause.</summary>
    public static double LossOdds(double loss, double load)
    {
        double excess = Math.Clamp(load > 1 ? 1 - (1 - loss) * load : loss, load > 1 ? 1e-12 : 1e-300, 1 - 1e-15);
        return Math.Log(excess / (1 - excess));
    }

    public double Rate(int node) => Sum(node, static (traffic, k, i) => traffic.Served[k][i]);

    /// <summary>Of all arrivals, lost or served.</summary>
    public double ArrivalRate(int node) =>
        Sum(node, static (traffic, k, i) => traffic.Served[k][i] + traffic.Tried[k][i] * traffic.Loss[k][i]);

    /// <summary>The mean number of busy servers.</summary>
    public double Busy(int node) =>
        Sum(node, static (traffic, k, i) => traffic.Served[k][i] * traffic.network.Routes[k].Service(i).Mean);

    /// <summary>The share of time that a server is busy; with infinite servers, how many are.</summary>
    public double Utilization(int node) =>
        network.Nodes[node].Servers is { } servers ? Math.Min(1, Busy(node) / servers) : Busy(node);

    /// <summary>What <see cref="Busy"/> would be if this node lost nothing.</summary>
    public double Work(int node) =>
        Sum(
            node,
            static (traffic, k, i) =>
                traffic.Tried[k][i]
                * traffic.network.Routes[k].Service(i).Mean
                / (1 - traffic.network.Routes[k].Repeats[i])
        );

    public double Load(int node) => Work(node) / network.Nodes[node].Servers ?? 0;

    /// <summary>A class's share of a node's visits. They are equal where nobody gets through.</summary>
    public double Share(int k, int node) =>
        Rate(node) is > 0 and var rate ? Served[k][node] / rate : 1.0 / network.Visitors[node].Length;

    /// <summary>The mixture of the classes' services.</summary>
    public Moments Service(int node) => Mix(node, static distribution => Moments.Of(distribution));

    /// <summary>
    /// The classes' squared means over their squared mean: how much their mix alone makes the work vary.
    /// </summary>
    public double Mixing(int node) => Mix(node, static distribution => Moments.OfConstant(distribution.Mean)).Scv + 1;

    /// <summary>What is left of a service when it is found in progress.</summary>
    public Moments ResidualService(int node) =>
        1
        / Service(node).First
        * Mix(
            node,
            static distribution =>
                new(distribution.SecondMoment / 2, distribution.ThirdMoment / 3, distribution.FourthMoment / 4)
        );

    public NodeFormula Formula(int node, double workFactor = 1) =>
        new(
            network.Nodes[node],
            Work(node) * workFactor,
            Service(node).First,
            Variability[node].Arrival,
            Variability[node].Service
        );

    /// <summary>Makes the formula give a loss that is known, at the present flows.</summary>
    public void MatchLoss(int node, double loss)
    {
        double shift = LossOdds(loss, Load(node)) - LossOdds(Formula(node).Loss, Load(node));
        Array.ForEach(network.Visitors[node], k => LossShift[k][node] = shift);
    }

    /// <summary>For each node, the nodes that feed it, each with the share of its departures that come here.</summary>
    public Hop[][] Feeds() =>
        new Routing(
            Enumerable
                .Range(0, network.Nodes.Count)
                .Select(from =>
                    network
                        .Visitors[from]
                        .SelectMany(k =>
                            network
                                .Routes[k]
                                .Routing[from]
                                .Select(hop => (hop.To, Share: hop.Probability * Share(k, from)))
                        )
                        .AggregateBy(hop => hop.To, 0.0, (sum, hop) => sum + hop.Share)
                        .Select(hop => new Hop(hop.Key, hop.Value))
                )
        ).Reversed;

    /// <summary>The streams that reach a node, from outside and from its <paramref name="feeds"/>.</summary>
    public List<Flow> Inflows(int node, Hop[] feeds, double[] departureScv)
    {
        List<Flow> flows = [];
        foreach (int k in network.Visitors[node])
        {
            if (network.Routes[k].Gaps[node] is { } gaps)
            {
                flows.Add(new(1 / gaps.Mean, gaps.Scv));
            }
        }

        foreach (var (from, share) in feeds)
        {
            flows.Add(new Flow(Math.Max(Rate(from), 1e-250), departureScv[from]).Thinned(share));
        }

        return flows.Count > 0 ? flows : [new(1e-250, 1)];
    }

    /// <summary>
    /// Solves the flows and the losses together. A node that is offered more serves more, so this cannot swing.
    /// </summary>
    public void Settle()
    {
        int[] changing = Array.FindAll(Order, i => network.Shielded[i]);
        for (double updates = 0; changing.Length > 0; updates += changing.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            if (changing.Max(Update) < Tolerance)
            {
                return;
            }

            if (updates > MostUpdates)
            {
                throw new ConvergenceException(
                    "The flows and losses did not settle, since requests loop too many times. Use simulate."
                );
            }
        }
    }

    public void RequireStable()
    {
        foreach (int i in Order.Where(i => network.Nodes[i].Buffer is null && Load(i) >= OpenNetwork.FullLoad))
        {
            throw network.Unstable(i, Load(i), " after the estimated losses before it");
        }
    }

    private double Update(int node)
    {
        foreach (int k in network.Visitors[node])
        {
            double rate = network.Routes[k].Entering[node];
            foreach (var (from, probability) in network.Routes[k].Routing.Reversed[node])
            {
                rate += from == node ? 0 : Served[k][from] * probability;
            }

            Tried[k][node] = rate;
        }

        double load = Load(node);
        double change = 0;
        double odds = network.Nodes[node].Buffer is null ? double.NegativeInfinity : LossOdds(Formula(node).Loss, load);
        foreach (int k in network.Visitors[node])
        {
            double fits = network.Nodes[node].Buffer is null ? 1 : Math.Min(1, 1 / load);
            double shifted = Math.Exp(odds + LossShift[k][node]);
            Loss[k][node] = 1 - fits + fits / (1 + 1 / shifted);
            double served = Tried[k][node] * fits / (1 + shifted) / (1 - network.Routes[k].Repeats[node]);
            change = Math.Max(change, Math.Abs(served - Served[k][node]) / (served + 1e-250));
            Served[k][node] = served;
        }

        return change;
    }

    private double Sum(int node, Func<Traffic, int, int, double> term)
    {
        double sum = 0;
        foreach (int k in network.Visitors[node])
        {
            sum += term(this, k, node);
        }

        return sum;
    }

    private Moments Mix(int node, Func<Distribution, Moments> of)
    {
        var sum = default(Moments);
        var rate = Rate(node);
        foreach (int k in network.Visitors[node])
        {
            sum +=
                (rate > 0 ? Served[k][node] / rate : 1.0 / network.Visitors[node].Length)
                * of(network.Routes[k].Service(node));
        }

        return sum;
    }
}
