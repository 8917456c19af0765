namespace Surrogate.Solvers;

/// <summary>
/// Exact answers for batch queues: any with exponential service, and one server with no buffer limit and any
/// distribution.
/// </summary>
public static class BatchQueueSolver
{
    /// <summary>Solves a batch queue.</summary>
    /// <exception cref="InputException">The queue is unstable or too large, or no exact method applies.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static BatchQueueResult Solve(
        BatchQueueSystem system,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(system);
        system.RequireStable();
        if (options?.Method is { } method && method != Methods.Exact)
        {
            throw new InputException(
                "method",
                $"'{method}' is no method for a batch queue, which has only '{Methods.Exact}'"
            );
        }

        if (options is { Distribution: true })
        {
            throw new InputException("distribution", "a batch queue's result has none; leave it out");
        }

        return Obstacle(system) is { } obstacle
            ? throw new InputException("", $"{obstacle}. Use simulate")
            : new(
                system,
                Methods.Exact,
                IsOneLongService(system) ? OneServer(system) : BatchChain.Solve(system, cancellationToken)
            );
    }

    /// <summary>Why there is no exact answer; null if there is one.</summary>
    internal static string? Obstacle(BatchQueueSystem system) =>
        IsOneLongService(system) ? null
        : !system.Service.IsExponential
            ? "only exponential service has an exact answer, unless there is one server and no buffer limit"
        : BatchChain.Steps(system) is > BatchChain.MostSteps and var steps
            ? $"the exact chain would take {Require.Show(steps)} steps, "
                + $"above the limit of {Require.Show(BatchChain.MostSteps)}"
        : null;

    private static bool IsOneLongService(BatchQueueSystem system) => system is { Servers: 1, Buffer: null };

    // Pollaczek and Khinchine's formula, with a whole job as one service.
    private static BatchQueueMetrics OneServer(BatchQueueSystem system)
    {
        var rate = system.Rate;
        var batch = system.Batch;
        var mean = system.Service.Mean;
        double secondMoment = mean * mean * batch.Expect(size => size * (size + system.Service.Scv));
        double wait = rate * secondMoment / (2 * (1 - system.Load));
        double waiting = rate * batch.Expect(size => size * (wait + mean * (size - 1) / 2));
        return BatchQueueMetrics.Exact(system.Load, waiting, 1 - system.Load, loss: 0, wait, wait + batch.Mean * mean);
    }
}
