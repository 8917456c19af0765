namespace Surrogate.Planning;

/// <summary>A system that queues as a log does, and the evidence for it. Times are in seconds.</summary>
/// <param name="System">With the servers that were asked for, or else enough that waits are short.</param>
/// <param name="Comparisons">By rising server count; the system's own is among them.</param>
/// <param name="Drift">Null where the rate is steady.</param>
internal sealed record LogFit(QueueSystem System, IReadOnlyList<FitComparison> Comparisons, Drift? Drift)
{
    /// <summary>The difference in mean response beyond which a fit is not to be trusted.</summary>
    public const double Tolerance = 0.15;

    public FitComparison Own => Comparisons.First(row => row.Servers == System.Servers);
}

/// <summary>
/// Three mean responses at one server count. A steady-state figure is null where the queue is unstable.
/// </summary>
internal sealed record FitComparison(int Servers, double Replay, double? Fitted, double? ErlangC)
{
    public double ReplayP99 { get; init; }

    public double? FittedP99 { get; init; }

    public bool Agrees => Math.Abs(Fitted / Replay - 1 ?? double.PositiveInfinity) <= LogFit.Tolerance;
}

/// <summary>A part of a log, in its nanoseconds, and the system for it; null where it has no requests.</summary>
internal sealed record IntervalFit(long Start, int Requests, LogFit? Fit);
