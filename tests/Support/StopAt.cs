namespace Surrogate;

/// <summary>Cancels a run from within, once its progress passes a share.</summary>
internal sealed class StopAt(double share) : IProgress<double>, IDisposable
{
    private readonly CancellationTokenSource source = new();

    public CancellationToken Token => source.Token;

    public void Report(double value)
    {
        if (value > share)
        {
            source.Cancel();
        }
    }

    public void Dispose() => source.Dispose();
}
