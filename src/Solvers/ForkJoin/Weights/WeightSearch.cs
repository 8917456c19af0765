namespace Surrogate.Solvers;

/// <summary>
/// Finds the weights that minimise the mean response. It jumps down whenever a weight reaches 0, since the join no
/// longer waits for that branch, so subsets of the branches are compared: all of them when they are few, else by
/// dropping branches greedily.
/// </summary>
internal sealed class WeightSearch
{
    private const int MostSubsets = 1023;
    private const double AllowedSeconds = 30;
    private const double Rough = 1e-7;
    private const double Fine = 1e-14;

    private readonly ForkJoinSystem system;
    private readonly int[] forks;
    private ForkLoad best;
    private double bestMean = double.PositiveInfinity;

    private WeightSearch(ForkLoad even, int[] forks)
    {
        system = even.Topology.System;
        best = even;
        this.forks = forks;
    }

    private double Subsets =>
        forks.Aggregate(1.0, (count, fork) => count * (Math.Pow(2, system.Forks[fork].Branches.Count) - 1));

    /// <summary>
    /// The load under the weights that the system gives or asks for, and what to say of a search that fell short.
    /// </summary>
    /// <exception cref="InputException">No weights keep every node stable.</exception>
    public static (ForkLoad Load, string? Warning) Settle(ForkJoinSystem system, Work work)
    {
        var given = ForkLoad.Of(system);
        int[] forks =
        [
            .. given
                .Topology.InnerFirst.Where(s => s.IsFork && system.Forks[s.Index].OptimalWeights)
                .Select(s => s.Index),
        ];
        if (forks.Length == 0)
        {
            return (given, null);
        }

        var search = new WeightSearch(given, forks);
        bool finished = work.TryWithin(AllowedSeconds, search.Run) is not null;
        search.best.RequireStable(" under the best weights that were found");
        return (
            search.best,
            !finished
                ? "The search for the weights ran out of time. These are the best that it found; better may exist."
            : search.Subsets > MostSubsets
                ? "There are too many sets of branches to try them all, so branches were dropped greedily."
            : null
        );
    }

    /// <summary>
    /// Whether the weights that the system gives, or any that it leaves open, keep every node stable.
    /// </summary>
    public static bool CanBeStable(ForkJoinSystem system)
    {
        var given = ForkLoad.Of(system);
        var work = new Work(0, 2 * AllowedSeconds, new SolveOptions(), CancellationToken.None);
        return given.IsStable
            || work.TryWithin(AllowedSeconds, part => new BranchSubset(system, given.Weights, part).Stabilise())
                is { IsStable: true };
    }

    private ForkLoad Run(Work work)
    {
        // What all the branches cannot carry, no subset can.
        best = new BranchSubset(system, best.Weights, work).Stabilise();
        if (!best.IsStable)
        {
            return best;
        }

        Try(best.Weights, work);
        if (Subsets <= MostSubsets)
        {
            TryAll(best.Weights, 0, work);
        }
        else
        {
            DropGreedily(work);
        }

        new BranchSubset(system, best.Weights, work).Minimise(best, Fine, Note);
        return best;
    }

    private void TryAll(double[]?[] weights, int depth, Work work)
    {
        if (depth == forks.Length)
        {
            Try(weights, work);
            return;
        }

        int count = system.Forks[forks[depth]].Branches.Count;
        foreach (int mask in Enumerable.Range(1, (1 << count) - 1).OrderBy(int.PopCount))
        {
            TryAll(
                Keeping(weights, forks[depth], Enumerable.Range(0, count).Where(branch => (mask >> branch & 1) == 1)),
                depth + 1,
                work
            );
        }
    }

    // The lightest branches are the likeliest to be worth dropping. Only when that stops helping is each one tried
    // alone.
    private void DropGreedily(Work work)
    {
        for (double before = double.PositiveInfinity; bestMean < before * (1 - Rough); )
        {
            before = bestMean;
            foreach (int fork in forks)
            {
                double[]?[] from = best.Weights;
                int[] used =
                [
                    .. from[fork]!
                        .Index()
                        .Where(one => one.Item > 0)
                        .OrderByDescending(one => one.Item)
                        .Select(one => one.Index),
                ];
                var steps = Enumerable
                    .Range(0, int.Log2(used.Length) + 1)
                    .Select(power => 1 << power)
                    .Where(step => step < used.Length);
                foreach (int kept in steps.Concat(steps.Select(step => used.Length - step)).Distinct().Order())
                {
                    Try(Keeping(from, fork, used[..kept]), work);
                }

                for (int i = used.Length - 2; i >= 0 && bestMean >= before * (1 - Rough); i--)
                {
                    Try(Keeping(from, fork, used.Except([used[i]])), work);
                }
            }
        }
    }

    // A weight that had all but vanished is raised, since its logarithm would hardly move again.
    private static double[]?[] Keeping(double[]?[] weights, int fork, IEnumerable<int> branches)
    {
        double[] own = new double[weights[fork]!.Length];
        foreach (int branch in branches)
        {
            own[branch] = weights[fork]![branch] + 0.01 / own.Length;
        }

        Kernels.Scale(own, 1 / own.Sum());
        return [.. weights[..fork], own, .. weights[(fork + 1)..]];
    }

    private void Try(double[]?[] weights, Work work)
    {
        var subset = new BranchSubset(system, weights, work);
        if (subset.Stabilise() is { IsStable: true } start && subset.Unloaded < bestMean)
        {
            subset.Minimise(start, Rough, Note);
        }
    }

    private void Note(ForkLoad load, double mean) =>
        (best, bestMean) = mean < bestMean ? (load, mean) : (best, bestMean);
}
