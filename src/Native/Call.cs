namespace Surrogate.Native;

/// <summary>One request that is being answered. Disposing of it cancels the work, and does not wait for it.</summary>
internal sealed class Call : IDisposable
{
    private static readonly Operation[] Operations =
    [
        new PredictOperation(),
        new SolveOperation(),
        new SimulateOperation(),
        new SizeOperation(),
        new SweepOperation(),
    ];

    private static int open;

    private readonly CancellationTokenSource cancellation = new();
    private readonly Task<Reply> work;

    public Call(byte[] request)
    {
        var token = cancellation.Token;

        // A new thread costs more than a prediction. But calls that all took the pool's threads would starve it.
        bool isAlone = Interlocked.Increment(ref open) == 1;
        work = Task.Factory.StartNew(
            () => Run(request, token),
            CancellationToken.None,
            isAlone ? TaskCreationOptions.None : TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    /// <summary>Null if it is not ready within the time.</summary>
    public Reply? Wait(int milliseconds) => work.Wait(milliseconds) ? work.Result : null;

    public void Dispose()
    {
        Interlocked.Decrement(ref open);
        cancellation.Cancel();
        work.ContinueWith(
            _ => cancellation.Dispose(),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default
        );
    }

    // An exception that crossed the C interface would end the caller's process.
    private static Reply Run(byte[] text, CancellationToken token)
    {
        var reply = new Reply();
        try
        {
            using var json = JsonDocument.Parse(text, new() { MaxDepth = 2 * FileLimits.Depth });
            var request = new Request(json.RootElement);
            if (Array.Find(Operations, known => known.Name == request.Operation) is { } operation)
            {
                new SystemsCall(operation, request, reply).Run(token);
            }
            else
            {
                new FitCall(request, reply).Run(token);
            }
        }
        catch (JsonException)
        {
            reply.Fail(Failure.From(FileLimits.TooDeep()));
        }
        catch (Exception error)
        {
            reply.Fail(Failure.From(error));
        }

        return reply;
    }
}
