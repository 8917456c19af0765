using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// Mean value analysis: an arrival sees the network as it would be without that customer. Each node has a stretch, the
/// time that an arrival spends there for a unit of work. At a fixed rate that is 1 plus the mean number there. Any
/// other node's own recursion subtracts probabilities and goes wrong, so its stretch comes from normalising constants.
/// </summary>
internal sealed class MeanValueAnalysis
{
    private readonly ClosedModel model;
    private readonly Work work;
    private readonly Station[] queues;
    private readonly double[][] demands;
    private readonly double[] delays;
    private readonly List<(int Queue, double[] Stretch)> given = [];
    private readonly PopulationGrid? grid;

    private MeanValueAnalysis(ClosedModel model, Work work)
    {
        this.model = model;
        this.work = work;
        delays = model.Demands(model.Delays);
        queues = [.. model.Parts.SelectMany(part => part.Stations)];
        demands =
        [
            .. model.Chains.Select(
                (_, r) => Array.ConvertAll(queues, q => q.Demands[r] / (q.IsFixedRate ? q.Speeds.Last : 1))
            ),
        ];
        if (model.LoadDependent is not null)
        {
            var sums = new StateSums(grid = new(model.Population), work);
            StateSums.EachWithout(
                model.Parts,
                sums.Delays(delays),
                (table, part) => sums.Add(table, part),
                (part, others) =>
                {
                    ExtendedDouble[]? whole = null;
                    foreach (var station in part.Stations.Where(station => !station.IsFixedRate))
                    {
                        double[] stretch =
                        [
                            .. sums.Add(others, part, station)
                                .Zip(whole ??= sums.Add(others, part), (a, b) => a.Over(b)),
                        ];
                        given.Add((Array.IndexOf(queues, station), stretch));
                    }
                }
            );
        }
    }

    public static AnalyticSolution[] Solve(ClosedTask task, Work work) =>
        new MeanValueAnalysis(task.Model, work).Solve(task.Points);

    public static SolveCost Cost(ClosedModel model)
    {
        int queues = model.Parts.Sum(part => part.Stations.Length);
        double seconds = model.Vectors * StepSeconds(model, queues);
        double bytes = 8.0 * queues * model.Vectors / (model.Population.Max() + 1);
        if (model.LoadDependent is null)
        {
            return new(model.Vectors, seconds, bytes);
        }

        double passes = model.Parts.Sum(part =>
            StateSums.Passes(part) * (StateSums.Rounds(model.Parts.Length) + 2 + part.Stations.Length)
        );
        double tables =
            StateSums.Rounds(model.Parts.Length) + 3 + 3 * model.Parts.Max(part => part.Speeds.Steps) + queues / 2.0;
        return new(
            model.Vectors,
            seconds + passes * StateSums.PassSeconds(model.Vectors, model.Chains.Length),
            bytes + model.Vectors * (16 * tables + 4 * model.Chains.Length)
        );
    }

    private static double StepSeconds(ClosedModel model, int queues) => model.Chains.Length * (1.5e-8 + 1e-9 * queues);

    [MethodImpl(Kernels.Hot)]
    private AnalyticSolution[] Solve(ClosedModel[] points)
    {
        // With the largest chain changing slowest, few vectors need to be remembered.
        int[] population = model.Population;
        int[] order = [.. Enumerable.Range(0, population.Length).OrderBy(r => population[r])];
        long[] strides = new long[order.Length];
        long size = 1;
        foreach (int r in order)
        {
            strides[r] = size;
            size = size * (population[r] + 1);
        }

        var wanted = new PriorityQueue<int, long>(
            points.Select((point, i) => (i, point.Population.Zip(strides, (n, s) => n * s).Sum()))
        );
        var solutions = Array.ConvertAll(points, point => new AnalyticSolution(point));
        int width = queues.Length;
        int kept = (int)strides[order[^1]] + 1;
        double[] stretches = new double[kept * width];
        double[] rates = new double[order.Length];
        int[] counts = new int[order.Length];
        int here = 0;
        Span<double> Before(int r) =>
            stretches.AsSpan((here - (int)strides[r] + (here < strides[r] ? kept : 0)) * width, width);
        for (long place = 0; wanted.Count > 0; place++, here = here + 1 == kept ? 0 : here + 1)
        {
            if (place % 4096 == 0)
            {
                work.Spend(Math.Min(4096, size) * StepSeconds(model, width));
            }

            var next = stretches.AsSpan(here * width, width);
            next.Fill(1);
            for (int r = 0; r < counts.Length; r++)
            {
                if (counts[r] > 0)
                {
                    rates[r] = Step(counts[r], delays[r], demands[r], Before(r), next);
                }
            }

            foreach (var (queue, stretch) in given)
            {
                next[queue] = stretch[grid!.PlaceOf(counts)];
            }

            while (wanted.TryPeek(out _, out long at) && at == place)
            {
                Record(solutions[wanted.Dequeue()], rates, [.. rates.Select((_, r) => Before(r).ToArray())]);
            }

            for (int i = 0; i < order.Length && ++counts[order[i]] > population[order[i]]; i++)
            {
                counts[order[i]] = 0;
            }
        }

        return solutions;
    }

    // One chain's throughput, whose customers are then added to each node's next stretch.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Step(
        int customers,
        double delay,
        double[] demands,
        ReadOnlySpan<double> seen,
        Span<double> next
    )
    {
        double rate = customers / (delay + Kernels.Dot(demands, seen));
        for (int q = 0; q < next.Length; q++)
        {
            next[q] += rate * demands[q] * seen[q];
        }

        return rate;
    }

    private void Record(AnalyticSolution solution, double[] rates, double[][] seen)
    {
        solution.SetCycleRates(r => rates[r]);
        Array.ForEach(model.Delays, solution.SetDelay);
        foreach (var (q, queue) in queues.Index())
        {
            solution.SetNumbers(queue, r => rates[r] * demands[r][q] * seen[r][q]);
        }
    }
}
