namespace Surrogate.Solvers;

/// <summary>
/// Solves a small closed network's Markov chain, whatever its priorities, disciplines and phase-type distributions.
/// </summary>
internal sealed class ClosedChain
{
    private const int MostPhases = 1000;
    private const double MostVectors = 1e6;
    private const double BalanceTolerance = 1e-7;

    private readonly ClosedModel model;
    private readonly NetworkStates space;
    private readonly List<int[]> states = [];
    private readonly List<double> leaving = [];
    private readonly int[] atNodes;
    private readonly int[] inRegions;

    private ClosedChain(ClosedModel model)
    {
        this.model = model;
        space = new(model);
        atNodes = new int[model.Stations.Length];
        inRegions = new int[model.Network.Regions.Count];
    }

    /// <summary>Why it does not apply; null if it does.</summary>
    public static string? Obstacle(ClosedModel model) =>
        Array.FindIndex(
            NetworkStates.DistributionsOf(model),
            distribution => distribution.PhaseCount is 0 or > MostPhases
        )
            is >= 0
                and var s
            ? $"the service of {model.Network.Routes.Describe(model.Stops[s])} "
                + (
                    model.Stops[s].Service.IsShape
                        ? "has a shape with no phase-type form, which a Markov chain needs"
                        : "is constant, or too nearly so for a Markov chain"
                )
            : null;

    public static SolveCost Cost(ClosedModel model)
    {
        double states = CountStates(model);
        double slots = NetworkStates.DistributionsOf(model).Sum(distribution => (double)distribution.PhaseCount);
        double hops = Enumerable.Range(0, model.Stops.Length).Average(s => model.Network.Routes.Routing[s].Length);
        double moves = Math.Min(slots, model.Customers) * hops;
        double length =
            slots
            + model.Stops.Length
            + (model.Stations.Any(s => s is { Seats: not null, Stops.Length: > 1 }) ? model.Customers : 0);
        return new(states, states * (1e-5 + moves * (2e-6 + 1e-8 * length)), states * (600 + 4 * length + 80 * moves));
    }

    /// <exception cref="InputException">There is no single steady state.</exception>
    /// <exception cref="ConvergenceException">The iteration did not reach its tolerance.</exception>
    public static AnalyticSolution Solve(ClosedModel model, bool keepDistributions, Work work)
    {
        var chain = new ClosedChain(model);
        var jumps = chain.Explore(work);
        var (settled, leading) = RecurrentStates.From(jumps, 0);
        if (leading.Contains(false))
        {
            throw new InputException(
                "",
                "the network has no single steady state: the priorities starve some class for good, and "
                    + "where its customers get stuck is a matter of chance; "
                    + "give the higher class a node where the lower is not in its way"
            );
        }

        AnalyticSolution? solution = null;
        JumpChain.Solve(
            jumps,
            settled,
            work,
            visits => chain.IsBalanced(solution = chain.Measure(visits, keepDistributions, work))
        );
        return solution!;
    }

    // At most this many. A line of several classes has a state for each order, and other customers are only counted.
    private static double CountStates(ClosedModel model)
    {
        var distributions = NetworkStates.DistributionsOf(model);
        int[] slots = new int[model.Chains.Length];
        List<int[]> orders = [];
        double phases = 1;
        foreach (int[] line in NetworkStates.Lines(model))
        {
            int? seats = model.Stations[model.Stops[line[0]].Node].Seats;
            phases *= seats is { } count ? Compositions.Count(line.Max(s => distributions[s].PhaseCount), count) : 1;
            if (seats is not null && line.Length > 1 && model.Vectors * model.Stops.Length <= MostVectors)
            {
                orders.Add(Array.ConvertAll(line, s => model.Stops[s].Chain));
            }
            else
            {
                // Where there are too many populations to go through, orders go uncounted, and one line of them is
                // assumed.
                phases *= seats is not null && line.Length > 1 ? Math.Pow(2, Math.Min(model.Customers, 1000)) : 1;
                Array.ForEach(
                    line,
                    s => slots[model.Stops[s].Chain] += seats is null ? distributions[s].PhaseCount : 1
                );
            }
        }

        double Unordered(Func<int, int> count) =>
            slots
                .Select(
                    (parts, r) =>
                        parts > 0 ? Compositions.Count(parts, count(r))
                        : count(r) == 0 ? 1
                        : 0
                )
                .Aggregate((a, b) => a * b);
        if (orders.Count == 0)
        {
            return phases * Unordered(r => model.Population[r]);
        }

        var grid = new PopulationGrid(model.Population);
        double[] ways = [.. Enumerable.Range(0, grid.Size).Select(i => Unordered(r => grid.Count(i, r)))];
        foreach (int[] chains in orders)
        {
            for (int i = 0; i < ways.Length; i++)
            {
                ways[i] += chains.Sum(r => grid.Below[i * grid.Chains + r] is >= 0 and var below ? ways[below] : 0);
            }
        }

        return phases * ways[^1];
    }

    // Breadth first, which keeps each state's neighbours near it in the numbering.
    private Routing Explore(Work work)
    {
        states.Add(space.Start());
        var places = new Dictionary<int[], int>(NetworkStates.Comparer) { [states[0]] = 0 };
        var rows = new List<Hop[]>();
        var rates = new Dictionary<int, double>();
        for (int from = 0; from < states.Count; from++)
        {
            rates.Clear();
            foreach (var (stop, phase, speed) in Services(states[from]))
            {
                foreach (var (next, rate) in space.Moves(states[from], stop, phase))
                {
                    if (!places.TryGetValue(next, out int to))
                    {
                        places[next] = to = states.Count;
                        states.Add(next);
                    }

                    rates[to] = rates.GetValueOrDefault(to) + speed * rate;
                }
            }

            rates.Remove(from);
            double total = rates.Values.Sum();
            leaving.Add(total > 0 ? total : 1);
            rows.Add([.. rates.Select(move => new Hop(move.Key, move.Value / total))]);
            work.Spend(5e-7 * (rates.Count + 1));
        }

        return new(rows);
    }

    private IEnumerable<(int Stop, int Phase, double Speed)> Services(int[] state)
    {
        space.Count(state, atNodes, inRegions);
        return space.Services(state, atNodes, inRegions);
    }

    private AnalyticSolution Measure(double[] visits, bool keepDistributions, Work work)
    {
        work.Spend(5e-8 * states.Count * model.Stops.Length);
        double time = visits.Select((share, i) => share / leaving[i]).Sum();
        double[] rates = new double[model.Stops.Length];
        double[] numbers = new double[rates.Length];
        double[][] nodes = Array.ConvertAll(atNodes, _ => new double[model.Customers + 1]);
        double[][] regions = Array.ConvertAll(inRegions, _ => new double[model.Customers + 1]);
        for (int i = 0; i < states.Count; i++)
        {
            double share = visits[i] / leaving[i] / time;
            foreach (var (stop, phase, speed) in Services(states[i]))
            {
                rates[stop] += share * speed * space.EndingRate(stop, phase);
            }

            for (int s = 0; s < numbers.Length; s++)
            {
                numbers[s] += share * space.NumberAt(states[i], s);
            }

            Add(nodes, atNodes, share);
            Add(regions, inRegions, share);
        }

        var solution = new AnalyticSolution(model, keepDistributions);
        for (int s = 0; s < rates.Length; s++)
        {
            solution.Rates[s] = rates[s];
            solution.Numbers[s] = numbers[s];
        }

        Array.ForEach(
            model.Stations,
            at => solution.Nodes[at.Index] = Occupancy.Of(nodes[at.Index], at.Node.Servers, keepDistributions)
        );
        (keepDistributions ? regions : []).CopyTo(solution.Regions, 0);
        return solution;

        static void Add(double[][] distributions, int[] counts, double share)
        {
            for (int part = 0; part < counts.Length; part++)
            {
                distributions[part][counts[part]] += share;
            }
        }
    }

    // In the steady state, all of a chain's stops show one rate of cycles. That also tests the rare states, which a
    // residual does not.
    private bool IsBalanced(AnalyticSolution solution) =>
        model
            .Stops.Select((stop, s) => (stop.Chain, Cycles: solution.Rates[s].Value / stop.Visits))
            .GroupBy(each => each.Chain, each => each.Cycles)
            .All(cycles => cycles.Max() - cycles.Min() <= BalanceTolerance * cycles.Max() + 1e-250);
}
