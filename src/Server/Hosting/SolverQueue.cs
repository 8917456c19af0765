using System.Threading.RateLimiting;

namespace Surrogate.Server;

/// <summary>Does a request's solving, once its body has been read.</summary>
internal delegate Reply Job(CancellationToken token);

/// <summary>
/// Runs solvers on threads of their own, so that those which serve HTTP stay free: a few at once, a bounded number
/// waiting, each within its budget, and none for a client that has left.
/// </summary>
internal sealed class SolverQueue : IDisposable
{
    private const int ExpressLength = 256;

    private readonly ServerOptions options;
    private readonly CancellationToken stopping;
    private readonly ConcurrencyLimiter solvers;
    private readonly ConcurrencyLimiter express;

    public SolverQueue(ServerOptions options, ServerMetrics metrics, CancellationToken stopping)
    {
        this.options = options;
        this.stopping = stopping;
        solvers = new(new() { PermitLimit = options.Solvers, QueueLimit = options.QueueLength });
        express = new(new() { PermitLimit = options.Solvers, QueueLimit = ExpressLength });
        metrics.Watch(
            "surrogate_solvers_busy",
            "Requests that are being solved.",
            () => options.Solvers - solvers.GetStatistics()!.CurrentAvailablePermits
        );
        metrics.Watch(
            "surrogate_solvers_waiting",
            "Requests that wait for a solver.",
            () => solvers.GetStatistics()!.CurrentQueuedCount
        );
    }

    private string Limit => $"the server's limit of {Require.Show(options.TimeLimit.TotalSeconds)} s";

    /// <summary>Waits for a solver, runs the job, and sends its reply.</summary>
    /// <exception cref="HttpStatusException">The queue is full, or the wait or the work took too long.</exception>
    public async Task<Reply> RunAsync(HttpContext context, RequestBody body, Job job)
    {
        using var turn =
            await WithinAsync(options.TimeLimit, context, token => solvers.AcquireAsync(1, token).AsTask())
            ?? throw new HttpStatusException(503, $"no solver was free within {Limit}; try again later");
        return turn.IsAcquired
            ? await WorkAsync(options.TimeLimit, context, body, job) ?? throw OutOfTime()
            : throw new HttpStatusException(
                429,
                $"the solvers are busy, and {options.QueueLength} requests wait for them; try again later"
            );
    }

    /// <summary>
    /// As <see cref="RunAsync"/>, for a usually brief job, which gets a moment in an express lane before it waits.
    /// </summary>
    public async Task<Reply> RunBriefAsync(HttpContext context, RequestBody body, Job job)
    {
        using (var turn = solvers.AttemptAcquire())
        {
            if (turn.IsAcquired)
            {
                return await WorkAsync(options.TimeLimit, context, body, job) ?? throw OutOfTime();
            }
        }

        var moment = options.ExpressLimit;
        using (
            var turn = body.IsWhole
                ? await WithinAsync(moment, context, token => express.AcquireAsync(1, token).AsTask())
                : null
        )
        {
            if (turn is { IsAcquired: true } && await WorkAsync(moment, context, body, job) is { } reply)
            {
                return reply;
            }
        }

        return await RunAsync(context, body, job);
    }

    public void Dispose()
    {
        solvers.Dispose();
        express.Dispose();
    }

    private HttpStatusException OutOfTime() =>
        new(503, $"the work was stopped at {Limit}; ask for less, use the command, or raise --time-limit");

    // The reply is sent within the turn, so that slow readers cannot pile up large ones.
    private Task<Reply?> WorkAsync(TimeSpan limit, HttpContext context, RequestBody body, Job job) =>
        WithinAsync(
            limit,
            context,
            async token =>
            {
                await body.FinishAsync(token);
                MemoryBudget.LowerTo(options.MemoryLimit);
                const TaskCreationOptions OwnThread =
                    TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
                var reply = await Task.Factory.StartNew(() => job(token), token, OwnThread, TaskScheduler.Default);
                await reply.SendAsync(context);
                return reply;
            }
        );

    /// <summary>Null where the time ran out.</summary>
    private async Task<T?> WithinAsync<T>(TimeSpan limit, HttpContext context, Func<CancellationToken, Task<T>> work)
        where T : class
    {
        using var budget = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        budget.CancelAfter(limit);
        try
        {
            return await work(budget.Token);
        }
        catch (Exception error)
            when (budget.IsCancellationRequested
                && !context.RequestAborted.IsCancellationRequested
                && Failure.From(error).Cause is OperationCanceledException
            )
        {
            return stopping.IsCancellationRequested
                ? throw new HttpStatusException(503, "the server is stopping")
                : null;
        }
    }
}
