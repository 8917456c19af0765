namespace Surrogate.Solvers;

internal static class ResponsePercentiles
{
    /// <summary>The time of the searches and of the services' transforms, without that of the waits' transforms.</summary>
    public static double Seconds(QueueSystem system)
    {
        double seconds = 0;
        foreach (var queueClass in system.Classes)
        {
            var law = queueClass.Service;
            seconds += LaplaceInverse.TypicalEvaluations * LawTransform.Seconds(law)
                + (law is ErlangMixture mix ? 2.5e-4 + 2e-5 * Math.Sqrt(mix.Order) : 2e-4 + 2e-7 * Math.Pow(law.PhaseCount, 3));
        }

        return seconds;
    }

    /// <summary>Sets the percentiles of each class, and overall those of the classes' mixture.</summary>
    public static void Set(QueueResult result, QueueSystem system, ClassOutcome[] outcomes, Transform?[] waits, Work work)
    {
        var served = new List<(double Share, ResponseLaw Law)>();
        for (int k = 0; k < outcomes.Length; k++)
        {
            var metrics = result.Classes[k];
            var law = new ResponseLaw(system.Classes[k].Service, outcomes[k], waits[k], work);
            Set(metrics, [(1, law)]);
            if (metrics.Throughput > 0)
            {
                served.Add((metrics.Throughput.Value / result.Overall.Throughput.GetValueOrDefault(), law));
            }
        }

        Set(result.Overall, served);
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
            if (law.ProbabilityOfFloor > 0 && Cdf(law.Floor) - level is >= 0 and var excess
                && excess < mixture.Sum(part => part.Law.Floor == law.Floor ? part.Share * part.Law.ProbabilityOfFloor : 0))
            {
                return law.Floor;
            }
        }

        return Roots.Quantile(Cdf, level, guess);
    }
}
