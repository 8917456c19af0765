namespace Surrogate.Solvers;

/// <summary>
/// Bakhareva's decomposition: thin, merge, solve each node as a PH/PH/c queue, and repeat until the flows stay as they
/// are.
/// </summary>
internal sealed class Bakhareva(Traffic traffic, Func<Flow, Flow, Flow> merge, Work work)
{
    public const string Name = "bakhareva";
    public const string IntegralName = "bakhareva-integral";

    private const double Tolerance = 1e-6;

    // A fitted distribution changes its order in steps, so the flows may flicker by this much for ever.
    private const double Flicker = 1e-3;
    private const double MostSecondsPerNode = 0.02;

    private readonly OpenNetwork network = traffic.Network;
    private readonly Decomposition parts = new(traffic);

    // Once a node has taken the formula it keeps it, or the choice itself could swing.
    private readonly bool[] byFormula = new bool[traffic.Network.Nodes.Count];
    private readonly (double Work, double Service, double Scv)[] solvedAt = new (double, double, double)[
        traffic.Network.Nodes.Count
    ];

    public int MostRounds { get; init; } = 200;

    public Decomposition Solve()
    {
        traffic.Settle();
        for (int round = 1; ; round++)
        {
            var feeds = traffic.Feeds();
            var (change, node) = traffic.Order.Max(i => (Update(i, feeds[i]), i));
            traffic.Settle();
            if (change < (2 * round > MostRounds ? Flicker : Tolerance))
            {
                break;
            }

            if (round == MostRounds)
            {
                throw new ConvergenceException(
                    $"The decomposition did not settle in {MostRounds} rounds: the flow into node "
                        + $"'{network.Nodes[node].Name}' still changes by {Require.Show(change)}. "
                        + $"Use the default method, or simulate."
                );
            }
        }

        traffic.RequireStable();
        if (traffic.Order.Where(i => byFormula[i]).Select(i => network.Nodes[i].Name).ToArray() is [_, ..] names)
        {
            parts.Warnings.Add(
                $"The Allen-Cunneen formula stands in for the PH/PH/c chain at {OpenNetwork.Some(names)}, "
                    + "where a distribution is constant or the phases are too many."
            );
        }

        var fitted = traffic.Order.Where(i => network.Nodes[i].Servers is not null && !byFormula[i]);
        if (fitted.Where(network.HasShapeAt).Select(i => network.Nodes[i].Name).ToArray() is [_, ..] shaped)
        {
            parts.Warnings.Add(
                $"At {OpenNetwork.Some(shaped)}, a phase-type distribution with the same three moments stands in "
                    + "for the real shape."
            );
        }

        return parts;
    }

    // Gives how much the node's arrivals have changed since it was last solved.
    private double Update(int i, Hop[] feeds)
    {
        work.Spend(0);
        var flows = traffic.Inflows(i, feeds, parts.DepartureScv);
        double scv = flows.Aggregate(merge).Scv;
        double offered = traffic.Work(i);
        scv = Math.Abs(scv - 1) < 1e-9 ? 1 : scv;
        var service = traffic.Service(i);
        double change = Math.Max(
            Math.Abs(scv - solvedAt[i].Scv) / (1 + scv),
            Math.Abs(offered - solvedAt[i].Work) / (offered + 1e-250)
                + Math.Abs(service.First - solvedAt[i].Service) / service.First
        );
        if (change < Tolerance / 10)
        {
            return change;
        }

        solvedAt[i] = (offered, service.First, scv);
        parts.ArrivalScv[i] = scv;
        traffic.Variability[i] = (scv, service.Scv);
        var formula = traffic.Formula(i);
        var solution =
            SolveChain(i, feeds.Length == 0 && flows.Count == 1, scv)
            ?? new(
                formula.Loss,
                formula.ToWait(traffic.ResidualService(i)),
                Flow.DepartureScv(scv, service.Scv, traffic.Utilization(i), network.Nodes[i].Servers)
            );
        parts.SetWait(i, solution.Wait);
        parts.DepartureScv[i] = solution.DepartureScv;
        traffic.MatchLoss(i, solution.Loss);
        return change;
    }

    private NodeSolution? SolveChain(int i, bool hasOneStream, double scv)
    {
        if (
            byFormula[i]
            || network.Nodes[i].Servers is null
            || (network.Nodes[i].Buffer is null && traffic.Load(i) >= 1)
        )
        {
            return null;
        }

        var gaps =
            (
                hasOneStream
                    ? network
                        .Routes.Select(route => route.Gaps[i])
                        .FirstOrDefault(distribution => distribution is not null)
                    : null
            ) ?? Distribution.FromMoments(1, scv < 1e-3 ? 0 : Math.Min(scv, Limits.Scv));

        // A node that nothing feeds is solved once, so it may take longer.
        double allowed = MostSecondsPerNode * (network.Links.Reversed[i].Length == 0 ? 50 : 1);
        var chain = NodeChain.For(traffic, i, gaps);
        byFormula[i] = !(chain?.Seconds <= allowed);
        return byFormula[i] ? null : chain!.Solve(work);
    }
}
