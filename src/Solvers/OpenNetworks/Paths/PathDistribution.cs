using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// The distribution of a class's time, by inverting the transform whose derivatives give its moments. Unlike a fit to
/// those, it keeps the separate peaks of short and long routes, such as a cache's hits and misses.
/// </summary>
internal sealed class PathDistribution
{
    // The inversion cannot resolve a distribution narrower than this scv, and the sweeps would be slow with more loops
    // than these.
    private const double Narrow = 0.02;
    private const double MostVisitsPerNode = 30;
    private const int MostStops = 5000;

    private const int SmoothTerms = 48;
    private const int SharpTerms = 192;

    private readonly ClassPath path;
    private readonly int[] upstream;
    private readonly Transform[] visits;
    private readonly Complex[] factors;
    private readonly Complex[] rest;

    private PathDistribution(ClassPath path, double leastScv, Exactness? exactness)
    {
        this.path = path;
        upstream = path.Route.Routing.Downstream(path.Route.Stops.Where(i => path.Route.Entering[i] > 0));
        Array.Reverse(upstream);
        visits = Array.ConvertAll(
            upstream,
            i => OfVisit(path.WaitAt(i), path.Route.Service(i), leastScv, exactness?.WaitTransform(i))
        );
        factors = new Complex[upstream.Length];
        rest = new Complex[path.Route.Visits.Length];
    }

    /// <summary>
    /// The distribution function. Where the inversion does not suit, it is that of <see cref="GeneralisedGamma"/>.
    /// With an <paramref name="exactness"/>, the waits that it knows take the place of fits to their moments.
    /// </summary>
    public static Func<double, double> Cdf(
        OpenNetwork network,
        ClassPath path,
        Moments moments,
        Work work,
        Exactness? exactness = null
    )
    {
        var route = path.Route;
        double least = route.LeastTime();
        if (
            moments.Scv < Narrow
            || route.Stops.Max(path.VisitsTo) > MostVisitsPerNode
            || network.Routes.Sum(r => r.Stops.Length) > MostStops
        )
        {
            return GeneralisedGamma.Cdf(moments, least);
        }

        // A constant would make the series ring, so it is given a little width.
        int terms = Array.Exists(route.Stops, i => route.Service(i) is { Scv: < Narrow } or Shape)
            ? SharpTerms
            : SmoothTerms;
        var inverse = new LaplaceInverse(
            new PathDistribution(path, 9.0 / terms / terms, exactness).Transform,
            moments.First,
            work
        )
        {
            FixedTerms = terms,
        };
        return time => time < least ? 0 : inverse.Cdf(time);
    }

    private static Transform OfVisit(Wait wait, Distribution service, double leastScv, Transform? knownWait)
    {
        var served = service.Scv < leastScv ? OfGamma(service.Mean, leastScv) : Of(service);
        if (wait.Probability < 1e-9 || !(wait.Moments.First > 1e-9 * service.Mean))
        {
            return served;
        }

        if (knownWait is not null)
        {
            return s => served(s) * knownWait(s);
        }

        var time = wait.WhenDelayed;
        double skewness = time.ThirdCumulant / (time.Variance * Math.Sqrt(time.Variance));
        bool hasTwoScales =
            time.Scv is > 1.01 and < Limits.Scv
            && skewness < Limits.Skewness
            && ErlangMixture.OrderBound(time.Scv, skewness) < 2;
        var delayed = hasTwoScales
            ? Of(ErlangMixture.Fit(1, time.Scv, skewness))
            : OfGamma(1, Math.Max(time.Scv, leastScv));
        return s => served(s) * (1 - wait.Probability + wait.Probability * delayed(s * time.First));
    }

    private static Transform Of(Distribution distribution)
    {
        if (distribution is ErlangMixture { Order: var order, LongShare: var share } mixture && order <= 64)
        {
            double fast = mixture.ShortMean / order;
            double slow = mixture.LongMean / order;
            return s => (1 - share) * OfErlang(order, s * fast) + (share > 0 ? share * OfErlang(order, s * slow) : 0);
        }

        var complement = TimeTransform.Complement(distribution);
        return s => 1 - complement(s);
    }

    // By squaring, which is several times as quick as a logarithm and an exponential.
    private static Complex OfErlang(int order, Complex scaled)
    {
        Complex below = 1 + scaled;
        Complex all = 1;
        var power = Complex.Conjugate(below) / (below.Real * below.Real + below.Imaginary * below.Imaginary);
        for (; order > 1; order >>= 1, power *= power)
        {
            all = (order & 1) == 1 ? all * power : all;
        }

        return all * power;
    }

    private static Transform OfGamma(double mean, double scv) =>
        s => Complex.Exp(-ComplexMath.Log1P(s * (mean * scv)) / scv);

    private Complex Transform(Complex s)
    {
        Array.Clear(rest);
        for (int stop = 0; stop < visits.Length; stop++)
        {
            int i = upstream[stop];
            var visit = visits[stop](s);
            factors[stop] = path.Route.Repeats[i] > 0 ? visit / (1 - path.Route.Repeats[i] * visit) : visit;
        }

        for (double change = 1, tolerance = 1e-10 * path.Throughput / path.Route.Rate; change > tolerance; )
        {
            change = 0;
            for (int stop = 0; stop < visits.Length; stop++)
            {
                int i = upstream[stop];
                Complex sum = path.Route.Routing.Exit(i);
                foreach (var (to, probability) in path.Routing[i])
                {
                    sum += (to == i ? 0 : probability) * rest[to];
                }

                sum *= factors[stop];
                change = Math.Max(change, ComplexMath.Size(sum - rest[i]) - 1e-14 * ComplexMath.Size(sum));
                rest[i] = sum;
            }
        }

        Complex total = 0;
        foreach (int i in upstream)
        {
            total += path.Entering[i] / path.Throughput * rest[i];
        }

        return total;
    }
}
