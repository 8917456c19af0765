using System.Runtime.Intrinsics;
using static Surrogate.Inference.FeatureSets.V2.QueueLength;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// Describes a system with no units, for training and inference alike, in a row for each class. A row holds the system,
/// the class's line, the lines above and below it pooled, and the class's patience.
/// </summary>
/// <remarks>Stored models depend on every value here. A change needs a new <see cref="FeatureSet"/>.</remarks>
internal static class FeatureRows
{
    public const int Count = OfSystem + OfLine + OfClass;

    private const int OfSystem = 96;
    private const int OfLine = 104;
    private const int OfClass = 16;

    // A starved line's wait is all but endless, and would swamp the scale of its feature.
    private const double LongestShown = 1e7;

    /// <remarks>A list of <c>names</c> gets those of the first row.</remarks>
    public static void Write(QueueApproximation approximation, Span<float> rows, List<string>? names = null)
    {
        WriteSystem(approximation, new(rows[..OfSystem], names));
        for (int k = 0; k < approximation.Classes.Length; k++)
        {
            var row = rows.Slice(k * Count, Count);
            rows[..OfSystem].CopyTo(row);
            WriteLine(
                approximation,
                approximation.Queue.Ranks[k],
                new(row.Slice(OfSystem, OfLine), k == 0 ? names : null)
            );
            WriteClass(approximation, k, new(row[(OfSystem + OfLine)..], k == 0 ? names : null));
        }
    }

    private static void WriteSystem(QueueApproximation approximation, FeatureWriter writer)
    {
        var queue = approximation.Queue;
        ref readonly var length = ref approximation.Length;
        ref readonly var all = ref queue.All;
        double servers = queue.Servers;
        double joined = queue.Load * all.JoinedWork;
        double root = Math.Sqrt(servers);
        double buffer = queue.System.Buffer ?? 50_000;
        writer.Group = "system";
        writer.Add("lines", queue.Lines.Length, 1);
        writer.Add("servers", servers, 0.1);
        writer.Add("inverseServers", 1 / servers, 1);
        writer.Add("isUnlimited", queue.System.Buffer is null);
        writer.Add("hasNoBuffer", queue.System.Buffer == 0);
        writer.Add("buffer", buffer, 0.5);
        writer.Add("inverseBuffer", 1 / (buffer + 1), 1);
        writer.Add("bufferPerServer", buffer / servers, 0.2);
        writer.Add("load", queue.Load, 0.01);
        writer.Add("slack", 1 - queue.Load, 1);
        writer.Add("joinedSlack", 1 - joined, 0.03);
        writer.Add("balkedWork", 1 - all.JoinedWork, 0.1);
        writer.Add("joinedShareLessWork", all.JoinedShare - all.JoinedWork, 0.1);
        writer.Add("staffingMargin", (1 - queue.Load) * root, 1);
        writer.Add("peakedStaffingMargin", (1 - queue.Load) * root / Math.Sqrt(length.Peakedness), 0.5);
        writer.Add("spareServers", (1 - joined) * servers, 0.5);
        writer.Add("bufferDriftOverVariance", (1 - joined) * buffer / length.Variance[Main], 1);
        writer.Add("peakedness", length.Peakedness, 0.01);
        writer.Add("horizon", length.Variability.Horizon, 1);
        writer.Add("depth", length.Variability.Depth, 0.1);
        writer.Add("hasPatience", queue.HasPatience);
        writer.Add("impatientWork", all.ImpatientWork, 0.3);
        writer.Add("patienceRate", Math.Sqrt(all.Deadlines), 1e-3);
        writer.Add("busyLogit", approximation.Classes[0].BusyLogit, 3);
        writer.Add("finalSlack", approximation.Lines[^1].Slack, 1e-3);
        WriteArrivals(queue, buffer, ref writer);
        writer.Add("dispersionOverWindows", length.DispersionOverWindows, 0.01f);
        writer.Group = "service";
        writer.Add("scv", all.Scv, 0.1);
        writer.Add("tailWeight", all.TailWeight, 0.1);
        writer.Add("firstCompletion", length.FirstCompletion, 0.1);
        writer.Add("dispersionOverBuffer", queue.Services.Dispersion(Math.Max(1, buffer) / servers), 0.1);
        writer.Add("lateWork", all.LateOverEarly, 0.01f);
        writer.Group = "length";
        writer.Add("variance", length.Variance, 0.01f);
        writer.Add("waitLogit", Vector256.Clamp(length.WaitLogit, Vector256.Create(-60f), Vector256.Create(60f)), 3);
        writer.Add("fullLogit", Vector256.Max(length.FullLogit, Vector256.Create(-60f)), 3);
        writer.Add("queue", length.Queue, 0.1f);
        writer.Finish();
    }

    // A burst is a run of short gaps, or of the hidden state that favours them. What matters is whether it outruns the
    // servers, for how long, and whether the pause after it drains the queue.
    private static void WriteArrivals(ScaledQueue queue, double buffer, ref FeatureWriter writer)
    {
        var stream = queue.Arrivals;
        var gap = stream.Moments.Gap;
        double load = queue.Load;
        double servers = queue.Servers;
        double persistence = stream.Moments.Follow > 0 ? 1 / (1 - stream.Moments.Decay) : 1;
        double run = gap.LongShare > 0 ? 1 / gap.LongShare : 1;
        writer.Group = "arrivals";
        writer.Add("isShaped", stream.IsShaped);
        writer.Add("persistence", persistence - 1, 1);
        writer.Add("follow", stream.Moments.Follow, 1);
        writer.Add("dispersion", stream.Moments.Dispersion, 0.01);
        writer.Add("scv", gap.Scv, 0.02);
        writer.Add("skewnessFactor", gap.Scv > 0 ? stream.Skewness / (2 * Math.Sqrt(gap.Scv)) - 0.5 : 0.5, 0.1);
        writer.Add("inverseOrder", gap.Scv > 0 ? 1.0 / gap.Order : 0, 0.1);
        writer.Add("longShare", gap.LongShare, 1e-3);
        writer.Add("shortBranch", 1 / gap.ShortMean - 1, 0.3);
        writer.Add("burstStaffingMargin", (1 - load / stream.BurstGap) * Math.Sqrt(servers), 1);
        writer.Add("shortGapStaffingMargin", (1 - load / gap.ShortMean) * Math.Sqrt(servers), 1);
        writer.Add("runFill", run * (1 - gap.ShortMean / load) / (servers + buffer), 0.05);
        writer.Add("burstFill", run * persistence * (1 - stream.BurstGap / load) / (servers + buffer), 0.05);
        writer.Add("burstPerServer", run * persistence / servers, 0.1);
        writer.Add("pauseOverServers", gap.LongMean / (load * servers), 0.05);
        writer.Add("dispersionOverFifth", stream.At(0.2), 0.01);
        writer.Add("dispersionOver2", stream.At(2), 0.01);
        writer.Add("dispersionOverBuffer", stream.At(buffer + 1), 0.01);
        writer.Add("dispersionOverCapacity", stream.At(servers + buffer), 0.01);
    }

    private static void WriteLine(QueueApproximation approximation, int rank, FeatureWriter writer)
    {
        var queue = approximation.Queue;
        ref readonly var line = ref queue.Lines[rank];
        ref readonly var found = ref approximation.Lines[rank];
        ref readonly var lowest = ref queue.Lines[^1].Own;
        double servers = queue.Servers;
        writer.Group = "line";
        writer.Add(
            "dispersionOverOwnService",
            queue.Services.Dispersion((line.Above.Work + line.Own.Work) / (line.Above.Share + line.Own.Share)),
            0.1
        );
        writer.Add("isLowest", rank == queue.Lines.Length - 1);
        WritePool("own", line.Own, queue.Load, ref writer);
        WritePool("above", line.Above, queue.Load, ref writer);
        WritePool("below", line.Below, queue.Load, ref writer);
        writer.Group = "lowest";
        writer.Add("joinedShare", lowest.JoinedShare, 0.005);
        writer.Add("joinedWork", lowest.JoinedWork, 0.002);
        writer.Add("offeredWait", Math.Min(LongestShown, approximation.Lines[^1].Offered * servers), 0.1);
        double variance = found.Scales.Variance;
        for (int withOwn = 0; withOwn < 2; withOwn++)
        {
            double load = queue.Load * (line.Above.JoinedWork + withOwn * line.Own.JoinedWork);
            writer.Group = withOwn == 0 ? "above" : "ownAndAbove";
            writer.Add("slack", 1 - load, 0.1);
            writer.Add("bufferDriftOverVariance", (1 - load) * (queue.System.Buffer ?? 50_000) / variance, 1);
            writer.Add("servedSlack", withOwn == 0 ? found.SlackAbove : found.Slack, 1e-3);
            writer.Add("spareServers", (withOwn == 0 ? found.SlackAbove : found.Slack) * servers, 0.5);
            writer.Add("shortGapSlack", 1 - load / queue.Arrivals.Moments.Gap.ShortMean, 0.2);
            writer.Add("burstSlack", 1 - load / queue.Arrivals.BurstGap, 0.2);
        }

        // With a full buffer each departure admits one arrival, so there the lines compete by count and not by work.
        double fromOwn = line.Own.JoinedShare + line.Below.JoinedShare;
        double joined = queue.All.JoinedShare;
        writer.Group = "line";
        writer.Add("competition", joined * joined / Math.Max(fromOwn * line.Below.JoinedShare, 1e-5), 0.1);
        writer.Add("arrivalDispersion", found.Scales.Variability.OfArrivals, 0.05);
        writer.Add("serviceDispersion", found.Scales.Variability.OfService, 0.1);
        writer.Add("horizon", found.Scales.Variability.Horizon, 1);
        writer.Add("dispersionOverHorizon", queue.Arrivals.At(found.Scales.Variability.Horizon), 0.01);
        writer.Add("dispersionOverWait", queue.Arrivals.At(found.Offered * queue.Load * servers), 0.01);
        writer.Add("cobhamWait", Math.Min(LongestShown, found.Cobham[Main] * servers), 0.1);
        writer.Add("longestWait", found.Longest[Main] * servers, 0.1);
        writer.Add("offeredWait", Math.Min(LongestShown, found.Offered), 1e-3);
        writer.Add("offeredCompletions", Math.Min(LongestShown, found.Offered * servers), 0.1);
        writer.Add("mode", found.Mode / found.Offered, 0.5);
        writer.Add(
            "bufferTimeOverWait",
            queue.System.Buffer is { } buffer
                ? Math.Min(1e3, (buffer + 0.5) / (servers * Math.Max(fromOwn, 1e-9) * found.Offered))
                : 1e3,
            1
        );
        writer.Add("waitWithBuffer", Vector256.Min(found.Cobham, found.Longest) * (float)servers, 0.1f);
        WriteScales(approximation, found.Scales, ref writer);
        writer.Finish();
    }

    private static void WriteScales(QueueApproximation approximation, in LineScales scales, ref FeatureWriter writer)
    {
        var queue = approximation.Queue;
        var odd = Vector256.Create(1, 3, 5, 7, 1, 3, 5, 7);
        double depth = scales.Variability.Depth;
        writer.Group = "scales";
        writer.Add("blockedServers", scales.LateShare * queue.Load * queue.Servers, 0.1);
        writer.Add("lateShareBelow", scales.LateShareBelow, 0.3);
        writer.Add("delay", scales.Delays / (float)scales.Delay - Vector256<float>.One, 0.2f);
        writer.Add(
            "sharesAboveAndBelow",
            Vector256.Shuffle(scales.ShareAbove, odd).WithUpper(Vector256.Shuffle(scales.ShareBelow, odd).GetLower()),
            0.02f
        );
        writer.Add("residual", scales.Residual, 0.05f);
        writer.Add("ahead", scales.Ahead / scales.Residual[LineScales.Centre], 0.2);
        writer.Add("room", Math.Min(scales.Room, 50_000), 0.5);
        writer.Add("variance", scales.Variance, 0.05);
        writer.Add("dispersionOverFourDepths", queue.Arrivals.At(4 * depth), 0.01);
        writer.Add("dispersionOverQuarterDepth", queue.Arrivals.At(depth / 4), 0.01);
        writer.Add("queuedService", approximation.Length.Mix.Service, 0.02);
        writer.Add("lowestShare", approximation.Length.Mix.LowestShare, 0.05);
        writer.Add("depthOverRoom", depth / scales.Room, 0.05);
    }

    private static void WritePool(string group, in ClassPool pool, double load, ref FeatureWriter writer)
    {
        var late = pool.LateOverEarly;
        writer.Group = group;
        writer.Add("share", pool.Share, 0.002);
        writer.Add("joinedShare", pool.JoinedShare, 0.2);
        writer.Add("load", pool.Work * load, 0.005);
        writer.Add("joinedLoad", pool.JoinedWork * load, 0.5);
        writer.Add("mean", pool.Mean, 0.02);
        writer.Add("scv", pool.Scv, 0.1);
        writer.Add("tailWeight", pool.TailWeight, 0.1);
        writer.Add("lateWorkOver16", late[5], 0.05);
        writer.Add("lateWorkOver1", late[3], 0.05);
        writer.Add("lateWorkOver16th", late[1], 0.05);
        writer.Add("patienceRate", pool.Work > 0 ? Math.Sqrt(pool.Deadlines / pool.Work) : 0, 1e-3);
    }

    private static void WriteClass(QueueApproximation approximation, int k, FeatureWriter writer)
    {
        var queue = approximation.Queue;
        ref readonly var own = ref approximation.Classes[k];
        ref readonly var line = ref queue.Lines[queue.Ranks[k]].Own;
        double offered = Math.Min(LongestShown, approximation.Lines[queue.Ranks[k]].Offered);
        var patience = queue.PatienceParts[k] is null ? null : queue.System.Classes[k].Patience;
        writer.Group = "class";
        writer.Add("balking", 1 - queue.Join(k), 0.3);
        writer.Add("isImpatient", patience is not null);
        writer.Add("impatientShareOfLine", line.ImpatientWork / Math.Max(line.JoinedWork, 1e-12), 0.5);
        writer.Add("waitOverPatience", offered * queue.Unit / patience?.Mean ?? 0, 0.02);
        writer.Add("serviceOverPatience", queue.Unit / patience?.Mean ?? 0, 0.02);
        writer.Add("patienceScv", patience?.Scv ?? 0, 0.2);
        writer.Add("leftByQuarterWait", 1 - queue.Staying(k, offered / 4), 0.02);
        writer.Add("leftByWait", 1 - queue.Staying(k, offered), 0.05);
        writer.Add("leftByFourWaits", 1 - queue.Staying(k, 4 * offered), 0.1);
        writer.Add("abandonLogit", patience is null ? 0 : own.AbandonLogit, 2);
        writer.Add("offeredOverDelay", offered / Math.Exp(own.LogDelay) - 1, 0.3);
        writer.Add("leaverWait", patience is null ? 0 : own.LogLeaverWait - own.LogDelay, 1);
        writer.Add("lowRise", own.Rises[1], 0.01);
        writer.Add("middleRise", own.Rises[4], 0.01);
        writer.Add("highRise", own.Rises[7], 0.01);
        writer.Add("farRise", own.Rises[10], 0.01);
        writer.Finish();
    }
}
