namespace Surrogate.Solvers;

/// <summary>
/// Analytic answers for open networks: exact where the nodes can be taken one by one, and approximate elsewhere.
/// </summary>
public static class OpenNetworkSolver
{
    internal const string BlockingObstacle = "no decomposition describes blocking";

    internal const string SharingObstacle = "no formula gives the percentiles under processor sharing";

    internal static readonly string[] MethodNames = [Multiscale.Name, Bakhareva.Name, Bakhareva.IntegralName, Qna.Name];

    /// <summary>
    /// Solves a network by <c>multiscale</c>, the default, or by <c>bakhareva</c>, <c>bakhareva-integral</c> or
    /// <c>qna</c>. The default says <c>exact</c> where its means are, and gives the other figures 95% intervals that
    /// were measured on random networks. With processor sharing it gives the means alone, where they are exact.
    /// </summary>
    /// <exception cref="InputException">
    /// A node is unstable or blocks, or the named method is unknown or does not apply.
    /// </exception>
    /// <exception cref="ConvergenceException">The flows did not settle.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static OpenNetworkResult Solve(
        OpenNetwork network,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(network);
        return Solve(network, options ?? new(), null, cancellationToken);
    }

    /// <summary>With null <paramref name="corrections"/>, the shipped ones.</summary>
    internal static OpenNetworkResult Solve(
        OpenNetwork network,
        SolveOptions options,
        Corrections? corrections,
        CancellationToken cancellation
    )
    {
        string name = options.Method ?? Multiscale.Name;
        if (!MethodNames.Contains(name))
        {
            throw new InputException(
                "method",
                $"'{name}' is not known for an open network; use one of {string.Join(", ", MethodNames)}"
            );
        }

        if (options.Distribution)
        {
            throw new InputException("distribution", "an open network's result has none; leave it out");
        }

        network.RequireStable();
        if (network.Used.FirstOrDefault(i => network.Nodes[i].Blocks, -1) is >= 0 and var blocker)
        {
            throw new InputException(
                $"nodes.{blocker}.whenFull",
                $"node '{network.Nodes[blocker].Name}' blocks, and {BlockingObstacle}; use simulate or predict"
            );
        }

        if (network.FirstSharing is { } sharing)
        {
            string? obstacle =
                name != Multiscale.Name ? $"{name} knows only first come first served"
                : ProductFormMeans.FindObstacle(network) is { } problem ? $"no formula gives its means, since {problem}"
                : null;
            return obstacle is null
                ? ProductFormMeans.Solve(network, options)
                : throw new InputException(
                    $"nodes.{sharing}.discipline",
                    $"node '{network.Nodes[sharing].Name}' shares its servers, and {obstacle}; use simulate or predict"
                );
        }

        var work = new Work(0, double.PositiveInfinity, options with { Progress = null }, cancellation);
        var traffic = new Traffic(network, cancellation);
        var exactness = new Exactness(network);
        if (name == Multiscale.Name)
        {
            return SolveMultiscale(new(traffic, exactness, work), options, corrections ?? Corrections.Shipped, work);
        }

        var parts =
            name == Qna.Name
                ? Qna.Solve(traffic)
                : new Bakhareva(
                    traffic,
                    name == Bakhareva.Name ? Flow.MergeByWeight : Flow.MergeByIntegral,
                    work
                ).Solve();
        return new DecomposedResult(parts, exactness, name).Build(
            (_, path) =>
            {
                var moments = MomentsOf(path, options);
                return new(moments, options.MeansOnly ? null : GeneralisedGamma.Cdf(moments, path.Route.LeastTime()));
            }
        );
    }

    private static Moments MomentsOf(ClassPath path, SolveOptions options) =>
        options.NumericalMoments ? path.NumericalMoments() : path.ExactMoments();

    private static OpenNetworkResult SolveMultiscale(
        Multiscale method,
        SolveOptions options,
        Corrections corrections,
        Work work
    )
    {
        var network = method.Parts.Network;
        var exactness = method.Exactness;
        method.SolveKnownNodes(options.ExactSeconds);
        method.Solve(corrections);

        // The corrections were fitted without real shapes, so their margins say nothing of a network that has any.
        bool hasShapes = network.Used.Any(network.HasShapeAt);
        if (hasShapes)
        {
            Array.ForEach([.. network.Used.Where(i => !method.IsExact[i])], i => method.Parts.WaitMargins[i] = null);
        }

        bool isExact = network.Used.All(i => method.IsExact[i]);
        var result = new DecomposedResult(
            method.Parts,
            exactness,
            isExact ? Methods.Exact : Multiscale.Name,
            isExact && method.HasExactGaps
        ).Build(
            (k, path) =>
            {
                var moments = MomentsOf(path, options);
                if (options is { MeansOnly: true, ExactSeconds: 0 })
                {
                    return new(moments, null);
                }

                bool hasExactMean = Array.TrueForAll(
                    path.Route.Stops,
                    i => method.IsExact[i] && (isExact || !network.Shielded[i])
                );
                bool isIndependent = hasExactMean && exactness.IsIndependent(k);
                var cdf = PathDistribution.Cdf(network, path, moments, work, isIndependent ? exactness : null);
                var time = new ClassTime(moments, cdf);
                time = corrections.Path is { } net
                    ? new PathCorrection(method, k, path, time).Apply(net, hasExactMean, isIndependent)
                    : time;
                time = hasShapes ? time with { Margins = null } : time;
                return options.MeansOnly ? time with { Cdf = null } : time;
            }
        );
        if (isExact && !options.MeansOnly)
        {
            SingleQueue.MakePercentilesExact(network, result, options, work.Cancellation);
        }

        if ((result.Doubt = MultiscaleRange.FindDoubt(method, result)) is { } doubt)
        {
            result.Warn($"The approximation may be far off, since {doubt}. Use simulate to be sure.");
        }

        return result;
    }
}
