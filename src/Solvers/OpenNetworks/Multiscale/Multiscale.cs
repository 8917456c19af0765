namespace Surrogate.Solvers;

/// <summary>What <see cref="Multiscale"/> knows of one class at one node.</summary>
/// <param name="Inputs">For the learned corrections.</param>
/// <param name="Return">
/// The share of the class's departures that come back while the queue is still much the same.
/// </param>
internal sealed record StopView(double[] Inputs, double Return)
{
    /// <summary>The typical error of the wait, as a time; 0 where it is exact.</summary>
    public double Error { get; set; }
}

/// <summary>
/// The default method. A node whose arrivals are known is solved exactly. Any other gets the variability that reaches
/// it on its own time scale from <see cref="Fluctuations"/>, a wait from <see cref="NodeFormula"/>, and a learned
/// correction for what those two miss.
/// </summary>
internal sealed class Multiscale
{
    public const string Name = "multiscale";

    /// <summary>A wait's error is judged beside the wait plus this share of the service.</summary>
    public const double ServiceShare = 0.15;

    private const int FirstPasses = 2;

    // So many typical errors hold a node's wait 19 times in 20.
    private const double ErrorsPerMargin = 3;

    // Unless all nodes can be exact, a long chain for one would add time, and little accuracy.
    private const double SecondsForOne = 5e-4;

    // In units of the node's own relaxation rate.
    private static readonly double[] Frequencies = [0.15, 0.7, 3.5, 18];

    private readonly Traffic traffic;
    private readonly OpenNetwork network;
    private readonly Work work;
    private readonly NodeSolution?[] solved;
    private readonly double[] returning;

    public Multiscale(Traffic traffic, Exactness exactness, Work work)
    {
        this.traffic = traffic;
        network = traffic.Network;
        this.work = work;
        Parts = new(traffic);
        Exactness = exactness;
        int count = network.Nodes.Count;
        solved = new NodeSolution?[count];
        returning = new double[count];
        IsExact = new bool[count];
        Stops = Array.ConvertAll(network.Routes, _ => new StopView?[count]);
    }

    public Decomposition Parts { get; }

    public Exactness Exactness { get; }

    /// <summary>The nodes whose wait and loss are exact.</summary>
    public bool[] IsExact { get; }

    /// <summary>Whether the scvs of all arrivals and departures are exact too.</summary>
    public bool HasExactGaps =>
        traffic.Order.All(i => solved[i] is not null && !double.IsNaN(solved[i]!.Value.DepartureScv));

    /// <summary>By class and node; null where nobody waits.</summary>
    public StopView?[][] Stops { get; }

    private IEnumerable<int> Queues => traffic.Order.Where(i => network.Nodes[i].Servers is not null);

    /// <summary>Solves the nodes that can be solved exactly. It comes first, if at all.</summary>
    /// <param name="seconds">What that may take, if it makes every node exact.</param>
    public void SolveKnownNodes(double seconds)
    {
        var known = traffic.Order.Select(i => (Node: i, Gaps: Exactness.KnownGaps(i))).ToArray();
        bool canAllBe = known.All(one =>
            one.Gaps is not null || Exactness.ProductForm[one.Node] || network.Nodes[one.Node].Servers is null
        );
        double allowed = Math.Max(SecondsForOne, canAllBe ? seconds / known.Length : 0);
        foreach (var (i, gaps) in known)
        {
            solved[i] = gaps is null ? null : SolveKnown(i, gaps, allowed);
            IsExact[i] = solved[i] is not null || network.Nodes[i].Servers is null;
        }
    }

    public void Solve(Corrections corrections)
    {
        var fluctuations = new Fluctuations(traffic);
        for (int pass = 0; pass < FirstPasses; pass++)
        {
            Settle();
            fluctuations.Refresh();
            foreach (int i in Queues)
            {
                work.Spend(0);
                Adopt(i, fluctuations.Measure(i, 1.5 * Frequency(fluctuations, i)));
            }
        }

        Observe(fluctuations);
        if (network.HasBuffers && corrections.Loss is { } losses)
        {
            foreach (int i in Queues.Where(i => network.Nodes[i].Buffer is not null))
            {
                Array.ForEach(
                    network.Visitors[i],
                    k => traffic.LossShift[k][i] = losses.Evaluate(Stops[k][i]!.Inputs)[0]
                );
            }

            Observe(fluctuations, keepsVariability: true);
        }

        traffic.RequireStable();
        foreach (int i in Queues)
        {
            var wait = solved[i]?.Wait ?? traffic.Formula(i).ToWait(traffic.ResidualService(i));
            Parts.SetWait(i, wait);
            Parts.WaitMargins[i] = solved[i] is null ? null : 0;
            if (solved[i] is null && corrections.Wait is { } waits)
            {
                Array.ForEach(network.Visitors[i], k => Correct(k, i, wait, waits.Evaluate(Stops[k][i]!.Inputs)));
                Parts.WaitMargins[i] =
                    ErrorsPerMargin * network.Visitors[i].Sum(k => traffic.Share(k, i) * Stops[k][i]!.Error);
            }
        }
    }

    private NodeSolution? SolveKnown(int i, Distribution gaps, double allowed)
    {
        var node = network.Nodes[i];
        var service = traffic.Service(i);
        if (node.Servers is null)
        {
            return new(0, default, Exactness.ProductForm[i] && Exactness.IsTree ? 1 : double.NaN);
        }

        if (gaps.IsConstant && service.Scv < 1e-14 && traffic.Load(i) < 1)
        {
            return new(0, default, 0);
        }

        bool hasFormula = gaps.IsExponential && Exactness.FormulaSuits(i);
        if (
            !(hasFormula && node.Buffer is null)
            && !network.HasShapeAt(i)
            && NodeChain.For(traffic, i, gaps) is { } chain
            && chain.Seconds <= allowed
        )
        {
            return chain.Solve(work);
        }

        // Inside a loop the flows are not Poisson, even where each queue behaves as if they were.
        var formula = traffic.Formula(i);
        bool isPlain = node.Buffer is null && (Exactness.IsTree || network.Links.Reversed[i].Length == 0);
        double departureScv = isPlain
            ? Flow.DepartureScv(1, service.Scv, traffic.Utilization(i), node.Servers)
            : double.NaN;
        return hasFormula ? new(formula.Loss, formula.ToWait(traffic.ResidualService(i)), departureScv) : null;
    }

    private void Settle()
    {
        foreach (int i in Queues.Where(i => network.Nodes[i].Buffer is not null && solved[i] is not null))
        {
            traffic.MatchLoss(i, solved[i]!.Value.Loss);
        }

        traffic.Settle();
    }

    // Requests that come back make a queue drain more slowly.
    private double Frequency(Fluctuations fluctuations, int i) =>
        Math.Max(1 - returning[i], 1e-3) / fluctuations.Relaxation(i);

    private void Adopt(int i, Excess excess)
    {
        double mixing = traffic.Mixing(i);
        traffic.Variability[i] = (1 + mixing * excess.Arrival, mixing * (2 + excess.Own) - 1);
        returning[i] = excess.Return;
    }

    private void Observe(Fluctuations fluctuations, bool keepsVariability = false)
    {
        Settle();
        fluctuations.Refresh();
        var feeds = traffic.Feeds();
        var inputs = new StopInputs(Parts);
        Parts.Propagate((_, flows) => flows.Aggregate(Flow.MergeByIntegral).Scv, DepartureScv, feeds);
        foreach (int i in Queues)
        {
            work.Spend(0);
            double frequency = Frequency(fluctuations, i);
            var excesses = new Excess[Frequencies.Length];
            double[] classExcess = new double[network.Routes.Length];
            double[] classReturn = new double[network.Routes.Length];
            for (int f = 0; f < excesses.Length; f++)
            {
                excesses[f] = fluctuations.Measure(i, Frequencies[f] * frequency);
                Kernels.AddScaled(classExcess, f is 1 or 2 ? 0.5 : 0, fluctuations.ClassExcess);
                Kernels.AddScaled(classReturn, f is 1 or 2 ? 0.5 : 0, fluctuations.ClassReturn);
            }

            var slow = excesses[1];
            var quick = excesses[2];
            var middle = slow with
            {
                Outside = (slow.Outside + quick.Outside) / 2,
                Upstream = (slow.Upstream + quick.Upstream) / 2,
                Own = (slow.Own + quick.Own) / 2,
            };
            if (!keepsVariability)
            {
                Adopt(i, middle);
            }

            double[] shared = inputs.OfNode(i, feeds[i], excesses, middle);
            Array.ForEach(
                network.Visitors[i],
                k =>
                    Stops[k][i] = new(
                        [.. shared, .. inputs.OfClass(k, i, classExcess[k], classReturn[k], middle)],
                        classReturn[k]
                    )
            );
        }

        Settle();
    }

    private double DepartureScv(int i, double arrivalScv) =>
        solved[i]?.DepartureScv is { } exact && !double.IsNaN(exact)
            ? exact
            : Flow.DepartureScv(arrivalScv, traffic.Service(i).Scv, traffic.Utilization(i), network.Nodes[i].Servers);

    // The outputs scale the mean, shift the odds of waiting, scale the scv of those who wait, and give the error to
    // expect.
    private void Correct(int k, int i, Wait wait, double[] outputs)
    {
        double mean = wait.Moments.First * Math.Exp(outputs[0]);
        Stops[k][i]!.Error = Math.Exp(outputs[3]) * (mean + ServiceShare * traffic.Service(i).First);
        if (wait.Probability > 1e-100 && mean > 0)
        {
            var shape = wait.WhenDelayed.Stretched(wait.Probability / wait.Moments.First);
            double odds = wait.Probability * Math.Exp(outputs[1]);
            double probability = odds / (odds + 1 - wait.Probability);
            double scv = shape.Scv * Math.Exp(outputs[2]);
            double lean = shape.Scv > 0 ? shape.ThirdCumulant / (shape.Scv * shape.Scv) : 0;
            var delayed = Moments.FromCumulants(1, scv, Math.Max(lean, 1) * scv * scv);
            Parts.Waits[k][i] = new(probability, probability * delayed.Stretched(mean / probability));
        }
    }
}
