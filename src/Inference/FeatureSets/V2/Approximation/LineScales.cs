using System.Runtime.Intrinsics;
using static Surrogate.Inference.FeatureSets.V2.QueueLength;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>Shares of the busy servers' capacity that are left over.</summary>
/// <param name="Empty">By all lines.</param>
/// <param name="Own">By one line and those above it.</param>
/// <param name="Above">By those above it alone.</param>
/// <param name="Drift">By it and those above it, if nobody left its queue; below 0 in overload.</param>
internal readonly record struct Slacks(double Empty, double Own, double Above, double Drift);

/// <summary>
/// Cobham's formula for one line, over the time that its queue lasts. Over a short time the lines compete for the
/// servers' completions, so each counts by its share of the requests. Over a long one it counts by its share of the
/// work. In between it counts by its share of the work that is done within that time. Each lane takes another time.
/// </summary>
/// <remarks>The factors on the time scales are rounded from a fit to training labels.</remarks>
internal readonly struct LineScales
{
    /// <summary>The lane of the line's own time.</summary>
    public const int Centre = 3;

    private const int Longest = 7;
    private const int Rounds = 3;
    private const double Window = 1.25;

    /// <param name="queue">The system.</param>
    /// <param name="rank">The line.</param>
    /// <param name="length">The whole queue.</param>
    /// <param name="services">Those of the requests that are served.</param>
    /// <param name="slacks">What the line and those above it leave, by work.</param>
    public LineScales(ScaledQueue queue, int rank, in QueueLength length, GammaMixture services, in Slacks slacks)
    {
        bool isLowest = rank == queue.Lines.Length - 1;

        // Once the buffer is full, each departure admits one arrival, however long the service took.
        Room = isLowest
            ? queue.Buffer + 1
            : 1 + 0.7 * Math.Max(0, queue.Buffer - length.Queue[Main]) + 0.3 * length.Variability.Variance;
        Variability = isLowest ? length.Variability : Settle(queue, rank, services, slacks, length.Variability, Room);
        double window = (isLowest ? Variability.ServiceWindow : Window) * Variability.Horizon / queue.Servers;
        var windows = (Vector256.Create(1 / 64f, 1 / 16f, 1 / 4f, 1, 4, 16, 64, 1) * (float)window).WithElement(
            Longest,
            (float)Variability.LongestWindow(queue, Room)
        );
        var rates = Vector256<float>.One / windows;
        int start = rank > 0 ? queue.Lines[rank - 1].End : 0;
        int end = queue.Lines[rank].End;
        var above = services.Work(0, start, rates);
        var own = services.Work(start, end, rates);
        var below = services.Work(end, services.Count, rates);
        var early = above.Early + own.Early + below.Early;
        var late = above.Late + own.Late + below.Late;
        ShareAbove = above.Early / early;
        ShareBelow = below.Early / early;
        Residual = windows * late / early;
        LateShare = late[Centre] / (late[Centre] + early[Centre]);
        LateShareBelow = below.Late[Centre] / (late[Centre] + 1e-20f);
        float busy = 1 - (float)slacks.Empty;
        var left = Vector256.Create((float)slacks.Empty) + ShareBelow * busy;
        var leftAbove = left + own.Early / early * busy;

        // As in a queue of batches: a request waits for the earlier ones of its burst, and for all that are above it.
        float burst = Excess(
            queue,
            Variability.Depth
                * (
                    !isLowest ? 2.2
                    : queue.Arrivals.IsCorrelated ? 2.7
                    : 1
                )
        );
        float later = Excess(queue, 3.3 * Variability.Depth / leftAbove[Centre]);
        var ahead = (above.Early + own.Early) / early * burst + left * ShareAbove * (0.75f * later);

        // Those who wait only for their own burst never see the rest of a service.
        float load = queue.BusyShare;
        var variances = burst > 0 ? (Residual * load + ahead) * ((1 + burst) / (load + burst)) : Residual + ahead;
        Ahead = ahead[Centre];
        Delays = Vector256.Max(Vector256.Create(0.01f), variances) / (left * leftAbove);
        Delay = double.Lerp(Delays[Centre], Delays[Longest], queue.Blocking);
        Variance = Delay * slacks.Own * slacks.Above;
    }

    public Variability Variability { get; }

    /// <summary>The arrivals that the buffer can take on top of its usual queue.</summary>
    public double Room { get; }

    public Vector256<float> ShareAbove { get; }

    public Vector256<float> ShareBelow { get; }

    /// <summary>The mean time that a service has left, as far as it is felt.</summary>
    public Vector256<float> Residual { get; }

    /// <summary>The share of all work that outlasts the line's own time.</summary>
    public double LateShare { get; }

    /// <summary>The lower lines' part of that.</summary>
    public double LateShareBelow { get; }

    /// <summary>The completions that a request waits for because of its own burst.</summary>
    public double Ahead { get; }

    /// <summary>A delayed request's wait in each lane, times the servers.</summary>
    public Vector256<float> Delays { get; }

    /// <summary>The best guess of it.</summary>
    public double Delay { get; }

    /// <summary>The variance that would give that guess with shares of the work.</summary>
    public double Variance { get; }

    // How many more than in a Poisson stream join just before an arrival.
    private static float Excess(ScaledQueue queue, double arrivals) =>
        (float)(queue.All.JoinedWork * (queue.Arrivals.At(arrivals) - 1) / 2);

    private static Variability Settle(
        ScaledQueue queue,
        int rank,
        GammaMixture services,
        in Slacks slacks,
        Variability found,
        double room
    )
    {
        ref readonly var line = ref queue.Lines[rank];
        double deadlines = line.Above.Deadlines + line.Own.Deadlines;
        double leaving = line.Above.Leaving + line.Own.Leaving;
        double drift = slacks.Drift;
        for (int round = 0; round < Rounds; round++)
        {
            var (horizon, depth) = Variability.Reach(queue, deadlines, leaving, drift, found.Variance, room);
            var (below, dispersion) = services.EarlyShareFrom(line.End, Window * horizon / queue.Servers);
            drift = slacks.Drift * double.Lerp(below, 1, slacks.Empty) / slacks.Own;
            found = new(1 + 2 * (1 - below) * Excess(queue, 0.4 * depth), dispersion, horizon, depth);
        }

        return found;
    }
}
