namespace Surrogate.Solvers;

/// <summary>
/// The best weights while the same branches stay in use. The variables are the weights' logarithms, so they need no
/// constraints: a best point with a weight of 0 belongs to a smaller subset.
/// </summary>
internal sealed class BranchSubset
{
    private readonly ForkLoad first;
    private readonly Work work;

    // For each fork that has a choice, its branches in use. The first one's variable is fixed at 0.
    private readonly (int Fork, int[] Branches)[] free;

    /// <param name="system">The network.</param>
    /// <param name="weights">Where to start; those above 0 make the subset.</param>
    /// <param name="work">The allowance.</param>
    public BranchSubset(ForkJoinSystem system, double[]?[] weights, Work work)
    {
        first = ForkLoad.Of(system, weights);
        this.work = work;
        free =
        [
            .. first
                .Topology.InnerFirst.Where(scope => scope.IsFork && system.Forks[scope.Index].OptimalWeights)
                .Select(scope => (scope.Index, scope.Branches)),
        ];
    }

    /// <summary>
    /// A bound on the mean response under any weights: what it would be if these branches brought no load.
    /// </summary>
    public double Unloaded =>
        Mean(
            new(
                first.Topology,
                [
                    .. first.Weights.Select(
                        (own, f) => first.Topology.System.Forks[f].OptimalWeights ? new double[own!.Length] : own
                    ),
                ]
            )
        );

    /// <summary>
    /// The starting weights if they are stable, or else those that come nearest to evening out the highest loads.
    /// </summary>
    public ForkLoad Stabilise()
    {
        var load = first;
        int[] queues = [.. first.Queues];
        for (double sharpness = 10; load.Peak > 1 - 0.3 / sharpness && sharpness < 1e10; sharpness *= 5)
        {
            // The soft maximum is at most this far above the true one.
            double blur = Math.Log(queues.Length) / sharpness;
            double SoftPeak(ForkLoad trial)
            {
                double peak = trial.Peak;
                return Math.Log(peak)
                    + Math.Log(queues.Sum(node => Math.Pow(trial.Utilization(node) / peak, sharpness))) / sharpness;
            }

            load = At(
                QuasiNewton.Minimise(x => SoftPeak(At(x)), Variables(load), _ => 0.01 / sharpness, 1e-4 / sharpness)
            );
            if (SoftPeak(load) > blur + 1 / sharpness)
            {
                break;
            }
        }

        return load;
    }

    /// <param name="start">Stable weights.</param>
    /// <param name="tolerance">A share of the mean response.</param>
    /// <param name="seen">Told every mean that is found, so that an interrupted search loses nothing.</param>
    public void Minimise(ForkLoad start, double tolerance, Action<ForkLoad, double> seen)
    {
        double LogMean(double[] variables)
        {
            var load = At(variables);
            double mean = Mean(load);
            seen(load, mean);
            return Math.Log(mean);
        }

        LogMean(QuasiNewton.Minimise(LogMean, Variables(start), x => 1e-3 * (1 - At(x).Peak), tolerance));
    }

    private double Mean(ForkLoad load)
    {
        work.Spend(5e-5);
        return load.IsStable
            ? ForkTimes.Find(load, null, meansOnly: true, work).Scopes[^1].Moments[0]
            : double.PositiveInfinity;
    }

    private double[] Variables(ForkLoad load) =>
        [
            .. free.SelectMany(one =>
                one.Branches.Skip(1)
                    .Select(branch =>
                        Math.Log(load.Weights[one.Fork]![branch] / load.Weights[one.Fork]![one.Branches[0]])
                    )
            ),
        ];

    private ForkLoad At(double[] variables)
    {
        work.Spend(2e-6 + 1e-7 * first.Topology.Visits.Length);
        double[]?[] weights = [.. first.Weights];
        int next = 0;
        foreach (var (fork, branches) in free)
        {
            double[] own = weights[fork] = new double[weights[fork]!.Length];
            foreach (int branch in branches)
            {
                own[branch] = branch == branches[0] ? 1 : Math.Exp(Math.Clamp(variables[next++], -100, 100));
            }

            Kernels.Scale(own, 1 / own.Sum());
        }

        return new(first.Topology, weights);
    }
}
