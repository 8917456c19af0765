using System.Runtime.Intrinsics;
using Surrogate.Solvers;
using static Surrogate.Solvers.VectorMath;

namespace Surrogate.Inference.FeatureSets.V1;

/// <summary>
/// The analytic approximation: a birth-death queue rescaled for variability, by Hayward's peakedness while a server is
/// free and by a diffusion's variance while none is. The right variance depends on the time scale, so each of the eight
/// lanes takes another guess. It is exact only for Markov queues, but it tells the learners most of the shape.
/// </summary>
internal readonly struct Diffusion
{
    /// <summary>The lane with the best guess.</summary>
    public const int Main = 0;

    // Stands for no limit.
    private const double EndlessBuffer = 1e7;

    private readonly double servers;
    private readonly double load;
    private readonly Vector256<float> admitted;
    private readonly Vector256<float> emptyShare;

    public Diffusion(QueueSystem system, MomentArrivals stream, in ServicePool all)
    {
        servers = system.Servers;
        load = system.Load;
        double buffer = system.Buffer ?? EndlessBuffer;
        double joined = Math.Max(1e-3, load * all.JoinedWork);
        double thinning = all.JoinedShare;
        Peakedness = FindPeakedness(system, stream);

        // The time scale of the queue's excursions depends on the variance, and the variance on that time scale.
        double longRun = (Thinned(stream.Dispersion) + all.Scv) / 2;
        double variance = longRun;
        double ofArrivals = 1;
        double ofService = 1;
        for (int round = 0; round < 2; round++)
        {
            variance = Math.Max(variance, 0.01);
            Horizon =
                1
                + 1
                    / (
                        (1 - joined) * (1 - joined) / (2 * variance)
                        + 2 * variance / ((buffer + 1) * (buffer + 1))
                        + 0.05 / (buffer + servers)
                    );
            ofArrivals = Thinned(Burstiness.At(stream, Horizon));
            ofService = all.Dispersion(Horizon / servers);
            variance = (ofArrivals + ofService) / 2;
        }

        double slower = Thinned(Burstiness.At(stream, 6 * Horizon));
        double faster = Thinned(Burstiness.At(stream, Horizon / 6));
        double z = Peakedness;
        double slowZ = (1 + Burstiness.At(stream, 4 * load * servers)) / 2;
        var peakedness = Lanes(z, 1, z, z, z, z, slowZ, (1 + stream.Dispersion) / 2);
        Variance = Lanes(
            variance,
            1,
            longRun,
            (ofArrivals + 1) / 2,
            (slower + all.Dispersion(6 * Horizon / servers)) / 2,
            z,
            (faster + all.Dispersion(Horizon / servers / 6)) / 2,
            (Thinned(stream.Gap.Scv) + all.Scv) / 2
        );

        // Logarithms of the weights of "a server is free", "all busy, with room" and "full", against "all busy, none
        // waiting".
        var one = Vector256<float>.One;
        double drift = Math.Log(joined);
        double perDrift = Math.Abs(drift) < 1e-9 ? 1 : drift / (joined - 1);
        var free = LogFreeWeight(peakedness);
        var full = Vector256.Create((float)(buffer * drift)) / Variance;
        var steepness = Vector256.Max(Vector256.Abs(full), Vector256.Create(0.05f));
        var fallen = one - Exp(-steepness);
        var top = Vector256.Max(full, Vector256<float>.Zero);
        var queueing = Log(fallen / steepness / Variance * (float)(Math.Max(buffer, 1e-9) * perDrift));
        free = free - top;
        full = full - top;
        WaitLogit = queueing - free;
        FullLogit = full - LogSum(free, queueing);
        var busy = LogSum(queueing, full);
        admitted = Exp(queueing - busy);
        emptyShare = Exp(-top - busy);
        var fromEnd = one / steepness - (one - fallen) / fallen;
        var fill = Vector256.ConditionalSelect(
            Vector256.GreaterThan(top, Vector256<float>.Zero),
            one - fromEnd,
            fromEnd
        );
        Queue =
            fill * (float)buffer
            + Vector256.Min(Variance, Vector256.Create((float)(1 + all.Dispersion(1 / servers)) / 2)) / 2;

        double Thinned(double dispersion) => 1 + thinning * (dispersion - 1);
    }

    /// <summary>The variance over the mean of the busy servers, if there were no end of them.</summary>
    public double Peakedness { get; }

    /// <summary>The arrivals that an excursion of the queue lasts.</summary>
    public double Horizon { get; }

    public Vector256<float> Variance { get; }

    /// <summary>The log odds that an arrival who finds room finds every server busy.</summary>
    public Vector256<float> WaitLogit { get; }

    /// <summary>The log odds that an arrival finds the buffer full.</summary>
    public Vector256<float> FullLogit { get; }

    /// <summary>The completions that a delayed arrival would wait for, first come first served.</summary>
    public Vector256<float> Queue { get; }

    /// <summary>
    /// The share of the busy servers' capacity that the classes in <paramref name="lower"/> and idling leave over.
    /// </summary>
    public Vector256<float> Slack(in ServicePool lower) =>
        Vector256.Min(
            Vector256<float>.One,
            emptyShare + admitted * (float)(load * lower.JoinedWork) + Vector256.Create(1e-6f)
        );

    /// <summary>Cobham's wait of a delayed request, in mean services, with the loads that the buffer admits.</summary>
    public Vector256<float> PriorityWait(in ServicePool fromOwn, in ServicePool below) =>
        Variance / (Slack(fromOwn) * Slack(below) * (float)servers);

    /// <summary>The wait if these classes held the whole queue, which no class above the last can exceed.</summary>
    public Vector256<float> LongestWait(in ServicePool fromOwn, in ServicePool all) =>
        Queue * (float)(Math.Max(all.JoinedWork, 1e-3) / (Math.Max(fromOwn.JoinedShare, 1e-9) * servers));

    private static Vector256<float> Lanes(params ReadOnlySpan<double> values) =>
        Vector256.Max(
            Vector256.Narrow(Vector256.Create(values), Vector256.Create(values[4..])),
            Vector256.Create(0.01f)
        );

    private static Vector256<float> LogSum(Vector256<float> a, Vector256<float> b) =>
        Vector256.Max(a, b) + Log(Vector256<float>.One + Exp(-Vector256.Abs(a - b)));

    // Each pair of service branches adds the stream's excess dispersion at their time scale, times their mean overlap.
    private static double FindPeakedness(QueueSystem system, MomentArrivals stream)
    {
        if (stream.IsPoisson)
        {
            return 1;
        }

        Span<(double Share, double Mean, double Evenness)> branches =
            stackalloc (double, double, double)[2 * system.Classes.Count];
        int count = 0;
        for (int k = 0; k < system.Classes.Count; k++)
        {
            var distribution = (ErlangMixture)system.Classes[k].Service;
            double share = system.Rates[k] / system.TotalRate;
            double evenness = distribution.IsConstant ? 1 : 1 - 1 / Math.Sqrt(distribution.Order);
            branches[count++] = (
                share * (1 - distribution.LongShare),
                distribution.ShortMean / system.MeanService,
                evenness
            );
            if (distribution.LongShare > 0)
            {
                branches[count++] = (
                    share * distribution.LongShare,
                    distribution.LongMean / system.MeanService,
                    evenness
                );
            }
        }

        double peakedness = 1;
        foreach (var (share, mean, evenness) in branches[..count])
        {
            double overlap = 0;
            foreach (var other in branches[..count])
            {
                overlap +=
                    other.Share
                    * double.Lerp(
                        mean * other.Mean / (mean + other.Mean),
                        Math.Min(mean, other.Mean),
                        (evenness + other.Evenness) / 2
                    );
            }

            peakedness +=
                share * overlap * (Burstiness.At(stream, (1 - evenness / 2) * mean * system.Load * system.Servers) - 1);
        }

        return Math.Max(0.01, peakedness);
    }

    // 1 / ErlangB - 1 for a fractional number of servers, by the normal approximation with Boyd's bound for Mills'
    // ratio.
    private Vector256<float> LogFreeWeight(Vector256<float> peakedness)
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
