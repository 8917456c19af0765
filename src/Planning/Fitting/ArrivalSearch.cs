using static Surrogate.Planning.ReplayMatch;

namespace Surrogate.Planning;

/// <summary>Looks for the simplest arrivals that queue as a log does, and that no richer ones clearly beat.</summary>
internal sealed class ArrivalSearch(RequestLog log, ReplayMatch match, IProgress<double>? progress)
{
    private const int Families = 3;
    private const int Restarts = 2;
    private const int Rounds = 6;
    private const int Windows = 24;
    private const double Acceptable = 0.1;

    // Moments are kept at this misfit: they make a shorter file, and more methods take them.
    private const double NoPatternNeeded = 0.03;

    private readonly int customers = Math.Clamp(20 * Math.Min(log.Count, 1_000_000), 30_000, 200_000);

    public Arrivals Run()
    {
        // A replay of purely random arrivals strays from the steady state too, and the more so the shorter it is.
        double enough = RatePattern.LooksRandom(log)
            ? Math.Max(Acceptable, 8 / Math.Sqrt(log.Count))
            : TrustRegion.GoodEnough;
        var moments = FindMoments(enough);
        double misfit = Recheck(moments);
        if (misfit <= Math.Max(enough, NoPatternNeeded))
        {
            return moments;
        }

        var pattern = new PatternSearch(match, customers / 3).Run();
        return Recheck(pattern) < 0.8 * misfit - 0.005
            ? new PatternedArrivals(pattern.Lengths, pattern.Requests, pattern.Within) { Moments = moments }
            : moments;
    }

    // A longer run with other draws, so that the search's luck does not decide.
    private double Recheck(Arrivals arrivals) => Misfit(match.Errors(arrivals, 4 * customers));

    private MomentArrivals FindMoments(double enough)
    {
        double[] ErrorsAt(double[] point) => match.Errors(ArrivalShape.At(point), customers);

        var region = new TrustRegion(ErrorsAt);
        var best = (MomentArrivals)Arrivals.Poisson;
        double least = Misfit(match.Errors(best, customers));
        double[] point = [Math.Log(Math.Clamp(SampleMoments.GapScv(log), 0.01, 1000))];
        for (int family = 0; family < Families && least > enough; family++)
        {
            var starts = (family == 0 ? [point] : ArrivalShape.Widen(point, RatePattern.Dispersion(log, Windows)))
                .Select(start => (Point: start, Errors: ErrorsAt(start)))
                .OrderBy(start => Misfit(start.Errors))
                .Take(family == Families - 1 ? Restarts : 1);
            double misfit = double.PositiveInfinity;
            foreach (var (start, errors) in starts.TakeWhile(_ => misfit > NoPatternNeeded))
            {
                var found = region.Refine(start, errors, Rounds);
                (point, misfit) = found.Misfit < misfit ? found : (point, misfit);
            }

            (best, least) = misfit < 0.85 * least - 0.005 ? (ArrivalShape.At(point), misfit) : (best, least);
            progress?.Report(point.Length / 6.0);
        }

        return best;
    }
}
