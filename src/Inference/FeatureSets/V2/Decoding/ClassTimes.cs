using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>The share of responses beyond a time.</summary>
/// <param name="Beyond">The share.</param>
/// <param name="Density">How fast it falls with the time's logarithm.</param>
/// <param name="OddsError">Its typical error from that of the probability of waiting.</param>
/// <param name="WaitError">Its typical error from that of the wait's curve.</param>
internal record struct ResponseTail(double Beyond, double Density, double OddsError, double WaitError)
{
    public readonly double Error => Math.Sqrt(OddsError * OddsError + WaitError * WaitError);
}

/// <summary>
/// The one distribution from which all of a class's times follow: its learned wait, and its real service. Times are in
/// mean services. It lives on memory that its maker lends.
/// </summary>
internal readonly struct ClassTimes
{
    // So few waits move no percentile that the model gives.
    private const double FewestDelayed = 1e-7;

    private readonly SimplePart[] service;
    private readonly ReadOnlyMemory<float> outputs;

    // The wait's log quantiles, its quantiles, and then a table for each part of the service.
    private readonly Memory<float> tables;

    [SkipLocalsInit]
    public ClassTimes(QueueEstimate estimate, int k, Memory<float> memory)
    {
        var queue = estimate.Approximation.Queue;
        service = queue.ServiceParts[k];
        outputs = estimate.OutputsOf(k);
        tables = memory;
        Delayed = estimate.Outcomes[k].WaitProbability;
        OddsSpread = estimate.WaitProbabilitySpread(k);
        double longest = 0;
        foreach (var part in queue.PatienceParts[k] ?? [])
        {
            longest = Math.Max(longest, part.Longest);
        }

        LongestWait = longest > 0 ? longest : double.PositiveInfinity;
        var logs = memory.Span[..ScoreLattice.Count];
        var waits = memory.Span.Slice(ScoreLattice.Count, ScoreLattice.Count);
        WaitCurve.Build(estimate.Approximation.Classes[k], outputs.Span, logs);
        var level = Vector256.Create((float)Math.Log(Math.Max(1e-12, estimate.Delay(k) / queue.Unit)));
        var cap = Vector256.Create((float)Math.Log(LongestWait));
        for (int i = 0; i < logs.Length; i += Vector256<float>.Count)
        {
            var log = Vector256.MinNative(Vector256.Create<float>(logs[i..]) + level, cap);
            log.CopyTo(logs[i..]);
            VectorMath.Exp(Vector256.MaxNative(log, Vector256.Create(-40f))).CopyTo(waits[i..]);
        }

        Span<float> services = stackalloc float[ScoreLattice.Count];
        for (int part = 0; Delayed > FewestDelayed && part < service.Length; part++)
        {
            service[part].WriteQuantiles(services);
            DelayedResponse.Tabulate(waits, services, memory.Span[TableStart(part)..]);
        }
    }

    /// <summary>The share of served requests that wait.</summary>
    public double Delayed { get; }

    /// <summary>The typical error of its log odds.</summary>
    public double OddsSpread { get; }

    /// <summary>Nobody is served after a longer wait than the longest patience.</summary>
    public double LongestWait { get; }

    private ReadOnlySpan<float> LogWaits => tables.Span[..ScoreLattice.Count];

    public static int MemoryFor(SimplePart[] service) => TableStart(service.Length);

    /// <summary>The share of delayed requests that wait longer than this.</summary>
    public double WaitBeyond(double time) =>
        time <= 0 ? 1
        : time >= LongestWait * (1 - 1e-12) ? 0
        : Gaussian.Cdf(-ScoreLattice.Locate(LogWaits, Math.Log(time)).Score);

    /// <summary>The typical error of the logarithm of a wait of about this length.</summary>
    public double WaitSpread(double time) =>
        Outputs.CurveScatterAt(outputs.Span, time > 0 ? ScoreLattice.Locate(LogWaits, Math.Log(time)).Score : -2);

    /// <summary>Adds this class's part, with a share of all, to the tail at a time.</summary>
    public void AddTail(double time, double log, double share, ref ResponseTail tail)
    {
        double delayed = Delayed > FewestDelayed ? Delayed : 0;
        var memory = tables.Span;
        double wait = 0;
        double score = 0;
        for (int i = 0; i < service.Length; i++)
        {
            ref readonly var part = ref service[i];
            double weight = share * part.Share;
            var direct = part.Tail(time, log);
            var after =
                delayed > 0
                    ? DelayedResponse.Tail(memory[TableStart(i)..], memory[ScoreLattice.Count..], (float)time)
                    : default;
            double waited = after.Wait / Math.Max(after.Density, 1e-30);
            double later =
                delayed > 0 ? Math.Max(0, after.Beyond + part.MissedCorner(time - waited, waited) - direct.Beyond) : 0;
            tail.Beyond += weight * (direct.Beyond + delayed * later);
            tail.Density += weight * double.Lerp(direct.Density, after.Density, delayed);
            tail.OddsError += weight * delayed * (1 - delayed) * later * OddsSpread;
            wait += weight * after.Wait;
            score += weight * after.Score;
        }

        tail.WaitError += wait > 0 ? delayed * wait / time * Outputs.CurveScatterAt(outputs.Span, score / wait) : 0;
    }

    private static int TableStart(int part) => 2 * ScoreLattice.Count + part * DelayedResponse.Size;
}
