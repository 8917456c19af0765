using System.Runtime.Intrinsics;
using static Surrogate.Inference.FusedMath;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// The number present as a birth-death process, rescaled by Hayward's peakedness while a server is free and by a
/// diffusion's variance while none is. The right scales are uncertain, so each of eight lanes takes another guess.
/// </summary>
internal readonly struct QueueLength
{
    /// <summary>The lane with the best guess.</summary>
    public const int Main = 0;

    private const int StepsWithPatience = 10;

    public QueueLength(ScaledQueue queue)
    {
        var (all, stream) = (queue.All, queue.Arrivals);
        double longRun = (Thinned(stream.Moments.Dispersion) + all.Scv) / 2;
        var main = Variability = Variability.Of(queue, longRun);
        Mix = QueuedMix.Of(queue, main);
        Span<float> overWindows = stackalloc float[Vector256<float>.Count];
        double z = Peakedness = FindPeakedness(queue, overWindows);
        DispersionOverWindows = Vector256.Create<float>(overWindows);
        double ofHorizon = Thinned(stream.At(main.Horizon));
        Variance = Lanes(
            main.Variance,
            1,
            longRun,
            (main.OfArrivals + 1) / 2,
            (Thinned(stream.At(6 * main.Horizon)) + queue.Services.Dispersion(6 * main.Horizon / queue.Servers)) / 2,
            (ofHorizon + queue.Services.Dispersion(main.Horizon / queue.Servers)) / 2,
            (Thinned(stream.At(main.Depth / 4)) + queue.Services.Dispersion(main.Depth / queue.Servers / 2)) / 2,
            z
        );
        double ofRoot = (1 + stream.At(main.Depth)) / 2;
        Free = LogFreeWeight(
            queue.Servers,
            queue.Load,
            Lanes(
                Math.Pow(z, 1.35) * Math.Pow(z / ofRoot, 0.35),
                1,
                (1 + stream.Moments.Dispersion) / 2,
                ofRoot,
                (1 + stream.At(4 * queue.Load * queue.Servers)) / 2,
                z,
                z,
                z
            )
        );

        // On one server, the root of GI/M/1 gives the odds of waiting, and Hayward's scaling is poor.
        double ofOne = -Math.Log(Math.Max(ofRoot - 1 + queue.Load, queue.Load * ofRoot / 4));
        Free = Free.WithElement(
            Main,
            (float)(
                Free[Main] + (ofOne - LogFreeWeight(1, queue.Load, Vector256.Create((float)z))[Main]) / queue.Servers
            )
        );

        // Logarithms of the weights of "all busy, with room" and "full", against "all busy, none waiting".
        var (queueing, full, mean, drainTime) = Walk(queue, Variance, Mix.Service);
        var busy = LogSum(queueing, full);
        WaitLogit = queueing - Free;
        FullLogit = full - LogSum(Free, queueing);
        Admitted = Exp(queueing - busy);
        EmptyShare = Exp(-busy);
        DrainTime = drainTime;
        FirstCompletion = (1 + queue.Services.Dispersion(1 / queue.Servers)) / 2;
        Queue = (mean + Vector256.Min(Variance, Vector256.Create((float)FirstCompletion)) / 2) / (float)Mix.Service;

        double Thinned(double dispersion) => 1 + all.JoinedShare * (dispersion - 1);
    }

    public Variability Variability { get; }

    /// <summary>The variance over the mean of the busy servers, if there were no end of them.</summary>
    public double Peakedness { get; }

    /// <summary>The arrivals' index of dispersion over each of <see cref="ClassPool.Windows"/>.</summary>
    public Vector256<float> DispersionOverWindows { get; }

    public Vector256<float> Variance { get; }

    /// <summary>The logarithm of the weight of "a server is free", against "all busy, none waiting".</summary>
    public Vector256<float> Free { get; }

    /// <summary>The log odds that an arrival who finds room finds every server busy.</summary>
    public Vector256<float> WaitLogit { get; }

    /// <summary>The log odds that an arrival finds the buffer full.</summary>
    public Vector256<float> FullLogit { get; }

    /// <summary>The share of arrivals at busy servers who find room.</summary>
    public Vector256<float> Admitted { get; }

    /// <summary>The share of them who find nobody waiting, which is also the share of capacity left over.</summary>
    public Vector256<float> EmptyShare { get; }

    /// <summary>The completions that a delayed arrival would wait for, first come first served.</summary>
    public Vector256<float> Queue { get; }

    /// <summary>The time until the first of the busy servers falls free, times their number.</summary>
    public double FirstCompletion { get; }

    /// <summary>The wait of an arrival who takes the last place, first come first served.</summary>
    public double DrainTime { get; }

    public QueuedMix Mix { get; }

    private static (Vector256<float> Queueing, Vector256<float> Full, Vector256<float> Mean, double DrainTime) Walk(
        ScaledQueue queue,
        Vector256<float> variance,
        double queuedService
    )
    {
        var one = Vector256<float>.One;
        int steps = queue.HasPatience && queue.System.Buffer is not null ? StepsWithPatience : 1;
        double places = Math.Max(queue.Buffer * queuedService, 1e-9) / steps;
        double joined = Math.Max(1e-3, queue.Load * queue.All.JoinedWork);
        var total = Vector256.Create(-1e30f);
        Vector256<float> level = default;
        Vector256<float> mean = default;
        double time = 0;
        for (int step = 0; step < steps; step++)
        {
            double staying = queue.HasPatience ? StayingLoad(queue, time + places / queue.Servers / 2) : joined;
            time += places / queue.Servers / Math.Max(0.1, staying / joined);
            double drift = Math.Log(joined / (1 + Math.Max(0, joined - staying)));
            double perDrift = Math.Abs(drift) < 1e-9 ? 1 : drift / (Math.Exp(drift) - 1);
            var rise = Vector256.Create((float)(places * drift)) / variance;
            var steepness = Vector256.Max(Vector256.Abs(rise), Vector256.Create(0.05f));
            var fallen = one - Exp(-steepness);
            var weight =
                level + Vector256.Max(rise, default) + Log(fallen / steepness / variance * (float)(places * perDrift));
            var fromEnd = one / steepness - (one - fallen) / fallen;
            var fill = Vector256.ConditionalSelect(Vector256.GreaterThan(rise, default), one - fromEnd, fromEnd);
            total = LogSum(total, weight);
            mean += ((fill + one * step) * (float)places - mean) * Exp(weight - total);
            level += rise;
        }

        return (total, level, mean, time / queuedService);
    }

    private static double StayingLoad(ScaledQueue queue, double time)
    {
        double load = 0;
        for (int k = 0; k < queue.Ranks.Length; k++)
        {
            load += queue.JoinedLoad(k) * queue.Staying(k, time);
        }

        return load;
    }

    private static Vector256<float> Lanes(params ReadOnlySpan<double> values) =>
        Vector256.Max(
            Vector256.Narrow(Vector256.Create(values), Vector256.Create(values[4..])),
            Vector256.Create(0.01f)
        );

    private static Vector256<float> LogSum(Vector256<float> a, Vector256<float> b) =>
        Vector256.Max(a, b) + Log(Vector256<float>.One + Exp(-Vector256.Abs(a - b)));

    // The work of each time scale adds the stream's excess dispersion there, times its overlap with other services.
    private static double FindPeakedness(ScaledQueue queue, Span<float> dispersions)
    {
        dispersions.Fill(1);
        if (queue.System.Arrivals.IsPoisson)
        {
            return 1;
        }

        Span<float> work = stackalloc float[Vector256<float>.Count];
        work.Clear();
        queue.Services.SpreadWork(ClassPool.FirstWindow, work);
        for (int i = 0; i < dispersions.Length; i++)
        {
            dispersions[i] = (float)queue.Arrivals.At(ClassPool.Windows[i] * queue.Load * queue.Servers);
        }

        var excess = Vector256.Create<float>(dispersions) - Vector256<float>.One;
        return Math.Max(
            0.02,
            1 + Vector256.Sum(Vector256.Create<float>(work) * queue.All.Early / ClassPool.Windows * excess)
        );
    }

    // 1 / ErlangB - 1 for a fractional number of servers, by the normal approximation with Boyd's bound for Mills'
    // ratio.
    private static Vector256<float> LogFreeWeight(double servers, double load, Vector256<float> peakedness)
    {
        var root = Vector256.Sqrt(Vector256.Create((float)servers) / peakedness);
        var alpha = root * (float)Math.Sqrt(Math.Max(0, 2 * (load - 1 - Math.Log(load))));
        var mills =
            Vector256.Create(MathF.PI)
            / (alpha * (MathF.PI - 1) + Vector256.Sqrt(alpha * alpha + Vector256.Create(MathF.Tau)));
        var half = alpha * alpha / 2;
        var normal =
            load < 1
                ? half + Log(root * (Vector256.Create(MathF.Sqrt(MathF.Tau)) - mills * Exp(-half)))
                : Log(root * mills);
        return normal - Log(Vector256<float>.One + Exp(-normal) / 3);
    }
}
