using System.Globalization;
using static Surrogate.Solvers.FieldNames;

namespace Surrogate.Solvers;

/// <summary>
/// Analytic answers for fork-join networks: exact where nobody waits, else by the load-dependent approximation.
/// </summary>
public static class ForkJoinSolver
{
    private const double UsualSeconds = 120;
    private const double LeastDistributionSeconds = 0.3;

    private const string TwinsWarning =
        "The means are exact. The higher moments and the percentiles take the two branches' waits as independent, "
        + "which makes them too high. Use predict or simulate for those.";

    private static readonly string[] MethodNames =
    [
        ForkTimes.IntegrationName,
        ForkTimes.PhaseTypeName,
        Methods.Exact,
        Methods.LoadDependent,
    ];

    /// <summary>
    /// Gives the flows, the response times and, where they are known exactly, the nodes' distributions.
    /// </summary>
    /// <param name="system">The network.</param>
    /// <param name="options">
    /// The methods are <c>integration</c> and <c>phase-type</c>; <c>exact</c> refuses to approximate.
    /// </param>
    /// <param name="cancellationToken">Stops a long solve.</param>
    /// <exception cref="InputException">
    /// A node is unstable, or the named method does not apply or is too large.
    /// </exception>
    /// <exception cref="ConvergenceException">The method did not reach its tolerance in the work allowed.</exception>
    public static ForkJoinResult Solve(
        ForkJoinSystem system,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(system);
        options ??= new();
        return Solve(system, options, options.Distribution || !options.MeansOnly, cancellationToken);
    }

    internal static ForkJoinResult Solve(
        ForkJoinSystem system,
        SolveOptions options,
        bool withDistributions,
        CancellationToken token
    )
    {
        if (options.Method is { } name && !MethodNames.Contains(name))
        {
            throw new InputException(
                "method",
                $"'{name}' is no method for a fork-join network; use one of {string.Join(", ", MethodNames)}"
            );
        }

        var work = new Work(
            2,
            options.Method is null && !options.Distribution ? UsualSeconds : SolveCost.MostSeconds,
            options,
            token
        );
        var (load, weightWarning) = WeightSearch.Settle(system, work);
        load.RequireStable();
        if (options.Method == Methods.Exact && Obstacle(load) is { } obstacle)
        {
            throw new InputException(
                "method",
                $"{obstacle}. Leave the method out for an approximation, or use simulate"
            );
        }

        var times = ForkTimes.Find(load, options.Method, options.MeansOnly, work);
        var twins = options.Method == Methods.LoadDependent ? null : TwinServers.Find(load);
        times = twins?.Correct(load.Topology, times) ?? times;
        var result = new ForkJoinResult(system, load.IsExact ? Methods.Exact : Methods.LoadDependent);
        SetNodes(result, load);
        SetResponses(result, load, times, options.MeansOnly);
        string?[] warnings =
        [
            weightWarning,
            twins is null ? ApproximationWarning(load) : TwinsWarning,
            PrecisionWarning(result, system, times.Scopes),
            withDistributions ? SetDistributions(result, load, times.Method, options.Distribution, work) : null,
        ];
        if (twins is not null)
        {
            var others = result.Overall.Entries.Select(entry => entry.Field).Where(field => field != MeanResponse);
            result.Approximate = [.. result.Approximate.Union(others)];
        }

        Array.ForEach([.. warnings.OfType<string>()], result.Warn);
        work.Finish();
        return result;
    }

    /// <summary>Why there is no exact answer; null if there is one.</summary>
    internal static string? Obstacle(ForkLoad load) =>
        load.IsExact ? null : $"queueing at {Named(load, load.Queues)} leaves no exact answer";

    private static string Named(ForkLoad load, IEnumerable<int> elements) =>
        ForkTopology.Some(elements.Select(element => $"'{load.Topology.System.NameOf(element)}'"));

    // Rounded up to one digit, which is all that an estimated error has.
    private static string Percent(double error)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(100 * error)));
        return (Math.Ceiling(100 * error / unit) * unit).ToString("0.#####", CultureInfo.InvariantCulture);
    }

    private static void SetNodes(ForkJoinResult result, ForkLoad load)
    {
        foreach (var (node, time) in load.VisitTimes().Index())
        {
            result.Nodes[node].Set(ArrivalRate, load.ArrivalRate(node));
            result.Nodes[node].Set(MeanInSystem, load.ArrivalRate(node) * time.Mean);
            if (load.Topology.System.Nodes[node].Servers is not null)
            {
                result.Nodes[node].Set(Utilization, load.Utilization(node));
            }
        }
    }

    private static void SetResponses(ForkJoinResult result, ForkLoad load, ForkTimes times, bool meansOnly)
    {
        var topology = load.Topology;
        var percentiles = topology.System.ResponsePercentiles;
        var byScope = topology.InnerFirst.Zip(times.Scopes).ToDictionary(pair => pair.First.Index, pair => pair.Second);
        for (int f = 0; f < result.Forks.Count; f++)
        {
            result.Forks[f].Set(ArrivalRate, load.ArrivalRate(topology.NodeCount + f));
            result.Forks[f].Weights = load.Weights[f];
        }

        for (int scope = 0; scope <= result.Forks.Count; scope++)
        {
            var metrics = result.OfScope(scope);
            var figures = byScope.GetValueOrDefault(scope);
            metrics.SetMoments(
                figures?.Moments is [var first, var second, var third] ? new Moments(first, second, third) : null
            );
            for (int i = 0; !meansOnly && i < percentiles.Length; i++)
            {
                metrics.Set(percentiles[i].Field, figures?.Percentiles![i] ?? double.NaN);
            }

            if (!meansOnly && topology.System.ResponseLimit is not null)
            {
                metrics.Set(OnTimeProbability, figures?.OnTime ?? double.NaN);
            }
        }

        int[] dropped =
        [
            .. Enumerable
                .Range(topology.NodeCount, result.Forks.Count)
                .Where(fork => topology.Visits[fork] == 0 && topology.System.Whole.Visits[fork] > 0),
        ];
        if (dropped.Length > 0)
        {
            result.Warn($"A weight of 0 leaves {Named(load, dropped)} unused, with no response time.");
        }
    }

    private static string? ApproximationWarning(ForkLoad load)
    {
        var system = load.Topology.System;
        int[] reshaped = [.. load.Queues.Where(node => !system.Nodes[node].Service.IsExponential)];
        string? ignored =
            reshaped.Length > 0 ? $"The service of {Named(load, reshaped)} is taken as exponential." : null;

        // Weights exist only within the approximation, so there it is the model that was asked for.
        return load.IsExact || system.IsWeighted ? ignored
            : load.HasProductForm
                ? "The means are exact. A whole job's higher moments and percentiles take its waits as independent."
            : "The load-dependent approximation takes every wait as independent of the others, "
                + "and can be 60% off or more. "
                + $"Use predict or simulate to check it. {ignored}".TrimEnd();
    }

    private static string? PrecisionWarning(ForkJoinResult result, ForkJoinSystem system, TimeFigures[] scopes)
    {
        (string Words, string[] Fields, double Error)[] groups =
        [
            ("moments", [MeanResponse, ResponseMoments], scopes.Max(scope => scope.MomentError)),
            (
                "percentiles",
                [.. system.ResponsePercentiles.Select(each => each.Field)],
                scopes.Max(scope => scope.PercentileError)
            ),
            ("share on time", [OnTimeProbability], scopes.Max(scope => scope.OnTimeError)),
        ];
        groups = Array.FindAll(groups, group => !(group.Error < TimeFigures.Precision));
        result.Approximate = [.. groups.SelectMany(group => group.Fields)];
        var errors = groups.Select(group => $"the {group.Words} may be off by {Percent(group.Error)}%");
        return groups.Length == 0
            ? null
            : $"Six digits were not reached: {string.Join(", and ", errors)}. "
                + $"The distribution has too many steps and kinks, "
                + $"or times too far "
                + $"apart, to follow in a moment. "
                + $"Naming the method {ForkTimes.IntegrationName} lets it run far longer.";
    }

    private static string? SetDistributions(
        ForkJoinResult result,
        ForkLoad load,
        IForkTimes method,
        bool wasAsked,
        Work work
    )
    {
        var system = load.Topology.System;
        var known = Enumerable
            .Range(0, load.HasProductForm ? system.Nodes.Count : 0)
            .Where(node => !load.IsDiscounted(node));

        // Unasked, they get what the response times left of a second, or at least a part of one.
        double until = wasAsked
            ? work.Spent + SolveCost.MostSeconds / 2
            : Math.Max(1, work.Spent + LeastDistributionSeconds);
        List<int> missed = [];

        // The easy nodes first, so that a hard one does not take their time.
        foreach (
            var (node, most) in known
                .Select(n => (n, Most: new FragmentsPerNode(load.Topology, n).Overall))
                .OrderBy(one => one.Most)
        )
        {
            double offered = load.ArrivalRate(node) * system.Nodes[node].Service.Mean;
            double[] Find(Work part) =>
                offered == 0 ? [1]
                : system.Nodes[node].Servers is { } servers ? NodeCounts.Queue(offered, servers, part)
                : most == 1 ? NodeCounts.CompoundPoisson([offered], part)
                : NodeCounts.CompoundPoisson(
                    [.. method.TimesWith(node, part).Select(time => system.Rate * time)],
                    part
                );

            if (work.TryWithin(Math.Max(0, until - work.Spent), Find) is { } distribution)
            {
                result.Nodes[node].SetList(FieldNames.Distribution, distribution);
            }
            else
            {
                missed.Add(node);
            }
        }

        return missed.Count > 0
                ? $"The distribution at {Named(load, missed.Order())} is left out, as too long or too slow to find"
                    + (wasAsked ? "." : "; asking for the distribution allows more time.")
            : wasAsked && !result.Nodes.All(node => node.Has(FieldNames.Distribution))
                ? "A node's distribution is left out where queueing or weights keep it from being known exactly."
            : null;
    }
}
