namespace Surrogate.Solvers;

/// <summary>
/// A class's time from entry to exit, after Kokorin and Ryzhikov: the sum of its visits' times, which are taken to be
/// independent. It counts those that complete their route.
/// </summary>
internal sealed class ClassPath
{
    private readonly Decomposition parts;
    private readonly int k;
    private readonly VisitEquations equations;

    // From a visit that is served, the probability of completing the route.
    private readonly double[] completing;

    public ClassPath(Decomposition parts, int k)
    {
        this.parts = parts;
        this.k = k;
        Route = parts.Network.Routes[k];
        double[] loss = parts.Traffic.Loss[k];
        double[] exits = [.. loss.Select((_, i) => Route.Visits[i] ? Route.Routing.Exit(i) : 0)];
        bool loses = Array.Exists(loss, share => share > 0);
        Routing = loses
            ? Route.Routing.With((from, hop) => hop.Probability * (hop.To == from ? 1 : 1 - loss[hop.To]))
            : Route.Routing;
        equations = loses ? new(Routing, Route.Visits) : Route.Equations;
        completing = equations.ToGo(exits);
        Entering = [.. Route.Entering.Select((rate, i) => rate * (1 - loss[i]))];
        Throughput = loses ? Math.Min(Route.Rate, Kernels.Dot(Entering, completing)) : Route.Rate;
        Loss = Math.Min(1, Kernels.Dot(parts.Traffic.Tried[k], loss) / Route.Rate);
    }

    public ClassRoute Route { get; }

    /// <summary>The hops that end in service.</summary>
    public Routing Routing { get; }

    /// <summary>The rates of arrivals from outside that are served.</summary>
    public double[] Entering { get; }

    public double Throughput { get; }

    public double Loss { get; }

    /// <summary>Whether enough get through to speak of their time.</summary>
    public bool Completes => Throughput > 1e-100 * Route.Rate;

    /// <summary>How often a request that completes its route visits a node.</summary>
    public double VisitsTo(int node) => parts.Traffic.Served[k][node] * completing[node] / Throughput;

    public Moments Visit(int node) => parts.Visit(k, node);

    public Wait WaitAt(int node) => parts.Waits[k][node];

    /// <summary>
    /// By the matrix recursion: the time from a visit on is that visit's, plus the time from the next on.
    /// </summary>
    public Moments ExactMoments()
    {
        double[] first = FromEach(i => Visit(i).First * completing[i]);
        double[] second = FromEach(i => Visit(i).Second * completing[i] + 2 * Visit(i).First * After(i, first));
        double[] third = FromEach(i =>
            Visit(i).Third * completing[i]
            + 3 * Visit(i).Second * After(i, first)
            + 3 * Visit(i).First * After(i, second)
        );
        return 1
            / Throughput
            * new Moments(Kernels.Dot(Entering, first), Kernels.Dot(Entering, second), Kernels.Dot(Entering, third));
    }

    /// <summary>
    /// By Stirling's differences of the transform, with each visit a gamma distribution corrected to its third moment.
    /// </summary>
    public Moments NumericalMoments()
    {
        // The transform must exist four steps below 0, for the whole time and for each visit.
        var exact = ExactMoments();
        double step =
            0.01
            / Route.Stops.Select(Visit).Append(exact).Max(time => Math.Max(time.First, time.Third / (3 * time.Second)));
        double[] table = [.. Enumerable.Range(-4, 9).Select(j => Transform(j * step))];
        double[] central = new double[9];
        for (int order = 1; order <= 8; order++)
        {
            table = [.. table.Zip(table.Skip(1), (before, after) => after - before)];
            central[order] = (table[table.Length / 2] + table[(table.Length - 1) / 2]) / 2;
        }

        return new Moments(
            -(central[1] - central[3] / 6 + central[5] / 30 - central[7] / 140),
            central[2] - central[4] / 12 + central[6] / 90 - central[8] / 560,
            -(central[3] - central[5] / 4 + 7 * central[7] / 120)
        ).Stretched(1 / step);
    }

    private static double GammaTransform(Moments time, double s)
    {
        double scale = time.Variance / time.First;
        double y = s / (1 + s * scale);
        double gamma =
            scale > 0 ? Math.Exp(-time.First / scale * ComplexMath.Log1P(s * scale).Real) : Math.Exp(-s * time.First);
        return gamma * (1 + (2 * time.Variance * scale - time.ThirdCumulant) * y * y * y / 6);
    }

    // Solves g = N (exits + Q g). Below 0 the rows of NQ may sum above 1, which the elimination takes as a negative
    // exit.
    private double Transform(double s)
    {
        double[] visits = [.. Route.Visits.Select((visited, i) => visited ? GammaTransform(Visit(i), s) : 0)];
        var discounted = Routing.Discounted(visits);
        double[] ends = [.. visits.Select((visit, i) => visit * Route.Routing.Exit(i))];
        return Kernels.Dot(Entering, new VisitEquations(discounted, Route.Visits).ToGo(ends)) / Throughput;
    }

    private double After(int node, double[] values) => Routing[node].Sum(hop => hop.Probability * values[hop.To]);

    private double[] FromEach(Func<int, double> cost) =>
        equations.ToGo([.. Route.Visits.Select((visited, i) => visited ? cost(i) : 0)]);
}
