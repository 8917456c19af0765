namespace Surrogate.Solvers;

internal static class ResponsePercentiles
{
    /// <summary>
    /// The time of the searches and of the services' transforms, without that of the waits' transforms.
    /// </summary>
    public static double Seconds(QueueSystem system)
    {
        double seconds = 0;
        foreach (var queueClass in system.Classes)
        {
            var distribution = queueClass.Service;
            seconds +=
                LaplaceInverse.TypicalEvaluations * TimeTransform.Seconds(distribution)
                + (
                    distribution is ErlangMixture mix ? 2.5e-4 + 2e-5 * Math.Sqrt(mix.Order)
                    : distribution.IsShape ? 2e-3
                    : 2e-4 + 2e-7 * Math.Pow(distribution.PhaseCount, 3)
                );
        }

        return seconds;
    }

    /// <summary>
    /// Sets the percentiles of each class, overall those of the classes' mixture, and the share within the limit.
    /// </summary>
    public static void Set(
        QueueResult result,
        QueueSystem system,
        ClassOutcome[] outcomes,
        Transform?[] waits,
        Work work
    )
    {
        var keys = system.ResponseKeys;
        var served = new List<(double Share, ResponseDistribution Law)>();
        var distributions = new ResponseDistribution[outcomes.Length];
        for (int k = 0; k < outcomes.Length; k++)
        {
            var metrics = result.Classes[k];
            var distribution = distributions[k] = new ResponseDistribution(
                system.Classes[k].Service,
                outcomes[k],
                waits[k],
                work
            );
            Set(metrics, keys, [(1, distribution)]);
            if (metrics.Throughput > 0)
            {
                served.Add((metrics.Throughput.Value / result.Overall.Throughput.GetValueOrDefault(), distribution));
            }
        }

        Set(result.Overall, keys, served);
        if (system.ResponseLimit is { } limit)
        {
            ClassOutcomes.SetOnTime(
                result,
                k => ShareWithin(limit, distributions[k].Cdf, result.Classes[k].MeanResponse!.Value)
            );
        }
    }

    /// <summary>Transforms lose digits far beyond their own scale, so a distant limit is approached in steps.</summary>
    public static double ShareWithin(double limit, Func<double, double> cdf, double mean)
    {
        const double Certain = 1 - 1e-9;
        for (double time = 32 * mean; time < limit; time *= 4)
        {
            if (cdf(time) > Certain)
            {
                return 1;
            }
        }

        return Math.Clamp(cdf(limit), 0, 1);
    }

    private static void Set(
        QueueMetrics metrics,
        MetricKey[] keys,
        List<(double Share, ResponseDistribution Law)> mixture
    )
    {
        double? guess = metrics.MeanResponse;
        foreach (var key in keys)
        {
            metrics.Set(key, guess is { } mean ? Quantile(mixture, key.Level!.Value, mean) : double.NaN);
        }
    }

    private static double Quantile(List<(double Share, ResponseDistribution Law)> mixture, double level, double guess)
    {
        double Cdf(double time)
        {
            double sum = 0;
            foreach (var (share, distribution) in mixture)
            {
                sum += share * distribution.Cdf(time);
            }

            return sum;
        }

        // A constant service must give its exact value, which a search would only approach.
        foreach (var (_, distribution) in mixture)
        {
            if (
                distribution.ProbabilityOfFloor > 0
                && Cdf(distribution.Floor) - level is >= 0 and var excess
                && excess
                    < mixture.Sum(part =>
                        part.Law.Floor == distribution.Floor ? part.Share * part.Law.ProbabilityOfFloor : 0
                    )
            )
            {
                return distribution.Floor;
            }
        }

        return Roots.Snap(Roots.Quantile(Cdf, level, guess), mixture.SelectMany(part => part.Law.Corners));
    }
}
