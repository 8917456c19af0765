using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Surrogate.Solvers;
using static Surrogate.Inference.FusedMath;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// The one distribution from which all of a class's times follow: its learned wait, and its real service. Times are in
/// mean services. It lives on memory that its maker lends.
/// </summary>
internal readonly struct ClassTimes
{
    // So few waits move no percentile that the model gives.
    private const double FewestDelayed = 1e-7;

    private readonly SimplePart[] service;
    private readonly CurveScatter scatter;

    // From the start on: the wait's log quantiles, its quantiles, and then a table for each part of the service.
    private readonly float[] tables;
    private readonly int start;

    [SkipLocalsInit]
    public ClassTimes(QueueEstimate estimate, int k, float[] memory, int start)
    {
        var queue = estimate.Approximation.Queue;
        service = queue.ServiceParts[k];
        scatter = new(estimate.OutputsOf(k));
        tables = memory;
        this.start = start;
        Delayed = estimate.Outcomes[k].WaitProbability;
        OddsSpread = estimate.WaitProbabilitySpread(k);
        double longest = 0;
        foreach (var part in queue.PatienceParts[k] ?? [])
        {
            longest = Math.Max(longest, part.Longest);
        }

        LongestWait = longest > 0 ? longest : double.PositiveInfinity;
        var logs = memory.AsSpan(start, ScoreLattice.Count);
        var waits = memory.AsSpan(start + ScoreLattice.Count, ScoreLattice.Count);
        WaitCurve.Build(estimate.Approximation.Classes[k], estimate.OutputsOf(k), logs);
        var level = Vector256.Create((float)Math.Log(Math.Max(1e-12, estimate.Delay(k) / queue.Unit)));
        var cap = Vector256.Create(longest > 0 ? (float)Math.Log(longest) : float.PositiveInfinity);
        for (int i = 0; i < logs.Length; i += Vector256<float>.Count)
        {
            var log = Vector256.MinNative(Vector256.Create<float>(logs[i..]) + level, cap);
            log.CopyTo(logs[i..]);
            Exp(Vector256.MaxNative(log, Vector256.Create(-40f))).CopyTo(waits[i..]);
        }

        Span<float> services = stackalloc float[ScoreLattice.Count];
        for (int part = 0; Delayed > FewestDelayed && part < service.Length; part++)
        {
            service[part].WriteQuantiles(services);
            DelayedResponse.Tabulate(waits, services, memory.AsSpan(start + TableStart(part)));
        }
    }

    /// <summary>The share of served requests that wait.</summary>
    public double Delayed { get; }

    /// <summary>The typical error of its log odds.</summary>
    public double OddsSpread { get; }

    /// <summary>Nobody is served after a longer wait than the longest patience.</summary>
    public double LongestWait { get; }

    private ReadOnlySpan<float> LogWaits => tables.AsSpan(start, ScoreLattice.Count);

    public static int MemoryFor(SimplePart[] service) => TableStart(service.Length);

    /// <summary>The share of delayed requests that wait longer than this.</summary>
    public double WaitBeyond(double time) =>
        time <= 0 ? 1
        : time >= LongestWait * (1 - 1e-12) ? 0
        : Gaussian.Cdf(-ScoreLattice.Locate(LogWaits, Math.Log(time)).Score);

    /// <summary>The typical error of the logarithm of a wait of about this length.</summary>
    public double WaitSpread(double time) =>
        scatter.At(All(time > 0 ? (float)ScoreLattice.Locate(LogWaits, Math.Log(time)).Score : -2))[0];

    /// <summary>
    /// Rough percentiles, to start a search from. A depth is the logarithm of one over the share beyond. The longer of
    /// the wait and the service counts in full, and the shorter for less the further out they are.
    /// </summary>
    public Vector256<float> Guess(Vector256<float> depths)
    {
        Vector256<float> ofService = default;
        foreach (ref readonly var part in service.AsSpan())
        {
            var own = depths + All(MathF.Log((float)part.Share));
            float spread = part.Order > 0 ? 1 / MathF.Sqrt((float)part.Order) : 1;
            var factor = Fma(own - All(1), All(spread), All(1)) & Vector256.GreaterThan(own, default);
            ofService = Vector256.MaxNative(
                ofService,
                Vector256.MaxNative(factor, All((float)part.Share / 2)) * (float)part.Mean
            );
        }

        // This is about the place of such a depth on the lattice.
        var deep = Vector256.MaxNative(depths + All(MathF.Log((float)Delayed + 1e-30f)), default);
        var places = Fma(Vector256.Sqrt(deep), All(7.2f), All(19.5f)) - All(0.4f) / (deep + All(0.06f));
        var waits = tables.AsSpan(start + ScoreLattice.Count, ScoreLattice.Count);
        var ofWait = ScoreLattice.LookUp(waits, places) & Vector256.GreaterThan(deep, default);
        return Vector256.MaxNative(ofWait, ofService)
            + Vector256.MinNative(ofWait, ofService) / Fma(depths, All(0.5f), All(0.25f));
    }

    /// <summary>Adds this class's part, with a share of all, to the tails at some times.</summary>
    public void AddTails(in TimeLanes at, float share, ref ResponseTails tails)
    {
        if (Delayed <= FewestDelayed)
        {
            foreach (ref readonly var part in service.AsSpan())
            {
                var direct = part.Tails(at);
                tails.Beyond += direct.Beyond * (share * (float)part.Share);
                tails.Density += direct.Density * (share * (float)part.Share);
            }

            return;
        }

        float delayed = (float)Delayed;
        float undelayed = (float)(1 - Delayed);
        DelayedTails after = default;
        Vector256<float> wait = default;
        Vector256<float> place = default;
        Vector256<float> later = default;
        for (int i = 0; i < service.Length; i++)
        {
            ref readonly var part = ref service[i];
            var table = tables.AsSpan(start + TableStart(i));
            DelayedResponse.FindTails(table, tables.AsSpan(start + ScoreLattice.Count), at.Logs, at.Wanted, ref after);
            var direct = part.Tails(at);
            var beyond = part.HasKnots
                ? after.Beyond + part.MissedCorners(at, after.Wait / Vector256.MaxNative(after.Density, All(1e-30f)))
                : after.Beyond;
            var weight = All(share * (float)part.Share);
            later = Fma(weight, Vector256.MaxNative(beyond - direct.Beyond, default), later);
            tails.Beyond = Fma(weight, direct.Beyond, tails.Beyond);
            tails.Density = Fma(weight, Fma(direct.Density, All(undelayed), after.Density * delayed), tails.Density);
            wait = Fma(weight, after.Wait, wait);
            place = Fma(weight, after.Place, place);
        }

        var score = Fma(
            place / Vector256.MaxNative(wait, All(1e-30f)),
            All(ScoreLattice.Step),
            All(ScoreLattice.First)
        );
        tails.Beyond = Fma(later, All(delayed), tails.Beyond);
        tails.OddsError = Fma(later, All(delayed * undelayed * (float)OddsSpread), tails.OddsError);
        tails.WaitError = Fma(wait * delayed / at.Times, scatter.At(score), tails.WaitError);
    }

    private static int TableStart(int part) => 2 * ScoreLattice.Count + part * DelayedResponse.Size;
}
