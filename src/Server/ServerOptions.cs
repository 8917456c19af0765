using System.Net;
using Surrogate.Inference;

namespace Surrogate.Server;

internal sealed record ServerOptions
{
    public const string TokenVariable = "SURROGATE_TOKEN";

    private const long OwnBytes = 256_000_000;

    /// <summary>0 takes any free one.</summary>
    public int Port { get; init; } = 8080;

    /// <summary>An IP address or <c>localhost</c>; null is loopback, with no token.</summary>
    public string? Host { get; init; }

    /// <summary>What callers must send where a <see cref="Host"/> is given.</summary>
    public string? Token { get; init; }

    /// <summary>The longest that a request may work, and the longest that it may wait for its turn.</summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>
    /// How long a prediction may work beside the solvers while they are all busy, before it must wait for one.
    /// </summary>
    public TimeSpan ExpressLimit { get; init; } = TimeSpan.FromMilliseconds(200);

    /// <summary>The bytes that one request's solver may plan for.</summary>
    public long MemoryLimit { get; init; } = 512_000_000;

    /// <summary>How many requests are solved at once, each on one thread.</summary>
    public int Solvers { get; init; } = Environment.ProcessorCount;

    /// <summary>How many more may wait.</summary>
    public int QueueLength { get; init; } = 32;

    public Predictor Predictor { get; init; } = Predictor.Default;

    public JobOptions Jobs { get; init; } = new();

    /// <summary>Told of a failure that is not the caller's doing.</summary>
    public Action<string>? ReportFault { get; init; }

    /// <summary>Where to listen; null for <c>localhost</c>, which may have two addresses.</summary>
    public IPAddress? Address =>
        Host is null or "localhost" ? null
        : IPAddress.TryParse(Host, out var address) ? address
        : throw new InputException(
            "--host",
            $"{Wording.Quote(Host)} is not allowed; give an IP address, such as 0.0.0.0 for all"
        );

    public bool IsLoopback => Address is null || IPAddress.IsLoopback(Address);

    /// <summary>
    /// The token that requests must carry; null where only this machine can call, or only a database's users.
    /// </summary>
    public string? RequiredToken =>
        Host is not null && Token?.Trim() is { Length: > 0 } token ? token
        : IsLoopback || Jobs.Database is not null ? null
        : throw new InputException(
            "--host",
            $"other machines could call {Host}; set {TokenVariable} to a secret that they must send"
        );

    /// <summary>
    /// Bounds the whole process's heap. What no solver foresaw, such as a log that unpacks to gigabytes, then fails its
    /// request and not the machine.
    /// </summary>
    public void LimitProcessMemory()
    {
        long bytes = OwnBytes + (Solvers + 1) * MemoryLimit + Jobs.BytesFor(Solvers * MemoryLimit);
        if (Environment.Is64BitProcess && bytes < GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            AppContext.SetData("GCHeapHardLimit", (ulong)bytes);
            GC.RefreshMemoryLimit();
        }
    }
}
