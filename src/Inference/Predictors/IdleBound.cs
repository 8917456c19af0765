using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>
/// Answers for so many spare servers that nobody waits, where a simulation would take long only to find that. The busy
/// servers are at most those of a queue with no end of them. Their number varies most if each burst of arrivals comes
/// and leaves as one, and for geometric bursts Chernoff's bound on it has a closed form.
/// </summary>
internal static class IdleBound
{
    // The bound is then below 1e-20. Answers claim far less, since real bursts are only about geometric.
    private const double LeastExponent = 46;
    private const double MostWaiting = 1e-12;

    private const Traits Supported =
        Traits.GapShape
        | Traits.Patience
        | Traits.Priorities
        | Traits.Questions
        | Traits.ServiceMatrices
        | Traits.ServiceShape
        | Traits.JoinList;

    /// <summary>Null unless the bound shows that nobody waits.</summary>
    public static QueueResult? TryAnswer(QueueSystem system, double lossLimit)
    {
        if (system.Load >= 1 || system.FindUnsupported(Supported) is not null)
        {
            return null;
        }

        double burst = Math.Max(
            Math.Max(1, 2 * system.Arrivals.Dispersion),
            system.Arrivals is MomentArrivals { Follow: > 0 } stream ? 1 / (1 - stream.Decay) : 1
        );
        if (system.Servers * Math.Pow(1 - Math.Sqrt(system.Load), 2) / burst < LeastExponent)
        {
            return null;
        }

        var result = ClassOutcomes.ToResult(system, Methods.Bound, new ClassOutcome[system.Classes.Count], lossLimit);
        foreach (var (metrics, own) in result.Classes.Zip(system.Classes))
        {
            Complete(system, metrics, own.Service);
        }

        Complete(
            system,
            result.Overall,
            Distribution.Mix([.. system.Classes.Select((c, k) => (system.Rates[k] / system.TotalRate, c.Service))])
        );
        return result;
    }

    private static void Complete(QueueSystem system, QueueMetrics metrics, Distribution service)
    {
        foreach (var key in system.ResponseKeys.Union(system.AskedKeys))
        {
            metrics.Set(key, key.IsWaitPercentile ? 0 : service.Quantile(key.Level!.Value));
        }

        if (system.WaitLimit is not null)
        {
            metrics.Set(QueueField.ServiceLevel, 1);
        }

        if (system.ResponseLimit is { } limit)
        {
            metrics.Set(QueueField.OnTimeProbability, service.Cdf(limit));
        }

        metrics.Bound(QueueField.WaitProbability, 0, MostWaiting);
        metrics.Bound(QueueField.LossProbability, 0, MostWaiting);
        metrics.Bound(QueueField.AbandonProbability, 0, MostWaiting);
        metrics.Bound(QueueField.ServiceLevel, 1 - MostWaiting, 1);
        metrics.Bound(QueueField.MeanWait, 0, MostWaiting * system.MeanService);
    }
}
