namespace Surrogate.Solvers;

/// <summary>
/// What a method must find for a class; Little's law gives every other mean. <paramref name="Loss"/> is a share of
/// arrivals, and the other two are over served requests.
/// </summary>
internal readonly record struct ClassOutcome(double Loss, double WaitProbability, double MeanWait)
{
    /// <summary>The share of arrivals that leave while waiting, which is part of <see cref="Loss"/>.</summary>
    public double Abandon { get; init; }

    /// <summary>The mean number waiting who will leave unserved.</summary>
    public double Leaving { get; init; }

    /// <summary>The mean time in service that sharing a speed adds.</summary>
    public double Slowdown { get; init; }
}

internal static class ClassOutcomes
{
    /// <summary>A result with every mean, to which the method adds its percentiles and intervals.</summary>
    public static QueueResult ToResult(
        QueueSystem system,
        string method,
        ReadOnlySpan<ClassOutcome> outcomes,
        double lossLimit
    )
    {
        var classes = new QueueMetrics[outcomes.Length];
        double lost = 0;
        double served = 0;
        double delayed = 0;
        double queued = 0;
        double busy = 0;
        for (int k = 0; k < classes.Length; k++)
        {
            var (loss, waitProbability, meanWait) = outcomes[k];
            double rate = system.Rates[k];
            double throughput = rate * (1 - loss);
            double service = system.Classes[k].Service.Mean + outcomes[k].Slowdown;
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

        var pooled = new ClassOutcome(
            Math.Min(1, lost / system.TotalRate),
            Math.Min(1, delayed / served),
            queued / served
        );
        var result = new QueueResult(
            system,
            method,
            ToMetrics(null, pooled, served, busy / served, lossLimit),
            classes
        );
        if (system.HasPatience)
        {
            AddLeavers(system, result, outcomes);
        }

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
            load += system.Rates[k] * (1 - outcomes[k].Loss) * system.Classes[k].Service.Mean / system.PeakSpeed;
        }

        for (int k = 0; load > 1 && k < outcomes.Length; k++)
        {
            outcomes[k] = outcomes[k] with { Loss = 1 - (1 - outcomes[k].Loss) / load };
        }
    }

    /// <summary>
    /// Sets <see cref="QueueField.ServiceLevel"/> from each class's share of served requests that start in time.
    /// </summary>
    public static void SetServiceLevels(QueueSystem system, QueueResult result, Func<int, double> prompt) =>
        SetShares(result, QueueField.ServiceLevel, system.TotalRate, k => system.Rates[k], prompt);

    /// <summary>
    /// Sets <see cref="QueueField.OnTimeProbability"/> from each class's share of served requests that end in time.
    /// </summary>
    public static void SetOnTime(QueueResult result, Func<int, double> onTime) =>
        SetShares(
            result,
            QueueField.OnTimeProbability,
            result.Overall.Throughput!.Value,
            k => result.Classes[k].Throughput!.Value,
            onTime
        );

    private static void SetShares(
        QueueResult result,
        QueueField field,
        double whole,
        Func<int, double> own,
        Func<int, double> ofServed
    )
    {
        double total = 0;
        for (int k = 0; k < result.Classes.Count; k++)
        {
            double served = result.Classes[k].Throughput!.Value;
            double rate = served > 0 ? served * Math.Clamp(ofServed(k), 0, 1) : 0;
            result.Classes[k].Set(field, rate / own(k));
            total += rate;
        }

        result.Overall.Set(field, Math.Min(1, total / whole));
    }

    private static void AddLeavers(QueueSystem system, QueueResult result, ReadOnlySpan<ClassOutcome> outcomes)
    {
        double abandoned = 0;
        double leaving = 0;
        for (int k = 0; k < outcomes.Length; k++)
        {
            Add(result.Classes[k], outcomes[k].Abandon, outcomes[k].Leaving);
            abandoned += system.Rates[k] * outcomes[k].Abandon;
            leaving += outcomes[k].Leaving;
        }

        Add(result.Overall, abandoned / system.TotalRate, leaving);

        static void Add(QueueMetrics metrics, double abandon, double leaving)
        {
            metrics.Set(QueueField.AbandonProbability, Math.Min(abandon, metrics.LossProbability!.Value));
            metrics.Set(QueueField.MeanInQueue, metrics.MeanInQueue!.Value + leaving);
            metrics.Set(QueueField.MeanInSystem, metrics.MeanInSystem!.Value + leaving);
        }
    }

    private static QueueMetrics ToMetrics(
        string? name,
        ClassOutcome outcome,
        double throughput,
        double service,
        double lossLimit
    )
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
