using static Surrogate.Planning.ReplayMatch;
using static Surrogate.Planning.SampleMoments;

namespace Surrogate.Planning;

/// <summary>
/// Looks for a pattern of rates that queues as a log does. Its steps are read from the log, or from a stretch that is
/// typical of it. A search then sets the gaps within them, which stand for the bursts that are too small for a step.
/// </summary>
/// <param name="match">The log, and the measure of a candidate.</param>
/// <param name="customers">The length of a run, unless one cycle is longer.</param>
internal sealed class PatternSearch(ReplayMatch match, int customers)
{
    private const int ShortestStretch = 400;
    private const int MostStretches = 32;
    private const int StretchesKept = 2;
    private const int Finalists = 3;
    private const int Refined = 2;
    private const int Rounds = 4;
    private const int Cycles = 16;

    // A longer cycle is slow to simulate, so a shortened one is tried too. The longest are not refined.
    private const int LongCycle = 250_000;
    private const int LongestRefined = 1_500_000;

    // What a step must take off the misfit to earn its place in the file.
    private const double CostOfStep = 1e-4;

    private static readonly int[] Sizes = [128, 32];

    // Gaps that are smoother than random, nearly random, and bursty, in the coordinates of ArrivalShape.
    private static readonly double[][] StartingGaps =
    [
        [-1],
        [0.5, 1],
        [2, 0],
    ];

    public PatternedArrivals Run()
    {
        var tried = Candidates()
            .Select(steps => (Steps: steps, Cost: Cost(steps, Misfit(match.Errors(steps, customers)))))
            .ToArray();

        // The best of each cycle's length too, since a long cycle may miss only the small bursts that the gaps can add.
        var ranked = tried.OrderBy(each => each.Cost).Select(each => each.Steps).ToArray();
        return ranked
            .Take(Finalists)
            .Union(ranked.DistinctBy(steps => Math.Round(Math.Log2(steps.CycleRequests))))
            .Select(steps => (Steps: steps, Start: BestStart(steps)))
            .OrderBy(each => Cost(each.Steps, Misfit(each.Start.Errors)))
            .Take(Refined)
            .Select(each => Refine(each.Steps, each.Start.Point, each.Start.Errors))
            .MinBy(found => Cost(found.Pattern, found.Misfit))
            .Pattern;
    }

    private static double Cost(PatternedArrivals pattern, double misfit) =>
        misfit + CostOfStep * pattern.Lengths.Length;

    // The first coordinate makes every step larger, and the second sharpens the difference between their rates.
    private static PatternedArrivals At(PatternedArrivals steps, double[] point)
    {
        double size = Math.Exp(Math.Clamp(point[0] / 2, -1, 1));
        double contrast = Math.Exp(Math.Clamp(point[1] / 6, -1, 1));
        double[] lengths =
        [
            .. steps.Lengths.Zip(
                steps.Requests,
                (length, requests) => requests * Math.Pow(length / requests, contrast)
            ),
        ];
        double unit = size * steps.CycleLength / lengths.Sum();
        return new(
            Array.ConvertAll(lengths, length => Round(length * unit, 3)),
            Array.ConvertAll(steps.Requests, requests => Round(requests * size, 3)),
            ArrivalShape.At(point.AsSpan(2))
        );
    }

    private static PatternedArrivals Shrink(PatternedArrivals steps, double factor) =>
        new(
            Array.ConvertAll(steps.Lengths, length => Round(length * factor, 3)),
            Array.ConvertAll(steps.Requests, requests => Round(requests * factor, 3)),
            steps.Within
        );

    private IEnumerable<PatternedArrivals> Candidates()
    {
        double longest = match.Pooled.Service.Quantile(0.99);
        foreach (var stretch in TypicalStretches().Prepend(match.Log))
        {
            foreach (double? weighed in (double?[])[null, longest])
            {
                var rates = new RateSteps(stretch, match.Counts, weighed);
                foreach (var steps in rates.ByBacklog(Sizes).Concat(rates.ByRate(Sizes)))
                {
                    yield return steps;
                    if (steps.CycleRequests > LongCycle)
                    {
                        // Where the rate changes far more slowly than the queue does, a faster cycle queues the same.
                        yield return Shrink(steps, LongCycle / 2 / steps.CycleRequests);
                    }
                }
            }
        }
    }

    // A log with more bursts than a pattern has steps may hold a short stretch that queues as all of it does.
    private IEnumerable<Workload> TypicalStretches()
    {
        int total = match.Log.Arrivals.Length;
        List<(Workload Stretch, double Misfit)> best = [];
        for (int length = Math.Min(total / 3, LongCycle / 4); length >= ShortestStretch; length /= 3)
        {
            int stretches = Math.Min(MostStretches, 2 * total / length);
            best.AddRange(
                Enumerable
                    .Range(0, stretches)
                    .Select(i => Stretch((int)((long)i * (total - length) / (stretches - 1)), length))
                    .OfType<Workload>()
                    .Select(stretch => (stretch, Misfit: Misfit(match.Errors(stretch))))
                    .OrderBy(each => each.Misfit)
                    .Take(1)
            );
        }

        // A shorter stretch has fewer bursts to share the steps, so it is worth a somewhat worse match.
        return best.OrderBy(each => each.Misfit + 0.02 * Math.Log(each.Stretch.Arrivals.Length))
            .Take(StretchesKept)
            .Select(each => each.Stretch);
    }

    // Brought to the whole log's rate and mean service; null where it holds no time or no work.
    private Workload? Stretch(int first, int length)
    {
        var log = match.Log;
        double[] arrivals = log.Arrivals[first..(first + length)];
        double[] services = log.Services[first..(first + length)];
        double slower = length / match.Pooled.Rate!.Value / (arrivals[^1] - arrivals[0]);
        double longer = log.MeanService / services.Average();
        return double.IsFinite(slower + longer)
            ? new(
                Array.ConvertAll(arrivals, time => (time - arrivals[0]) * slower),
                Array.ConvertAll(services, service => service * longer),
                log.MeanService
            )
            : null;
    }

    // One cycle differs from the next by luck, which a search on too few would fit.
    private double[] Errors(PatternedArrivals steps, double[] point) =>
        match.Errors(At(steps, point), (int)Math.Max(customers, Math.Min(Cycles * steps.CycleRequests, LongCycle)));

    private (double[] Point, double[] Errors) BestStart(PatternedArrivals steps) =>
        StartingGaps
            .Select(gaps => (double[])[0, 0, .. gaps])
            .Select(point => (point, Errors: Errors(steps, point)))
            .MinBy(each => Misfit(each.Errors));

    private (PatternedArrivals Pattern, double Misfit) Refine(PatternedArrivals steps, double[] start, double[] errors)
    {
        int rounds = steps.CycleRequests > LongestRefined ? 0 : Rounds;
        var (found, misfit) = new TrustRegion(point => Errors(steps, point)).Refine(start, errors, rounds);
        return (At(steps, found), misfit);
    }
}
