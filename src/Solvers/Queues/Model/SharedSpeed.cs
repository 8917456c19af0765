using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// The total speed of a replica, by the number of requests in service, which share it equally. A request that is alone
/// on one core has a speed of 1. Immutable.
/// </summary>
public sealed class SharedSpeed
{
    private readonly double[]? list;
    private readonly double contention;
    private readonly double coherency;

    private SharedSpeed(double? cores, double[]? list, double contention, double coherency)
    {
        Cores = cores;
        this.list = list;
        this.contention = contention;
        this.coherency = coherency;
    }

    /// <summary>Null unless it was given as cores.</summary>
    internal double? Cores { get; }

    /// <summary>The name of its field in a system file.</summary>
    internal string Field => Cores is null ? "speed" : "cores";

    /// <summary>The greatest speed that any one request can have.</summary>
    internal double Fastest => list?.Select((speed, i) => speed / (i + 1)).Max() ?? At(1);

    /// <summary>How many values are listed. Beyond them the speed has one peak at most.</summary>
    internal int Listed => list?.Length ?? 0;

    /// <summary>With <c>n</c> in service, the speed is <c>min(n, cores)</c>.</summary>
    /// <param name="cores">From 0.001 to 1,000,000; it need not be whole.</param>
    /// <exception cref="InputException">It is out of range.</exception>
    public static SharedSpeed FromCores(double cores) => new(Between("cores", cores, 1e-3, Limits.Servers), null, 0, 0);

    /// <summary>The speeds with 1, 2 and more in service. The last repeats.</summary>
    /// <exception cref="InputException">The list is empty or too long, or a speed is not above 0.</exception>
    public static SharedSpeed FromList(IReadOnlyList<double> speeds)
    {
        ArgumentNullException.ThrowIfNull(speeds);
        return speeds.Count is > 0 and < Limits.Servers
            ? new(null, [.. speeds.Select((speed, i) => Between($"speed.{i}", speed, 1e-6, 1e6))], 0, 0)
            : throw new InputException(
                "speed",
                $"the list has {speeds.Count} entries; give from 1 to {Limits.Servers - 1}"
            );
    }

    /// <summary>
    /// Gunther's universal scalability law: <c>n / (1 + contention (n - 1) + coherency n (n - 1))</c>.
    /// </summary>
    /// <param name="contention">From 0 to 1: the share of the work that cannot run in parallel.</param>
    /// <param name="coherency">
    /// From 0 to 1: the cost of each pair of requests. Above 0, the speed peaks and falls.
    /// </param>
    /// <exception cref="InputException">A value is out of range.</exception>
    public static SharedSpeed FromScalability(double contention, double coherency) =>
        new(null, null, Probability("speed.contention", contention), Probability("speed.coherency", coherency));

    /// <summary>The total speed with so many requests in service.</summary>
    public double At(int inService) =>
        inService <= 0 ? 0
        : Cores is { } cores ? Math.Min(inService, cores)
        : list is not null ? list[Math.Min(inService, list.Length) - 1]
        : inService / (1 + (inService - 1) * (contention + coherency * inService));

    /// <summary>The fewest in service, up to <paramref name="threads"/>, at which the speed is greatest.</summary>
    internal int PeakWithin(int threads)
    {
        double peak = Cores ?? (coherency > 0 ? Math.Sqrt((1 - contention) / coherency) : threads);
        var candidates = list is null
            ? [(int)Math.Clamp(peak, 1, threads), (int)Math.Clamp(peak + 1, 1, threads)]
            : Enumerable.Range(1, Math.Min(threads, list.Length));
        return candidates.MaxBy(At);
    }

    /// <summary>Whether up to <paramref name="threads"/> requests all run at a speed of 1.</summary>
    internal bool IsFullUpTo(int threads) =>
        At(threads) == threads && Enumerable.Range(1, Math.Min(threads, Listed)).All(n => At(n) == n);
}
