namespace Surrogate.Solvers;

/// <summary>
/// What a method must find for a class; Little's law gives every other mean. <paramref name="Loss"/> is a share of
/// arrivals, and the other two are over served requests.
/// </summary>
internal readonly record struct ClassOutcome(double Loss, double WaitProbability, double MeanWait);

internal static class ClassOutcomes
{
    /// <summary>A result with every mean, to which the method adds its percentiles and intervals.</summary>
    public static QueueResult ToResult(QueueSystem system, string method, ReadOnlySpan<ClassOutcome> outcomes, double lossLimit)
    {
        var classes = new QueueMetrics[outcomes.Length];
        double lost = 0, served = 0, delayed = 0, queued = 0, busy = 0;
        for (int k = 0; k < classes.Length; k++)
        {
            var (loss, waitProbability, meanWait) = outcomes[k];
            double rate = system.Rates[k], throughput = rate * (1 - loss), service = system.Classes[k].Service.Mean;
            classes[k] = ToMetrics(system.Classes[k].Name, outcomes[k], throughput, service, lossLimit);
            lost += rate * loss;
            if (throughput > 0)
            {
                served += throughput;
                delayed += throughput * waitProbability;
                queued += throughput * meanWait;
                busy += throughput * service;
            }
        }

        var pooled = new ClassOutcome(Math.Min(1, lost / system.TotalRate), Math.Min(1, delayed / served), queued / served);
        var result = new QueueResult(system, method, ToMetrics(null, pooled, served, busy / served, lossLimit), classes);
        for (int k = 0; k < classes.Length; k++)
        {
            if (classes[k].MeanResponse is null)
            {
                result.Warn($"No request of {system.Describe(k)} is served, so it has no wait or response time.");
            }
        }

        return result;
    }

    /// <summary>Raises estimated losses just enough that the served work fits on the servers.</summary>
    public static void KeepWithinCapacity(QueueSystem system, Span<ClassOutcome> outcomes)
    {
        double load = 0;
        for (int k = 0; k < outcomes.Length; k++)
        {
            load += system.Rates[k] * (1 - outcomes[k].Loss) * system.Classes[k].Service.Mean / system.Servers;
        }

        for (int k = 0; load > 1 && k < outcomes.Length; k++)
        {
            outcomes[k] = outcomes[k] with { Loss = 1 - (1 - outcomes[k].Loss) / load };
        }
    }

    private static QueueMetrics ToMetrics(string? name, ClassOutcome outcome, double throughput, double service, double lossLimit)
    {
        bool anyServed = throughput > 0;
        double wait = anyServed ? outcome.MeanWait : double.NaN;
        var metrics = new QueueMetrics(name) { Reliable = outcome.Loss < lossLimit };
        metrics.Set(QueueField.MeanWait, wait);
        metrics.Set(QueueField.MeanResponse, wait + service);
        metrics.Set(QueueField.WaitProbability, anyServed ? outcome.WaitProbability : double.NaN);
        metrics.Set(QueueField.LossProbability, outcome.Loss);
        metrics.Set(QueueField.Throughput, throughput);
        metrics.Set(QueueField.MeanInQueue, anyServed ? throughput * wait : 0);
        metrics.Set(QueueField.MeanInSystem, anyServed ? throughput * (wait + service) : 0);
        metrics.Set(QueueField.MeanBusy, anyServed ? throughput * service : 0);
        return metrics;
    }
}
