using System.Globalization;
using static Surrogate.Solvers.ClosedMethod;

namespace Surrogate.Solvers;

/// <summary>Analytic answers for closed networks. Thread-safe.</summary>
public static class ClosedNetworkSolver
{
    /// <summary>The most probabilities that one result's distributions may hold.</summary>
    private const double MostListed = 2e7;

    // In modelled seconds: how long an exact answer is waited for unless it is asked for by name, and what is not worth
    // saving.
    private const double Patience = 60;
    private const double ChainPatience = 20;
    private const double Trifle = 0.002;

    // How far the asymptotic bounds may reach before they get a warning, and before approximate MVA is the better
    // default.
    private const double TightBounds = 0.01;
    private const double UsefulBounds = 0.05;

    private static readonly SolveOptions Defaults = new();

    /// <summary>Solves by an exact method where one fits, and else by an approximation that the result names.</summary>
    /// <param name="network">The network.</param>
    /// <param name="options">
    /// Its method may be <c>exact</c>, <c>convolution</c>, <c>mva</c>, <c>coalesce</c>, <c>decomposition</c>,
    /// <c>chain</c>, <c>asymptotic</c> or <c>approximate-mva</c>. Asking for the means only skips the distributions.
    /// </param>
    /// <param name="cancellationToken">Stops a long solve.</param>
    /// <exception cref="InputException">The named method does not apply, or would not fit.</exception>
    /// <exception cref="ConvergenceException">An iteration did not reach its tolerance in the work allowed.</exception>
    public static ClosedNetworkResult Solve(
        ClosedNetwork network,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(network);
        options ??= Defaults;
        var model = network.Model;
        if (options.Method is not null)
        {
            return SolveByName(model, options, cancellationToken);
        }

        if (
            TrySolveWithin(model.Obstacle is null ? Patience : ChainPatience, model, options, cancellationToken) is
            { } exact
        )
        {
            return exact;
        }

        var result =
            TryBound(model, UsefulBounds, options, cancellationToken)
            ?? Run(Approximate, model, options, cancellationToken)!;
        result.Reason = WhyNotExact(model);
        return result;
    }

    /// <summary>
    /// The exact answer, if at least its means are expected within so many modelled seconds, and come.
    /// </summary>
    internal static ClosedNetworkResult? TrySolveWithin(
        double seconds,
        ClosedModel model,
        SolveOptions options,
        CancellationToken token
    )
    {
        try
        {
            return Quickest(model, options, seconds) is { } method ? Run(method, model, options, token, seconds) : null;
        }
        catch (ConvergenceException)
        {
            return null;
        }
    }

    /// <summary>
    /// The asymptotic answer, if it applies and its bounds on each chain's figures stay within this share of them.
    /// </summary>
    internal static ClosedNetworkResult? TryBound(
        ClosedModel model,
        double reach,
        SolveOptions options,
        CancellationToken token
    ) =>
        Asymptotic.Obstacle(model) is null
        && Asymptotic.Cost(ClosedTask.Of(model, false)) is { Fits: true, Seconds: < 5 }
        && Run(Asymptotic, model, options, token) is { } result
        && Reach(result) <= reach
            ? result
            : null;

    /// <summary>
    /// The exact means of one network at several populations, from one pass; null if that does not apply, or is slower.
    /// </summary>
    internal static ClosedNetworkResult[]? TrySolveTogether(
        double seconds,
        ClosedModel[] points,
        MethodOptions options,
        CancellationToken token
    )
    {
        var largest = new ClosedModel(
            points[0].Network,
            [.. points[0].Chains.Select((_, r) => points.Max(point => point.Population[r]))]
        );
        var task = new ClosedTask(largest, points, WantsDistributions: false);
        if (largest.Population.Sum(count => (long)count) > ClosedNetwork.MostCustomers || largest.Obstacle is not null)
        {
            return null;
        }

        // Convolution gives more, but reads a whole distribution at each point. Only it gives the utilization under a
        // speed list.
        bool isPlain = Array.TrueForAll(largest.Stations, station => station is { Region: < 0, Node.Speed: null });
        var method =
            Fits(
                Convolved.Cost(task),
                isPlain ? Math.Max(100 * Trifle, Math.Min(seconds, Mva.Cost(task).Seconds)) : seconds
            )
                ? Convolved
            : Fits(Mva.Cost(task), seconds) ? Mva
            : null;
        return method
            ?.Solve(task, new(method.Cost(task).Seconds, double.PositiveInfinity, options, token))
            .Select(solution => ToResult(method, solution))
            .ToArray();
    }

    internal static string WhyNotExact(ClosedModel model) =>
        model.Obstacle is not { } obstacle
            ? $"an exact method would go through {Rounded(model.Vectors)} populations, which takes too long"
            : $"{obstacle}, so there is no product form, and "
                + (
                    ClosedChain.Obstacle(model)
                    ?? $"the Markov chain, of about {Rounded(ClosedChain.Cost(model).States)} states, "
                        + $"was not solved in the time allowed"
                );

    private static string Rounded(double value) =>
        value < 1e300
            ? value.ToString(
                value is >= 100 and < 1e9 || (value < 100 && double.IsInteger(value)) ? "n0" : "g2",
                CultureInfo.InvariantCulture
            )
            : "over 1e300";

    private static double Reach(ClosedNetworkResult result) =>
        result.Chains.Max(chain =>
            Math.Max(chain.ReachOf(FieldNames.Throughput), chain.ReachOf(FieldNames.MeanResponse))
        );

    private static ClosedTask TaskOf(ClosedModel model, SolveOptions options) =>
        ClosedTask.Of(
            model,
            !options.MeansOnly
                && (model.Customers + 1.0) * (model.Stations.Length + model.Network.Regions.Count) <= MostListed
        );

    private static bool Fits(SolveCost cost, double seconds) =>
        cost.Fits
        && cost.Seconds <= seconds
        && (cost.Bytes < 1e8 || cost.Bytes < GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    private static ClosedMethod? Quickest(ClosedModel model, SolveOptions options, double seconds)
    {
        var task = TaskOf(model, options);
        if (model.Obstacle is not null)
        {
            return MarkovChain.Obstacle(model) is null && Fits(MarkovChain.Cost(task), seconds) ? MarkovChain : null;
        }

        var convolution = Convolved.Cost(task);
        var mva = Mva.Cost(task);
        bool meansWillDo = !task.WantsDistributions && model.LoadDependent is null && convolution.Seconds > Trifle;
        return Fits(convolution, seconds) && !meansWillDo ? Convolved
            : Fits(mva, seconds) ? Mva
            : null;
    }

    private static ClosedNetworkResult SolveByName(ClosedModel model, SolveOptions options, CancellationToken token)
    {
        string name = options.Method!;
        var method =
            name == Methods.Exact
                ? Quickest(model, options, SolveCost.MostSeconds) ?? (model.Obstacle is null ? Mva : MarkovChain)
                : Array.Find(All, each => each.Name == name)
                    ?? throw new InputException(
                        "method",
                        $"'{name}' is no method for a "
                            + $"closed network; use one of: {Methods.Exact}, "
                            + $"{string.Join(", ", All.Select(each => each.Name))}"
                    );
        const string Advice = "Leave the method out, or use simulate";
        if (method.Obstacle(model) is { } obstacle)
        {
            throw new InputException("method", $"'{name}' does not apply: {obstacle}. {Advice}");
        }

        if (method.Cost(TaskOf(model, options)) is var cost && !Fits(cost, SolveCost.MostSeconds))
        {
            string units =
                method == MarkovChain ? "states"
                : method.IsExact ? "populations"
                : "terms";
            throw new InputException(
                "method",
                $"the network is too large for '{name}': its {Rounded(cost.States)} {units} would take "
                    + $"{Rounded(cost.Bytes / 1e9)} GB and {Rounded(cost.Seconds)} s, and the limits are "
                    + $"{Rounded(SolveCost.MostBytes / 1e9)} GB, or this machine's memory, "
                    + $"and {Rounded(SolveCost.MostSeconds)} s. {Advice}"
            );
        }

        return Run(method, model, options, token, method == MarkovChain ? SolveCost.MostSeconds : Patience)
            ?? throw new InputException(
                "method",
                $"'{name}' does not apply: too many customers are away from the delays, so its bounds say nothing. "
                    + $"{Advice}"
            );
    }

    private static ClosedNetworkResult? Run(
        ClosedMethod method,
        ClosedModel model,
        SolveOptions options,
        CancellationToken token,
        double seconds = Patience
    )
    {
        token.ThrowIfCancellationRequested();
        var task = TaskOf(model, options);

        // Only an iteration can overrun its estimate.
        double allowed =
            method == MarkovChain ? 2 * seconds
            : method == Approximate ? seconds
            : double.PositiveInfinity;
        var work = new Work(method.Cost(task).Seconds, allowed, options, token);
        if (method.Solve(task, work) is not [var solution])
        {
            return null;
        }

        // The recursions on means have no stable way to the distributions.
        if (
            (method == Mva || method == Coalesce)
            && !options.MeansOnly
            && task.WantsDistributions
            && Fits(Convolved.Cost(task), seconds)
        )
        {
            solution = Convolved.Solve(task, work)[0].WithMeansOf(solution);
        }

        work.Finish();
        var result = ToResult(method, solution);
        if (method.IsExact && !options.MeansOnly && result.Nodes[0].Distribution is null)
        {
            result.Warn("The distributions are left out, since they would take too much time or memory.");
        }
        else if (!method.IsExact && options.Distribution)
        {
            result.Warn($"The distributions are left out, since the {method.Name} method does not give them.");
        }

        return result;
    }

    private static ClosedNetworkResult ToResult(ClosedMethod method, AnalyticSolution solution)
    {
        var result = solution.ToResult(method.IsExact ? Methods.Exact : method.Name);
        result.Algorithm = method.IsExact ? method.Name : null;
        if (method == Asymptotic && Reach(result) is > TightBounds and var reach)
        {
            result.Warn(
                $"The asymptotic bounds reach {Require.Show(Math.Round(100 * reach, 1))}% from a chain's figures, "
                    + $"since the "
                    + "population is small or a node is near its capacity."
            );
        }
        else if (method == Approximate && solution.Model.Obstacle is not null)
        {
            result.Warn(
                "With priorities or first-come lines, approximate MVA can be far off, most of all for a low priority. "
                    + "Use simulate to check it."
            );
        }

        return result;
    }
}
