using MathNet.Numerics.Distributions;

namespace Surrogate.Planning;

/// <summary>
/// Many servers that are nearly always all busy act as one fast server, whose wait is exponential. Such a queue takes
/// so long to forget its past that a simulation is slow and vague, while this approximation gains with every server.
/// Each figure's interval runs between two waits that enclose the true one. They rest on measurement, not on a proof.
/// </summary>
internal static class HeavyTraffic
{
    private const Traits Supported = Traits.Questions | Traits.ServiceShape | Traits.GapShape | Traits.Priorities;
    private const int FewestServers = 100;

    // The work in service varies, which moves the wait away from the one server's. This is how many of its standard
    // deviations the enclosing waits allow for, and the most that one may be of the mean delay.
    private const double Deviations = 0.4;
    private const double MostSpread = 0.6;
    private const double MostDelayError = 0.2;

    // To add the service, a wait is cut into cells of this share of the mean delay. That, and the service's table, may
    // move a percentile by the grid's error.
    private const double CellWidth = 0.05;
    private const int Cells = 500;
    private const double GridError = 5e-4;

    /// <summary>
    /// Null unless the queue is one line that nobody leaves, with independent gaps, in heavy traffic.
    /// </summary>
    public static QueueResult? Estimate(QueueSystem system, double lossLimit)
    {
        if (
            system.Servers < FewestServers
            || system.Load >= 1
            || system.CanLose()
            || system.FindUnsupported(Supported) is not null
            || system.Ranks.Distinct().Count() > 1
            || system.Arrivals.Gaps is not { } gaps
            || Math.Abs(system.Arrivals.Dispersion - gaps.Scv) > 1e-9
        )
        {
            return null;
        }

        // The wait's tail falls at the rate at which E exp(rate * step) is 1, where a step is one request's work per
        // server less its gap. That is solved here to the step's third cumulant.
        double servers = system.Servers;
        double mean = system.MeanService;
        double second = Average(system, service => service.SecondMoment);
        double third = Average(system, service => service.ThirdMoment);
        double gap = 1 / system.TotalRate;
        double variance = Math.Max(0, second - mean * mean) / (servers * servers) + gaps.Scv * gap * gap;
        double skew =
            (third - 3 * second * mean + 2 * mean * mean * mean) / Math.Pow(servers, 3)
            - gaps.Skewness * Math.Pow(gaps.Scv * gap * gap, 1.5);
        double correction = skew / (3 * variance);
        double delay = variance / (2 * gap * (1 - system.Load)) + correction;
        double spread = Math.Sqrt((third / (3 * mean) + gaps.Scv * mean * mean) / servers) / delay;
        double delayError = Math.Abs(correction) / delay + (1 - system.Load) / 2;

        // With fewer servers, a simulation soon does better.
        double mostSpread = MostSpread * Math.Min(1, Math.Sqrt(servers / (4 * FewestServers)));
        if (!(spread > 0 && spread <= mostSpread && delayError <= MostDelayError))
        {
            return null;
        }

        // Halfin and Whitt's share who wait, with the peakedness that such gaps give to exponential services.
        double spare = (1 - system.Load) * Math.Sqrt(servers / ((1 + gaps.Scv) / 2));
        double waiting = 1 / (1 + spare * Normal.CDF(0, 1, spare) / Normal.PDF(0, 1, spare));

        // A long service spreads its work over time, which one server does not. That fades with the spread's square.
        delayError += spread * spread / 3;
        double shift = Math.Exp(Deviations * spread);
        var result = Solve(system, new(waiting, delay), lossLimit);
        var best = Solve(system, new(waiting / shift, delay * (1 - delayError)), lossLimit);
        var worst = Solve(system, new(waiting * shift, delay * (1 + delayError)), lossLimit);
        Enclose(result.Overall, best.Overall, worst.Overall);
        for (int k = 0; k < system.Classes.Count; k++)
        {
            Enclose(result.Classes[k], best.Classes[k], worst.Classes[k]);
        }

        return result;
    }

    private static double Average(QueueSystem system, Func<Distribution, double> moment) =>
        system.Classes.Select((own, k) => system.Rates[k] * moment(own.Service)).Sum() / system.TotalRate;

    private static void Enclose(QueueMetrics metrics, QueueMetrics best, QueueMetrics worst)
    {
        foreach (var key in metrics.Keys)
        {
            if ((best[key], worst[key]) is ({ } one, { } other))
            {
                double grid = key.IsResponsePercentile ? GridError : 0;
                metrics.Bound(key, Math.Min(one, other) * (1 - grid), Math.Max(one, other) * (1 + grid));
            }
        }
    }

    private static QueueResult Solve(QueueSystem system, Wait wait, double lossLimit)
    {
        double[] edges = [.. Enumerable.Range(0, Cells + 1).Select(i => wait.Least + i * CellWidth * wait.Delay)];
        double[] weights = [.. edges.Zip(edges.Skip(1), (from, to) => wait.Beyond(from) - wait.Beyond(to))];
        double[] beyond = new double[Cells];
        var outcomes = new ClassOutcome[system.Classes.Count];
        Array.Fill(outcomes, new(0, wait.Share, wait.Mean));
        var result = ClassOutcomes.ToResult(system, Methods.HeavyTraffic, outcomes, lossLimit);
        for (int k = 0; k < system.Classes.Count; k++)
        {
            Complete(result.Classes[k], time => Within(k, time));
        }

        Complete(
            result.Overall,
            time => system.Rates.Select((rate, k) => rate * Within(k, time)).Sum() / system.TotalRate
        );
        return result;

        double Within(int k, double time)
        {
            var service = system.Classes[k].Service;
            service.Table.SharesBeyond(time, edges, beyond);
            return 1 - (1 - wait.Share) * (1 - service.Cdf(time)) - Kernels.Dot(weights, beyond);
        }

        void Complete(QueueMetrics metrics, Func<double, double> cdf)
        {
            foreach (var key in QueueFields.Percentiles.Select(each => (MetricKey)each.Field).Union(system.AskedKeys))
            {
                double level = key.Level.GetValueOrDefault();
                metrics.Set(
                    key,
                    key.IsWaitPercentile
                        ? wait.Quantile(level)
                        : Roots.Quantile(cdf, level, metrics.MeanResponse.GetValueOrDefault())
                );
            }

            if (system.WaitLimit is { } prompt)
            {
                metrics.Set(QueueField.ServiceLevel, 1 - wait.Beyond(prompt));
            }

            if (system.ResponseLimit is { } onTime)
            {
                metrics.Set(QueueField.OnTimeProbability, cdf(onTime));
            }
        }
    }

    /// <summary>
    /// A wait that exceeds a time with the chance <c>Scale * exp(-time / Delay)</c>, where that is below 1.
    /// </summary>
    private readonly record struct Wait(double Scale, double Delay)
    {
        public double Share => Math.Min(1, Scale);

        public double Least => Delay * Math.Log(Math.Max(1, Scale));

        public double Mean => Least + Delay * Share;

        public double Beyond(double time) => Math.Min(Share, Scale * Math.Exp(-time / Delay));

        public double Quantile(double level) => Delay * Math.Max(0, Math.Log(Scale / (1 - level)));
    }
}
