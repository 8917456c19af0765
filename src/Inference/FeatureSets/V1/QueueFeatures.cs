using System.Runtime.Intrinsics;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V1;

/// <summary>
/// Describes a system with no units, for training and inference alike: a row for each class, then one for all together.
/// A row holds the system, its own class, and the classes above and below it pooled, so any number of classes fits.
/// </summary>
/// <remarks>
/// Stored models depend on every value here. A change needs a new <see cref="FeatureSet"/> beside this one.
/// </remarks>
internal static class QueueFeatures
{
    public const int Count = OfSystem + OfRow;

    private const int OfSystem = 88;
    private const int OfRow = 80;

    /// <summary>Writes <see cref="Count"/> features and the analytic approximation for each row.</summary>
    /// <remarks>A list of <c>names</c> gets those of the first row.</remarks>
    public static void Write(
        QueueSystem system,
        Span<float> features,
        Span<CongestionParameters> approximations,
        List<string>? names = null
    )
    {
        // Here and in the decoding, stack space and loops stand in separate methods. A method with both is fully
        // optimised before its first call, which costs a single prediction more than all its work.
        Span<ServicePool> own = stackalloc ServicePool[system.Classes.Count];
        Span<ServicePool> from = stackalloc ServicePool[own.Length + 1];
        Write(system, own, from, features, approximations, names);
    }

    private static void Write(
        QueueSystem system,
        Span<ServicePool> own,
        Span<ServicePool> from,
        Span<float> features,
        Span<CongestionParameters> approximations,
        List<string>? names
    )
    {
        int classes = own.Length;
        var stream = (MomentArrivals)system.Arrivals;
        from[classes] = default;
        for (int k = classes - 1; k >= 0; k--)
        {
            own[k] = ServicePool.Of(system, k);
            from[k] = own[k] + from[k + 1];
        }

        var diffusion = new Diffusion(system, stream, from[0]);
        WriteSystem(system, stream, from[0], diffusion, features[..OfSystem], names);
        var above = default(ServicePool);
        for (int k = 0; k <= classes; k++)
        {
            var row = features.Slice(k * Count, Count);
            features[..OfSystem].CopyTo(row);
            var place =
                k < classes
                    ? new Place(
                        k,
                        (ErlangMixture)system.Classes[k].Service,
                        above,
                        own[k],
                        from[k + 1],
                        own[classes - 1]
                    )
                    : new Place(0, null, default, from[0], default, own[classes - 1]);
            approximations[k] = WriteRow(system, place, diffusion, row[OfSystem..], k == 0 ? names : null);
            above += place.Own;
        }
    }

    private static void WriteSystem(
        QueueSystem system,
        MomentArrivals stream,
        in ServicePool all,
        in Diffusion diffusion,
        Span<float> row,
        List<string>? names
    )
    {
        double servers = system.Servers;
        double load = system.Load;
        double joined = load * all.JoinedWork;
        double root = Math.Sqrt(servers);
        double buffer = system.Buffer ?? Math.Max(5000, 20 * servers);
        var writer = new FeatureWriter(row, names);
        writer.Group = "system";
        writer.Add("classes", system.Classes.Count, 1);
        writer.Add("servers", servers, 0.1);
        writer.Add("inverseServers", 1 / servers, 1);
        writer.Add("isUnlimited", system.Buffer is null);
        writer.Add("hasNoBuffer", system.Buffer == 0);
        writer.Add("buffer", buffer, 0.5);
        writer.Add("inverseBuffer", 1 / (buffer + 1), 1);
        writer.Add("bufferPerServer", buffer / servers, 0.2);
        writer.Add("load", load, 0.01);
        writer.Add("slack", 1 - load, 1);
        writer.Add("joinedSlack", 1 - joined, 0.03);
        writer.Add("balkedWork", 1 - all.JoinedWork, 0.1);
        writer.Add("joinedShareLessWork", all.JoinedShare - all.JoinedWork, 0.1);
        writer.Add("staffingMargin", (1 - load) * root, 1);
        writer.Add("peakedStaffingMargin", (1 - load) * root / Math.Sqrt(diffusion.Peakedness), 0.5);
        writer.Add("joinedStaffingMargin", (1 - joined) * root, 1);
        writer.Add("bufferDrift", (1 - joined) * buffer, 2);
        writer.Add("bufferDriftOverVariance", (1 - joined) * buffer / diffusion.Variance[Diffusion.Main], 1);

        WriteStream(stream, load, servers, buffer, ref writer);
        writer.Group = "system";
        writer.Add("peakedness", diffusion.Peakedness, 0.01);
        writer.Add("horizon", diffusion.Horizon, 1);
        writer.Group = "service";
        writer.Add("scv", all.Scv, 0.1);
        writer.Add("tailWeight", all.TailWeight, 0.1);
        writer.Add("dispersionOverServers", all.Dispersion(1 / servers), 0.1);
        writer.Add("dispersionOverBuffer", all.Dispersion(Math.Max(1, buffer) / servers), 0.1);
        writer.Add("lateWork", Vector256<float>.One / all.Discounted - Vector256<float>.One, 0.01f);
        writer.Group = "diffusion";
        writer.Add("variance", diffusion.Variance, 0.01f);
        writer.Add("waitLogit", diffusion.WaitLogit, 3);
        writer.Add("fullLogit", diffusion.FullLogit, 3);
        writer.Add("queue", diffusion.Queue, 0.1f);
        writer.Finish();
    }

    // A burst is a run of short gaps, or of the hidden state that favours them. What matters is whether it outruns the
    // servers, for how long, and whether the pause after it drains the queue.
    private static void WriteStream(
        MomentArrivals stream,
        double load,
        double servers,
        double buffer,
        ref FeatureWriter writer
    )
    {
        var gap = stream.Gap;
        double persistence = stream.Follow > 0 ? 1 / (1 - stream.Decay) : 1;
        double run = gap.LongShare > 0 ? 1 / gap.LongShare : 1;
        double burstGap = BurstGap(stream);
        writer.Group = "arrivals";
        writer.Add("lag1", stream.Lag1, 0.2);
        writer.Add("persistence", persistence - 1, 1);
        writer.Add("follow", stream.Follow, 1);
        writer.Add("dispersion", stream.Dispersion, 0.01);
        WriteShape(gap, ref writer);
        writer.Add("burstGap", burstGap, 0.01);
        writer.Add("burstStaffingMargin", (1 - load / burstGap) * Math.Sqrt(servers), 1);
        writer.Add("shortGapStaffingMargin", (1 - load / gap.ShortMean) * Math.Sqrt(servers), 1);
        writer.Add("runFill", run * (1 - gap.ShortMean / load) / (servers + buffer), 0.05);
        writer.Add("burstFill", run * persistence * (1 - burstGap / load) / (servers + buffer), 0.05);
        writer.Add("burstPerServer", run * persistence / servers, 0.1);
        writer.Add("pauseOverServers", gap.LongMean / (load * servers), 0.05);
        writer.Add("pauseOverCapacity", gap.LongMean / (load * (servers + buffer)), 0.05);
        writer.Add("dispersionOver1", Burstiness.At(stream, 1), 0.01);
        writer.Add("dispersionOver6", Burstiness.At(stream, 6), 0.01);
        writer.Add("dispersionOver40", Burstiness.At(stream, 40), 0.01);
        writer.Add("dispersionOverService", Burstiness.At(stream, load * servers), 0.01);
        writer.Add("dispersionOverBuffer", Burstiness.At(stream, buffer + 1), 0.01);
        writer.Add("dispersionOverCapacity", Burstiness.At(stream, servers + buffer), 0.01);
    }

    private static void WriteShape(ErlangMixture? distribution, ref FeatureWriter writer)
    {
        double cv = Math.Sqrt(distribution?.Scv ?? 0);
        writer.Add("scv", cv * cv, 0.02);
        writer.Add("skewnessFactor", cv > 0 ? distribution!.Skewness / (2 * cv) - 0.5 : 0.5, 0.1);
        writer.Add("inverseOrder", cv > 0 ? 1.0 / distribution!.Order : 0, 0.1);
        writer.Add("longShare", distribution?.LongShare ?? 0, 1e-3);
        writer.Add("shortBranch", distribution is null ? 0 : distribution.Mean / distribution.ShortMean - 1, 0.3);
        writer.Add("longBranch", distribution is null ? 0 : distribution.LongMean / distribution.Mean - 1, 0.3);
    }

    private static CongestionParameters WriteRow(
        QueueSystem system,
        in Place place,
        in Diffusion diffusion,
        Span<float> row,
        List<string>? names
    )
    {
        const int Main = Diffusion.Main;
        var through = place.Above + place.Own;
        var fromOwn = place.Own + place.Below;
        var all = place.Above + fromOwn;
        double load = system.Load;
        double servers = system.Servers;
        double join = place.Own.JoinedShare / place.Own.Share;
        var byPriority = diffusion.PriorityWait(fromOwn, place.Below);
        var longest = diffusion.LongestWait(fromOwn, all);
        var wait = byPriority * longest / Vector256.Sqrt(byPriority * byPriority + longest * longest);
        wait = place.Below.Share > 0 ? wait : Vector256.Min(byPriority, longest);
        var approximation = new CongestionParameters(
            Math.Log(wait[Main]),
            Soften(diffusion.WaitLogit[Main]),
            Soften(diffusion.FullLogit[Main])
        );

        var writer = new FeatureWriter(row, names);
        writer.Group = "row";
        writer.Add("isOverall", place.Distribution is null);
        writer.Add("classesAbove", place.Index, 1);
        writer.Add("classesBelow", place.Distribution is null ? 0 : system.Classes.Count - 1 - place.Index, 1);
        writer.Add("isLowest", place.Below.Share == 0);
        writer.Add("balking", 1 - join, 0.3);
        writer.Add("loss", approximation.Loss(join, system.Buffer), 1e-3);
        writer.Add("meanWaitOverService", approximation.WaitProbability(join) * wait[Main] / place.Own.Mean, 0.01);
        writer.Add("delayOverService", wait[Main] / place.Own.Mean, 0.01);
        writer.Group = "ownShape";
        WriteShape(place.Distribution, ref writer);
        WritePool("own", place.Own, load, ref writer);
        WritePool("above", place.Above, load, ref writer);
        WritePool("below", place.Below, load, ref writer);
        writer.Group = "ownAndAbove";
        writer.Add("scv", through.Scv, 0.1);
        writer.Group = "lowest";
        writer.Add("joinedShare", place.Last.JoinedShare, 0.005);
        writer.Add("joinedWork", place.Last.JoinedWork, 0.002);
        writer.Add("scv", place.Last.Scv, 0.1);
        for (int withOwn = 0; withOwn < 2; withOwn++)
        {
            double work = withOwn == 0 ? place.Above.JoinedWork : through.JoinedWork;
            writer.Group = withOwn == 0 ? "above" : "ownAndAbove";
            writer.Add("slack", 1 - load * work, 0.1);
            writer.Add(
                "bufferDriftOverVariance",
                (1 - load * work) * (system.Buffer ?? 5000) / diffusion.Variance[Main],
                1
            );
            writer.Add("shareOfJoinedWork", work / Math.Max(all.JoinedWork, 1e-9), 1);
        }

        writer.Group = "priority";
        writer.Add("slackFromOwn", diffusion.Slack(fromOwn)[Main], 1e-3);
        writer.Add("slackBelow", diffusion.Slack(place.Below)[Main], 1e-3);
        writer.Add("wait", byPriority[Main] * servers, 0.1);
        writer.Add("markovWait", byPriority[1] * servers, 0.1);
        writer.Add("longestWait", longest[Main] * servers, 0.1);
        writer.Add("markovLongestWait", longest[1] * servers, 0.1);
        writer.Add(
            "bufferTimeOverDelay",
            system.Buffer is { } buffer
                ? (buffer + 0.5) / (servers * Math.Max(fromOwn.JoinedShare, 1e-9) * wait[Main])
                : 1e3,
            1
        );
        writer.Add("delay", wait, 1e-3f);
        WriteHigherClasses(system, place, diffusion, ref writer);
        writer.Finish();
        return approximation;
    }

    // The classes from the top down to this one see a thinned stream, over shorter excursions than the whole queue's.
    // With a full buffer each departure admits one arrival, so there the classes compete by count and not by work.
    private static void WriteHigherClasses(
        QueueSystem system,
        in Place place,
        in Diffusion diffusion,
        ref FeatureWriter writer
    )
    {
        var stream = (MomentArrivals)system.Arrivals;
        var through = place.Above + place.Own;
        var fromOwn = place.Own + place.Below;
        double slack = diffusion.Slack(place.Below)[Diffusion.Main];
        double work = through.JoinedWork;
        double dispersion = 1;
        double variance = 1;
        for (int round = 0; round < 2; round++)
        {
            dispersion = Burstiness.At(stream, Math.Min(diffusion.Horizon, 1 + 2 * variance / (slack * slack)));
            variance = Math.Max(0.01, (through.Second + place.Below.Work + work * work * (dispersion - 1)) / 2);
        }

        double joined = Math.Max(place.Above.JoinedShare + fromOwn.JoinedShare, 1e-9);
        double root = Math.Sqrt(system.Servers);
        writer.Group = "ownAndAbove";
        writer.Add("dispersion", dispersion, 0.01);
        writer.Add("variance", variance, 0.01);
        writer.Add("cobhamWait", variance / (slack * diffusion.Slack(fromOwn)[Diffusion.Main]), 0.1);
        writer.Add("competition", joined * joined / Math.Max(fromOwn.JoinedShare * place.Below.JoinedShare, 1e-4), 0.1);
        writer.Add("shortGapStaffingMargin", (1 - system.Load * work / stream.Gap.ShortMean) * root, 1);
        writer.Add("burstSlack", 1 - system.Load * work / BurstGap(stream), 0.2);
        writer.Group = "above";
        writer.Add("shortGapSlack", 1 - system.Load * place.Above.JoinedWork / stream.Gap.ShortMean, 0.2);
        writer.Add("burstSlack", 1 - system.Load * place.Above.JoinedWork / BurstGap(stream), 0.2);
    }

    /// <summary>The mean gap while the hidden state favours the short branch.</summary>
    private static double BurstGap(MomentArrivals stream) => double.Lerp(1, stream.Gap.ShortMean, stream.Follow);

    private static void WritePool(string group, in ServicePool pool, double load, ref FeatureWriter writer)
    {
        writer.Group = group;
        writer.Add("share", pool.Share, 0.01);
        writer.Add("joinedShare", pool.JoinedShare, 0.2);
        writer.Add("load", pool.Work * load, 0.005);
        writer.Add("joinedLoad", pool.JoinedWork * load, 0.5);
        writer.Add("mean", pool.Mean, 0.05);
        writer.Add("scv", pool.Scv, 0.1);
        writer.Add("tailWeight", pool.TailWeight, 0.1);
        writer.Add("lateWorkOver16", LateWork(pool, 1), 0.05);
        writer.Add("lateWorkOver1", LateWork(pool, 3), 0.05);
        writer.Add("lateWorkOverQuarter", LateWork(pool, 4), 0.05);
        writer.Add("lateWorkOver64th", LateWork(pool, 6), 0.05);
    }

    /// <summary>The work that a discount at one of <see cref="ServicePool.Points"/> takes off, over the rest.</summary>
    private static double LateWork(in ServicePool pool, int point) =>
        pool.Share > 0 ? pool.Work / pool.Discounted[point] - 1 : 0;

    // Far out, the approximation's odds are too extreme to correct, and too small for any label to show.
    private static double Soften(double logit) => logit / Math.Sqrt(Math.Sqrt(1 + Math.Pow(logit / 12, 4)));

    /// <summary>A row's class among the others; with no distribution, all classes as one.</summary>
    private readonly record struct Place(
        int Index,
        ErlangMixture? Distribution,
        ServicePool Above,
        ServicePool Own,
        ServicePool Below,
        ServicePool Last
    );
}
