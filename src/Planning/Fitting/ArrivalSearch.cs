namespace Surrogate.Planning;

/// <summary>
/// Looks for arrivals whose simulated mean response matches a replay's at several server counts, by a trust-region
/// method. Every run has the same seed, so that neighbouring candidates differ by their parameters more than by luck.
/// </summary>
/// <param name="counts">Server counts that are all stable.</param>
/// <param name="wanted">The replay's mean response at each.</param>
/// <param name="pooled">All requests as one class.</param>
/// <param name="simulation">The seed, the threads and the mean length of a run.</param>
/// <param name="token">Stops the search.</param>
internal sealed class ArrivalSearch(
    int[] counts,
    double[] wanted,
    QueueClass pooled,
    SimulationOptions simulation,
    CancellationToken token
)
{
    private const int Families = 3;
    private const int Restarts = 2;
    private const int Rounds = 6;
    private const int Windows = 24;
    private const double GoodEnough = 0.02;
    private const double Acceptable = 0.1;

    // In the coordinates of ArrivalShape. The step is wide, so that a slope stands out from the simulation's noise.
    private const double Step = 0.3;
    private const double WidestReach = 1.5;
    private const double NarrowestReach = 0.08;

    // A simulated response is noisy in proportion to the wait's part in it, and to the nearness of saturation. Such
    // counts get longer runs.
    private readonly double[] noise =
    [
        .. counts.Zip(
            wanted,
            (servers, response) =>
                (1.01 - pooled.Service.Mean / response) / (1 - pooled.Rate!.Value * pooled.Service.Mean / servers)
        ),
    ];

    /// <summary>The simplest arrivals that no richer ones clearly beat.</summary>
    public Arrivals Run(RequestLog log, IProgress<double>? progress)
    {
        // A replay of purely random arrivals strays from the steady state too, and the more so the shorter it is.
        double enough = RatePattern.LooksRandom(log) ? Math.Max(Acceptable, 8 / Math.Sqrt(log.Count)) : GoodEnough;
        var best = Arrivals.Poisson;
        var least = Misfit(Errors(Arrivals.Poisson));
        double[] point = [Math.Log(Math.Clamp(SampleMoments.GapScv(log), 0.01, 1000))];
        for (int family = 0; family < Families && least > enough; family++)
        {
            var starts = (family == 0 ? [point] : ArrivalShape.Widen(point, RatePattern.Dispersion(log, Windows)))
                .Select(start => (Point: start, Errors: Errors(ArrivalShape.At(start))))
                .OrderBy(start => Misfit(start.Errors))
                .Take(family == Families - 1 ? Restarts : 1);
            double misfit = double.PositiveInfinity;
            foreach (var (start, errors) in starts.TakeWhile(_ => misfit > Acceptable / 2))
            {
                (point, misfit) = Refine(start, errors) is var found && found.Misfit < misfit ? found : (point, misfit);
            }

            (best, least) = misfit < 0.85 * least - 0.005 ? (ArrivalShape.At(point), misfit) : (best, least);
            progress?.Report(point.Length / 4.0);
        }

        return best;
    }

    // Near the worst error, but smooth enough to search.
    private static double Misfit(IEnumerable<double> errors) =>
        Math.Sqrt(Math.Sqrt(errors.Average(e => e * e * e * e)));

    // The move that is best if the errors are linear, with a small charge for its length that keeps it off flat
    // directions.
    private static double[] BestMove(double[] errors, double[][] slopes, double reach)
    {
        double Cost(double[] move) =>
            Misfit(errors.Select((error, i) => error + move.Select((x, d) => x * slopes[d][i]).Sum()))
            + 0.002 * move.Sum(x => x * x);

        var random = new ScalarRandom(1);
        double[] best = new double[slopes.Length];
        double least = Cost(best);
        for (double spread = reach; spread > reach / 200; spread *= 1 - 0.02 / slopes.Length)
        {
            double[] move = Array.ConvertAll(best, x => Math.Clamp(x + spread * random.Uniform(-1, 1), -reach, reach));
            (best, least) = Cost(move) is var cost && cost < least ? (move, cost) : (best, least);
        }

        return best;
    }

    private (double[] Point, double Misfit) Refine(double[] point, double[] errors)
    {
        double reach = WidestReach;
        for (int round = 0; round < Rounds && reach > NarrowestReach && Misfit(errors) > GoodEnough; round++)
        {
            double before = Misfit(errors);
            double[][] slopes = [.. point.Select((_, d) => Slope(point, errors, d, round % 2 == 0 ? Step : -Step))];
            for (int attempt = 0; attempt < 3 && Misfit(errors) == before; attempt++)
            {
                double[] next = [.. point.Zip(BestMove(errors, slopes, reach), (x, move) => x + move)];
                double[] found = Errors(ArrivalShape.At(next));
                (point, errors, reach) =
                    Misfit(found) < before
                        ? (next, found, Math.Min(WidestReach, 1.5 * reach))
                        : (point, errors, reach / 2);
            }

            reach /= Misfit(errors) > 0.95 * before ? 2 : 1;
        }

        return (point, Misfit(errors));
    }

    private double[] Slope(double[] point, double[] errors, int coordinate, double step)
    {
        double[] beside = [.. point];
        beside[coordinate] += step;
        return [.. Errors(ArrivalShape.At(beside)).Zip(errors, (there, here) => (there - here) / step)];
    }

    // The logarithm of the mean response over the replay's, at each count.
    private double[] Errors(Arrivals arrivals)
    {
        double[] errors = new double[counts.Length];
        for (int i = 0; i < errors.Length; i++)
        {
            double share = Math.Max(0.2, noise[i] / noise.Average());
            var run = simulation with { Customers = (long)(share * simulation.Customers!.Value) };
            var result = QueueSimulator.Simulate(new(counts[i], null, [pooled], arrivals), run, token);
            errors[i] = Math.Log(result.Overall.MeanResponse!.Value / wanted[i]);
        }

        return errors;
    }
}
