namespace Surrogate.Solvers;

/// <summary>The wait of a class's served requests, from the transform of a delayed one's.</summary>
internal sealed class WaitDistribution
{
    private readonly double delayed;
    private readonly double meanDelay;
    private readonly LaplaceInverse? delay;

    private WaitDistribution(ClassOutcome outcome, Transform? wait, Work work)
    {
        delayed = outcome.WaitProbability;
        meanDelay = outcome.MeanWait / delayed;
        delay = wait is not null && delayed > 1e-13 ? new(wait, meanDelay, work) : null;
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
            k => new WaitDistribution(outcomes[k], waits[k], work).Cdf(system.WaitLimit!.Value)
        );

    /// <summary>Sets the percentiles that the system asks for: each class's, and overall their mixture's.</summary>
    public static void SetPercentiles(
        QueueResult result,
        QueueSystem system,
        ClassOutcome[] outcomes,
        Transform?[] waits,
        Work work
    )
    {
        if (system.Percentiles.Count == 0)
        {
            return;
        }

        List<(double Share, WaitDistribution Wait)> served = [];
        for (int k = 0; k < outcomes.Length; k++)
        {
            var own = new WaitDistribution(outcomes[k], waits[k], work);
            Set(result.Classes[k], system, [(1, own)]);
            if (result.Classes[k].Throughput is > 0 and var throughput)
            {
                served.Add((throughput / result.Overall.Throughput!.Value, own));
            }
        }

        Set(result.Overall, system, served);
    }

    private static void Set(QueueMetrics metrics, QueueSystem system, List<(double Share, WaitDistribution Wait)> parts)
    {
        foreach (var key in system.Percentiles.Select(MetricKey.WaitPercentile))
        {
            double level = key.Level!.Value;
            metrics.Set(
                key,
                metrics is not { MeanWait: { } mean, WaitProbability: { } delayed } ? double.NaN
                    : 1 - delayed >= level ? 0
                    : Roots.Quantile(time => parts.Sum(p => p.Share * p.Wait.Cdf(time)), level, mean / delayed)
            );
        }
    }

    private double Cdf(double time) =>
        1 - delayed * (delay is null ? 1 : 1 - ResponsePercentiles.ShareWithin(time, delay.Cdf, meanDelay));
}
