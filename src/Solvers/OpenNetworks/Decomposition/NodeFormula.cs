using MathNet.Numerics;

namespace Surrogate.Solvers;

/// <summary>The wait of one visit: how often there is any, and its moments over all visits.</summary>
internal readonly record struct Wait(double Probability, Moments Moments)
{
    public Moments WhenDelayed => 1 / Probability * Moments;

    /// <summary>The same shape with another mean.</summary>
    public Wait WithMean(double mean) =>
        Moments.First > 0 ? new(Probability, Moments.Stretched(mean / Moments.First)) : this;
}

/// <summary>
/// A GI/G/c/K node from two moments: an M/M/c/K queue with its servers scaled by Hayward's peakedness, and its places
/// and waits by Allen and Cunneen's factor. Exact for M/M/c/K, M/G/1 and M/G/c with no buffer.
/// </summary>
internal readonly struct NodeFormula
{
    private const double LeastPeakedness = 0.03;
    private const double LeastVariability = 0.02;
    private const double NearlyFull = 0.9999;

    private readonly double growth;
    private readonly double places;
    private readonly double term;

    /// <param name="node">Its servers and buffer.</param>
    /// <param name="work">How many servers the arrivals would keep busy if none were lost.</param>
    /// <param name="service">The mean service.</param>
    /// <param name="arrivalScv">The arrivals' variability.</param>
    /// <param name="serviceScv">The service's.</param>
    public NodeFormula(OpenNode node, double work, double service, double arrivalScv, double serviceScv)
    {
        if (node.Servers is not { } servers || work < 1e-200 * servers)
        {
            return;
        }

        // An unstable node is refused once the flows have settled; on the way there it counts as nearly full.
        double load = node.Buffer is null && work >= OpenNetwork.FullLoad * servers ? NearlyFull : work / servers;
        double variability = Math.Max(LeastVariability, (arrivalScv + serviceScv) / 2);
        double peakedness = Math.Max(LeastPeakedness, 1 + (arrivalScv - 1) / (1 + Math.Max(0, serviceScv)));
        growth = Math.Log(load);
        term = variability * service / servers;
        places = node.Buffer switch
        {
            null => double.PositiveInfinity,
            0 => 0,
            { } buffer => 1 + (buffer - 1) / variability,
        };

        // Logarithms of weights, beside that of the state with every server busy and nobody waiting.
        double idle = LogIdleWeight(servers / peakedness, load);
        double full = places == 0 ? 0 : places * growth;
        double waiting = places == 0 ? double.NegativeInfinity : LogRun(growth, places);
        double peak = Math.Max(idle, Math.Max(full, waiting));
        idle = Math.Exp(idle - peak);
        waiting = Math.Exp(waiting - peak);
        full = Math.Exp(full - peak);
        Loss = full / (idle + waiting + full);
        AllBusy = (waiting + full) / (idle + waiting + full);
        WaitProbability = waiting / (idle + waiting);
        MeanWait = WaitProbability > 0 ? WaitProbability * term * (1 + Ahead(1)) : 0;
    }

    public double Loss { get; }

    public double AllBusy { get; }

    /// <summary>Of those that are served.</summary>
    public double WaitProbability { get; }

    public double MeanWait { get; }

    /// <summary>
    /// The wait as Takács has it for M/G/1: a geometric number of times, each shaped like the rest of a service.
    /// </summary>
    public Wait ToWait(Moments residualService)
    {
        if (!(MeanWait > 0))
        {
            return default;
        }

        var one = residualService.Stretched(term / residualService.First);
        double count = 1 + Ahead(1);
        double variance = Math.Max(0, Ahead(2));
        double mean = one.First;
        return new(
            WaitProbability,
            WaitProbability
                * Moments.FromCumulants(
                    count * mean,
                    count * one.Variance + variance * mean * mean,
                    count * one.ThirdCumulant + 3 * variance * mean * one.Variance + Ahead(3) * mean * mean * mean
                )
        );
    }

    // 1/B - 1 for Erlang's loss formula B, continued to any number of servers.
    private static double LogIdleWeight(double servers, double load)
    {
        double offered = servers * load;
        if (offered < servers + 5 * Math.Sqrt(servers) + 30)
        {
            return offered
                - servers * Math.Log(offered)
                + SpecialFunctions.GammaLn(servers + 1)
                + Math.Log(SpecialFunctions.GammaUpperRegularized(servers, offered));
        }

        // In deep overload the incomplete gamma function underflows, and its asymptotic series is quick.
        double sum = 0;
        for (
            double step = servers / offered, left = servers - 1;
            Math.Abs(step) > 1e-15 * sum && left > -30;
            step *= left-- / offered
        )
        {
            sum += step;
        }

        return Math.Log(sum);
    }

    // The log of the sum of exp(j growth) for j below count.
    private static double LogRun(double growth, double count)
    {
        double fall = -Math.Abs(growth);
        return fall == 0
            ? Math.Log(count)
            : Math.Log(ExpM1(count * fall) / ExpM1(fall)) + (growth > 0 ? (count - 1) * growth : 0);
    }

    private static double ExpM1(double x) => x < -700 ? -1 : ComplexMath.ExpM1(x).Real;

    // A geometric distribution's cumulant, continued to ratios above 1.
    private static double Geometric(double growth, int order)
    {
        double mean = growth < -700 ? 0 : 1 / ExpM1(-growth);
        return order == 1 ? mean
            : order == 2 ? mean * (1 + mean)
            : mean * (1 + mean) * (1 + 2 * mean);
    }

    // A cumulant of the number that a delayed request finds waiting, which is geometric and cut off at the buffer.
    private double Ahead(int order)
    {
        if (double.IsInfinity(places))
        {
            return Geometric(growth, order);
        }

        if (Math.Abs(places * growth) > 0.03)
        {
            return Geometric(growth, order) - Math.Pow(places, order) * Geometric(places * growth, order);
        }

        double g = growth;
        double second = (places * places - 1) / 12;
        double fourth = (1 - Math.Pow(places, 4)) / 120;
        double sixth = (Math.Pow(places, 6) - 1) / 252;
        return order == 1 ? (places - 1) / 2 + g * (second + g * g * (fourth / 6 + g * g * sixth / 120))
            : order == 2 ? second + g * g * (fourth / 2 + g * g * sixth / 24)
            : g * (fourth + g * g * sixth / 6);
    }
}
