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
            var law = queueClass.Service;
            seconds +=
                LaplaceInverse.TypicalEvaluations * LawTransform.Seconds(law)
                + (
                    law is ErlangMixture mix
                        ? 2.5e-4 + 2e-5 * Math.Sqrt(mix.Order)
                        : 2e-4 + 2e-7 * Math.Pow(law.PhaseCount, 3)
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
        var served = new List<(double Share, ResponseLaw Law)>();
        var laws = new ResponseLaw[outcomes.Length];
        for (int k = 0; k < outcomes.Length; k++)
        {
            var metrics = result.Classes[k];
            var law = laws[k] = new ResponseLaw(system.Classes[k].Service, outcomes[k], waits[k], work);
            Set(metrics, [(1, law)]);
            if (metrics.Throughput > 0)
            {
                served.Add((metrics.Throughput.Value / result.Overall.Throughput.GetValueOrDefault(), law));
            }
        }

        Set(result.Overall, served);
        if (system.ResponseLimit is { } limit)
        {
            ClassOutcomes.SetOnTime(
                result,
                k => ShareWithin(limit, laws[k].Cdf, result.Classes[k].MeanResponse!.Value)
            );
        }
    }

    /// <summary>Sets the share of arrivals that start within the system's wait limit.</summary>
    public static void SetServiceLevels(
        QueueResult result,
        QueueSystem system,
        ClassOutcome[] outcomes,
        Transform?[] waits,
        Work work
    ) =>
        ClassOutcomes.SetServiceLevels(
            system,
            result,
            k =>
            {
                double waiting = outcomes[k].WaitProbability;
                double mean = outcomes[k].MeanWait / waiting;
                return waits[k] is { } wait && waiting > 1e-13
                    ? 1
                        - waiting
                            * (1 - ShareWithin(system.WaitLimit!.Value, new LaplaceInverse(wait, mean, work).Cdf, mean))
                    : 1 - waiting;
            }
        );

    // Transforms lose digits far beyond their law's own scale, so a distant limit is approached in steps.
    private static double ShareWithin(double limit, Func<double, double> cdf, double mean)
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

    private static void Set(QueueMetrics metrics, List<(double Share, ResponseLaw Law)> mixture)
    {
        double? guess = metrics.MeanResponse;
        foreach (var (field, level) in QueueFields.Percentiles)
        {
            metrics.Set(field, guess is { } mean ? Quantile(mixture, level, mean) : double.NaN);
        }
    }

    private static double Quantile(List<(double Share, ResponseLaw Law)> mixture, double level, double guess)
    {
        double Cdf(double time)
        {
            double sum = 0;
            foreach (var (share, law) in mixture)
            {
                sum += share * law.Cdf(time);
            }

            return sum;
        }

        // A constant service must give its exact value, which a search would only approach.
        foreach (var (_, law) in mixture)
        {
            if (
                law.ProbabilityOfFloor > 0
                && Cdf(law.Floor) - level is >= 0 and var excess
                && excess
                    < mixture.Sum(part => part.Law.Floor == law.Floor ? part.Share * part.Law.ProbabilityOfFloor : 0)
            )
            {
                return law.Floor;
            }
        }

        return Roots.Quantile(Cdf, level, guess);
    }
}
