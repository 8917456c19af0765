using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Solves a product form from its normalising constants. Each node's distribution comes from the constants of the
/// network without it, so one pass serves any populations up to the model's own.
/// </summary>
internal sealed class Convolution
{
    private readonly ClosedModel model;
    private readonly Work work;
    private readonly PopulationGrid grid;
    private readonly StateSums sums;
    private readonly AnalyticSolution[] solutions;
    private readonly bool keepDistributions;
    private readonly bool decomposes;
    private readonly Dictionary<Part, ExtendedDouble[]> equivalents = [];
    private readonly List<int> rows = [];

    private Convolution(ClosedTask task, bool decomposes, Work work)
    {
        model = task.Model;
        keepDistributions = task.WantsDistributions;
        this.decomposes = decomposes;
        this.work = work;
        grid = new(model.Population);
        sums = new(grid, work);
        solutions = Array.ConvertAll(task.Points, point => new AnalyticSolution(point, keepDistributions));
    }

    /// <param name="task">What to solve.</param>
    /// <param name="decomposes">
    /// Whether each region, and the other nodes as one more, first becomes one equivalent node.
    /// </param>
    /// <param name="work">Counts the passes.</param>
    public static AnalyticSolution[] Solve(ClosedTask task, bool decomposes, Work work) =>
        new Convolution(task, decomposes, work).Solve();

    public static SolveCost Cost(ClosedTask task, bool decomposes)
    {
        var model = task.Model;
        var (parts, delays) = Split(model, decomposes);
        double pass = StateSums.PassSeconds(model.Vectors, model.Chains.Length);
        double rounds = StateSums.Rounds(parts.Length);
        double adding = parts.Sum(part =>
            UsesEquivalent(model, part, decomposes) ? JoinSeconds(model) : pass * StateSums.Passes(part)
        );
        double within = parts
            .Where(part => !IsLone(part))
            .Sum(part =>
                pass * (2 + InnerPasses(part) * (1 + task.Points.Length * StateSums.Rounds(part.Stations.Length)))
            );
        double reading = 4 * StateSums.TermSeconds * task.Points.Sum(point => point.Vectors) * model.Stations.Length;
        double tables =
            5
            + rounds
            + parts.Select(part => UsesEquivalent(model, part, decomposes) ? 1 : 0).Sum()
            + parts
                .Select(part => UsesEquivalent(model, part, decomposes) ? 0 : 2 * part.Speeds.Steps)
                .DefaultIfEmpty()
                .Max()
            + parts.Select(part => StateSums.Rounds(part.Stations.Length)).DefaultIfEmpty().Max();
        return new(
            model.Vectors,
            adding * (rounds + delays.Length) + within + reading + pass * 2 * model.Stations.Length,
            model.Vectors * (16 * tables + 4 * (model.Chains.Length + 1))
        );
    }

    private static bool IsLone(Part part) => part is { Region: < 0, Stations.Length: 1 };

    private static double InnerPasses(Part part) => StateSums.Passes(part) / part.Speeds.Steps;

    private static double JoinSeconds(ClosedModel model) =>
        StateSums.TermSeconds * PopulationGrid.Pairs(model.Population);

    private static bool UsesEquivalent(ClosedModel model, Part part, bool decomposes) =>
        decomposes
        || JoinSeconds(model) < StateSums.PassSeconds(model.Vectors, model.Chains.Length) * StateSums.Passes(part);

    private static (Part[] Parts, Station[] Delays) Split(ClosedModel model, bool decomposes)
    {
        Station[] outside = Array.FindAll(model.Stations, station => station is { Region: < 0, Visitors: > 0 });
        return decomposes && outside.Length > 0
            ? ([.. model.Parts.Where(part => part.Region >= 0), new(outside, Speeds.Steady)], [])
            : (model.Parts, model.Delays);
    }

    private AnalyticSolution[] Solve()
    {
        // The delays add up to one node, whose table is the cheapest to start from.
        var (parts, delays) = Split(model, decomposes);
        bool isFirst = true;
        void Read(Part part, ExtendedDouble[] others)
        {
            var own = Equivalent(part);
            foreach (var solution in solutions)
            {
                if (isFirst)
                {
                    ReadRates(solution, own, others);
                }

                ReadPart(solution, part, own, others);
            }

            isFirst = false;
        }

        StateSums.EachWithout(parts, sums.Delays(model.Demands(delays)), Add, Read);
        foreach (var delay in delays)
        {
            Read(
                Part.Of(delay),
                parts.Aggregate(sums.Delays(model.Demands(delays.Where(other => other != delay))), Add)
            );
        }

        return solutions;
    }

    private ExtendedDouble[] Add(ExtendedDouble[] table, Part part)
    {
        if (!UsesEquivalent(model, part, decomposes))
        {
            return sums.Add(table, part);
        }

        var own = equivalents[part] = Equivalent(part);
        var joined = new ExtendedDouble[grid.Size];
        for (int i = 0; i < joined.Length; i++)
        {
            joined[i] = grid.Join(own, table, i, rows);
            work.Spend(StateSums.TermSeconds * rows.Count * (grid.Count(i, 0) + 1));
        }

        return joined;
    }

    // A part's own table. The ratios of its entries are the rates of one node that could stand in for it.
    private ExtendedDouble[] Equivalent(Part part)
    {
        if (equivalents.TryGetValue(part, out var known))
        {
            return known;
        }

        var longest = part.Stations.MaxBy(station => station.Speeds.Steps)!;
        var table = part
            .Stations.Where(station => station != longest)
            .Aggregate(sums.Alone(longest.Demands, longest.Speeds), (sum, station) => sums.Add(sum, Part.Of(station)));
        return part.Region < 0 ? table : Slowed(table, part.Speeds, total => total);
    }

    // Weights each entry by the region's speeds, up to the count that it stands for.
    private ExtendedDouble[] Slowed(ExtendedDouble[] table, Speeds speeds, Func<int, int> inRegion)
    {
        var weights = new ExtendedDouble[model.Customers + 1];
        weights[0] = 1;
        for (int m = 1; m < weights.Length; m++)
        {
            weights[m] = weights[m - 1] * (1 / speeds[m]);
        }

        return
        [
            .. table.Select((entry, i) => inRegion(grid.Totals[i]) is >= 0 and var m ? entry * weights[m] : default),
        ];
    }

    private void ReadRates(AnalyticSolution solution, ExtendedDouble[] own, ExtendedDouble[] others)
    {
        int top = grid.PlaceOf(solution.Model.Population);
        var whole = grid.Join(own, others, top, rows);
        solution.SetCycleRates(r => grid.Join(own, others, top - grid.Stride(r), rows).Over(whole));
    }

    private void ReadPart(AnalyticSolution solution, Part part, ExtendedDouble[] own, ExtendedDouble[] others)
    {
        var (distribution, means) = Marginal(solution.Model, own, others);
        if (IsLone(part))
        {
            var station = part.Stations[0];
            solution.Nodes[station.Index] = Occupancy.Of(distribution, station.Node.Servers, keepDistributions);
            solution.SetNumbers(station, r => means[r]);
            return;
        }

        if (part.Region >= 0 && keepDistributions)
        {
            solution.Regions[part.Region] = distribution;
        }

        // Whoever is not outside is in the region. So its speed can weight the others' table, and its nodes become
        // ordinary ones.
        int customers = solution.Model.Customers;
        StateSums.EachWithout(
            Array.ConvertAll(part.Stations, Part.Of),
            Slowed(others, part.Speeds, outside => customers - outside),
            (table, node) => sums.Add(table, node),
            (node, rest) => ReadPart(solution, node, Equivalent(node), rest)
        );
    }

    [MethodImpl(Kernels.Hot)]
    private (double[] Distribution, double[] Means) Marginal(
        ClosedModel point,
        ExtendedDouble[] own,
        ExtendedDouble[] others
    )
    {
        work.Spend(4 * StateSums.TermSeconds * point.Vectors);
        int top = grid.PlaceOf(point.Population);
        int length = point.Population[0] + 1;
        var whole = grid.Join(own, others, top, rows);
        double[] distribution = new double[point.Customers + 1];
        double[] means = new double[grid.Chains];
        foreach (int row in rows)
        {
            double mass = 0;
            double first = 0;
            for (int k = 0, total = grid.Totals[row]; k < length; k++)
            {
                double share = (own[row + k] * others[top - row - k]).Over(whole);
                distribution[total + k] += share;
                mass = mass + share;
                first = first + k * share;
            }

            for (int r = 0; r < means.Length; r++)
            {
                means[r] += r == 0 ? first : mass * grid.Count(row, r);
            }
        }

        return (distribution, means);
    }
}
