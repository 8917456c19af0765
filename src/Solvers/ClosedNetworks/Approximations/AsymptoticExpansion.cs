namespace Surrogate.Solvers;

/// <summary>
/// Expands a product form in powers of one over the populations. The delays feed the other nodes as an open network,
/// and the constant is a mean, over that network's states, of products of (1 - j/N). Successive partial sums lie on
/// opposite sides of the truth, so every figure has certain bounds.
/// </summary>
internal sealed class AsymptoticExpansion
{
    private const int HighestOrder = 12;

    // Further orders are taken while they stay within this many modelled seconds.
    private const double AffordableSeconds = 0.5;

    private readonly ClosedModel model;
    private readonly int order;
    private readonly double[] rates;
    private readonly PowerGrid grid;

    // [n, i]: what the moment of degree i counts for at each order, with the product's factors starting from j = n.
    private readonly double[,][] coefficients;

    private AsymptoticExpansion(ClosedModel model)
    {
        this.model = model;
        order = Order(model);
        rates = OpenRates(model);
        grid = new(model.Chains.Length, 2 * order);
        coefficients = new double[2, 2 * order + 1][];
        for (int start = 0; start < 2; start++)
        {
            // The mean of the product is that of K's falling factorials; differencing the product in K gives these.
            coefficients[start, 0] = [1, .. new double[order]];
            for (int i = 1; i <= 2 * order; i++)
            {
                double[] last = coefficients[start, i - 1];
                double[] older = i > 1 ? coefficients[start, i - 2] : new double[order + 1];
                coefficients[start, i] =
                [
                    .. last.Select((_, k) => k == 0 ? 0 : (i - 1 + start) * last[k - 1] + (i - 1) * older[k - 1]),
                ];
            }
        }
    }

    /// <summary>Why it does not apply; null if it does.</summary>
    public static string? Obstacle(ClosedModel model)
    {
        double[] rates = OpenRates(model);
        if (Array.FindIndex(rates, double.IsInfinity) is >= 0 and var r)
        {
            return $"chain '{model.Chains[r].Name}' visits no node with infinite servers outside the regions";
        }

        double Load(Station each) =>
            Kernels.Dot(rates, each.Demands) / (each.Speeds.Last * model.RegionSpeeds(each).Last);
        return
            model.Parts.SelectMany(part => part.Stations).MaxBy(Load) is { } busiest
            && Load(busiest) is >= 1 and var load
            ? $"the customers could load '{busiest.Node.Name}' to {Require.Show(load)} times its capacity, "
                + $"and the series needs less than 1"
            : null;
    }

    public static SolveCost Cost(ClosedModel model) => Cost(model, Order(model));

    /// <summary>Null where the terms grow from the start, so that the bounds say nothing.</summary>
    public static AnalyticSolution? Solve(ClosedModel model, Work work) => new AsymptoticExpansion(model).Solve(work);

    private static double[] OpenRates(ClosedModel model) =>
        [.. model.Demands(model.Delays).Select((delay, r) => model.Population[r] / delay)];

    private static int Order(ClosedModel model) =>
        Enumerable
            .Range(2, HighestOrder - 1)
            .TakeWhile(order => Cost(model, order).Seconds <= AffordableSeconds)
            .LastOrDefault(1);

    private static SolveCost Cost(ClosedModel model, int order)
    {
        int chains = model.Chains.Length;
        double size = Compositions.Count(chains + 1, 2 * order);
        double rounds = StateSums.Rounds(model.Parts.Length);
        double passes = model.Parts.Sum(part => StateSums.Passes(part) * (rounds + 1 + 2 * part.Stations.Length));
        double weighing =
            1e-9
            * size
            * (chains + 1)
            * (order + 1)
            * (model.Stations.Length + 10 * Math.Min(chains, order) * (order + 1));
        double tables = rounds + 3 + 3 * model.Parts.Select(part => part.Speeds.Steps).DefaultIfEmpty().Max();
        return new(
            size,
            passes * (1e-7 + StateSums.PassSeconds(size, chains)) + weighing,
            size * (16 * tables + (chains + 1) * (8 * order + 12))
        );
    }

    private AnalyticSolution? Solve(Work work)
    {
        var sums = new StateSums(grid, work, rates);
        var whole = model.Parts.Aggregate(grid.Unit(), (table, part) => sums.Add(table, part));
        double[][][] weights = [.. model.Chains.Select((_, r) => Weights(r, work))];
        var constant = Bracket(whole, Weights(-1, work));
        Bounded[] lessOne = Array.ConvertAll(weights, each => Bracket(whole, each));
        if (!(constant.Low > 0) || !Array.TrueForAll(lessOne, each => each.Low > 0))
        {
            return null;
        }

        var solution = new AnalyticSolution(model);
        solution.SetCycleRates(r => rates[r] * (lessOne[r] / constant).AtMost(1));
        Array.ForEach(model.Delays, solution.SetDelay);
        StateSums.EachWithout(
            model.Parts,
            grid.Unit(),
            (table, part) => sums.Add(table, part),
            (part, others) =>
            {
                foreach (var station in part.Stations)
                {
                    var seen = sums.Add(others, part, station);
                    solution.SetNumbers(
                        station,
                        r =>
                            rates[r]
                            * station.Demands[r]
                            * seen[0].Over(whole[0])
                            * Bracket(seen, weights[r])
                            / constant
                    );
                }
            }
        );
        return solution;
    }

    // For each order, what each moment counts for; with a chain, in the network that has one customer fewer of it.
    // Signs alternate.
    private double[][] Weights(int shortChain, Work work)
    {
        work.Spend(1e-8 * grid.Size * order * order);
        double[][] weights = [.. Enumerable.Range(0, order + 1).Select(_ => new double[grid.Size])];
        double[] product = new double[order + 1];
        for (int i = 0; i < grid.Size; i++)
        {
            Array.Clear(product);
            product[0] = 1;
            foreach (var (r, degree) in grid.Powers[i])
            {
                double[] factor = coefficients[r == shortChain ? 1 : 0, degree];
                for (int k = order; k >= 0; k--)
                {
                    double sum = 0;
                    double scale = 1;
                    for (int j = 1; j <= k; j++)
                    {
                        sum += product[k - j] * factor[j] * (scale /= model.Population[r]);
                    }

                    product[k] = sum;
                }
            }

            for (int k = 0; k <= order; k++)
            {
                weights[k][i] = product[k];
            }
        }

        return weights;
    }

    // The tightest pair of the partial sums, with room for rounding.
    private Bounded Bracket(ExtendedDouble[] series, double[][] weights)
    {
        double[] moments = Array.ConvertAll(series, entry => entry.Over(series[0]));
        double low = 0;
        double high = 1;
        double sum = 1;
        double size = 1;
        for (int k = 1; k <= order && Kernels.Dot(moments, weights[k]) is var term && double.IsFinite(term); k++)
        {
            sum = k % 2 == 1 ? sum - term : sum + term;
            size = size + term;
            (low, high) =
                k % 2 == 1 ? (Math.Max(low, sum - 1e-11 * size), high) : (low, Math.Min(high, sum + 1e-11 * size));
        }

        return new((low + high) / 2, new(low, high));
    }
}
