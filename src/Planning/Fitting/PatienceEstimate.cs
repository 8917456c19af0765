using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Planning;

/// <summary>
/// How long requests are willing to wait, from a log's waits. A request that was served shows only that its patience
/// was longer than its wait, so the mean wait of those who left would be far too short; Kaplan and Meier's estimate
/// uses both kinds.
/// </summary>
/// <param name="Patience">In seconds.</param>
/// <param name="Left">How many requests with a measured wait left.</param>
/// <param name="KnownUntil">
/// The wait up to which the log shows the shape. Beyond it, requests go on leaving at a constant rate.
/// </param>
internal sealed record PatienceEstimate(Distribution Patience, int Left, double KnownUntil)
{
    /// <summary>Fewer requests that left, or that are still waiting, show no shape.</summary>
    public const int FewestForShape = 20;

    /// <summary>One for each class, or null where no request with a measured wait left.</summary>
    /// <remarks>A class of which too few left takes the whole log's.</remarks>
    public static PatienceEstimate[]? ForClasses(RequestLog log) =>
        !log.Abandoned.IsEmpty && !log.MeasuredWaits.IsEmpty && From(Waits(log, null)) is { } whole
            ?
            [
                .. log.Classes.Select(
                    (_, k) =>
                        log.Classes.Count > 1 && From(Waits(log, k)) is { Left: >= FewestForShape } own ? own : whole
                ),
            ]
            : null;

    /// <summary>The same queue, in which each class of the log has its patience.</summary>
    public static ReplayOptions Apply(PatienceEstimate[] estimates, RequestLog log, ReplayOptions queue) =>
        queue with
        {
            Behaviours =
            [
                .. log.Classes.Select(
                    (own, k) => new ClassBehaviour(own.Name, queue.BehaviourOf(own).Join, estimates[k].Patience)
                ),
            ],
        };

    /// <summary>From each wait, and whether it ended in leaving; null where none did, or nobody waited.</summary>
    public static PatienceEstimate? From(IEnumerable<(double Wait, bool Left)> observed)
    {
        // Who was served at once was never at risk. Who left within the clock's first tick waited about half of it.
        var waits = observed.Where(each => each.Left || each.Wait > 0).ToArray();
        double tick = waits.Select(each => each.Wait).Where(wait => wait > 0).DefaultIfEmpty().Min();
        waits = [.. waits.Select(each => (Math.Max(each.Wait, tick / 2), each.Left)).Order()];
        double[] leavings = [.. waits.Where(each => each.Left).Select(each => each.Wait)];
        if (leavings.Length == 0 || tick == 0)
        {
            return null;
        }

        if (leavings.Length < FewestForShape)
        {
            return new(
                Distribution.Exponential(Round(waits.Sum(each => each.Wait) / leavings.Length)),
                leavings.Length,
                0
            );
        }

        var curve = KaplanMeier(waits);

        // The rate of leaving among the longer waits, per second of waiting.
        double middle = leavings.LastOrDefault(wait => wait < leavings[leavings.Length / 2]);
        double lateRate = leavings.Count(wait => wait > middle) / waits.Sum(each => Math.Max(0, each.Wait - middle));
        var table = new Dictionary<double, double>();
        double before = 0;
        foreach (double percent in ClassBehaviour.PatiencePercents)
        {
            table[percent] = before = Round(Math.Max(Quantile(curve, lateRate, percent / 100), 1.002 * before));
        }

        return new(Distribution.FromTable(table), leavings.Length, curve[^1].Time);
    }

    private static IEnumerable<(double Wait, bool Left)> Waits(RequestLog log, int? k) =>
        Enumerable
            .Range(0, log.Count)
            .Where(request =>
                (k is null || log.ClassOf[request] == k) && !double.IsNaN(log.MeasuredWaits.Span[request])
            )
            .Select(request => (log.MeasuredWaits.Span[request], log.IsAbandoned(request)));

    // The share whose patience ends by each distinct wait, for as long as enough are still waiting.
    private static List<(double Time, double Share)> KaplanMeier((double Wait, bool Left)[] rising)
    {
        List<(double Time, double Share)> curve = [(0, 0)];
        double staying = 1;
        int fewest = Math.Min(FewestForShape, rising.Length / 4);
        for (int first = 0, next = 0; rising.Length - first >= fewest; first = next)
        {
            int left = 0;
            for (; next < rising.Length && rising[next].Wait == rising[first].Wait; next++)
            {
                left += rising[next].Left ? 1 : 0;
            }

            staying *= 1 - (double)left / (rising.Length - first);
            curve.Add((rising[first].Wait, 1 - staying));
        }

        return curve;
    }

    private static double Quantile(List<(double Time, double Share)> curve, double lateRate, double share)
    {
        int above = curve.FindIndex(point => point.Share >= share);
        if (above < 0)
        {
            return curve[^1].Time + Math.Log((1 - curve[^1].Share) / (1 - share)) / lateRate;
        }

        var low = curve[above - 1];
        var high = curve[above];
        return low.Time + (high.Time - low.Time) * (share - low.Share) / (high.Share - low.Share);
    }
}
