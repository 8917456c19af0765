using System.Collections.Concurrent;
using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>
/// Lets a template's model estimate the queues that <c>size</c> tries. They are typed systems, so each is traced back
/// to the file that it was made from.
/// </summary>
/// <param name="model">The user's.</param>
/// <param name="root">The file.</param>
/// <param name="written">The queue that was read from it.</param>
/// <param name="unit">Of its times.</param>
internal sealed class ModelledQueues(TemplateModel model, Node root, QueueSystem written, TimeUnit? unit)
{
    private readonly ConcurrentDictionary<QueueResult, TemplateResult> estimates = [];

    /// <summary>
    /// A queue's result with only the learned figures of its classes, and the utilization where it is sure.
    /// </summary>
    public static QueueResult ToQueueResult(QueueSystem system, TemplateResult result)
    {
        var overall = new QueueMetrics(null);
        QueueMetrics[] classes = [.. system.Classes.Select(own => new QueueMetrics(own.Name))];
        foreach (var (learned, (value, interval)) in result.Template.Learn.Zip(result.Readings))
        {
            if (learned.Place is [var step] && step.Group != "periods" && MetricKey.Find(learned.Field) is { } key)
            {
                var metrics = step.Index is { } k ? classes[k] : overall;
                metrics.Set(key, value);
                metrics.Bound(key, interval.GetValueOrDefault().Low, interval.GetValueOrDefault().High);
            }
        }

        bool losesNone = system is { Buffer: null, HasPatience: false } && system.Classes.All(own => own.AlwaysJoins);
        double utilization = losesNone ? system.OfferedWork / system.PeakSpeed : double.NaN;
        return new(system.Name, Methods.Surrogate, overall, classes, utilization);
    }

    /// <summary>
    /// A model's result again, with whatever has since been added to its <see cref="ToQueueResult"/>.
    /// </summary>
    public static TemplateResult ReadBack(QueueResult changed, TemplateResult original)
    {
        var parts = changed.ToParts();
        var readings = original.Template.Learn.Zip(
            original.Readings,
            (learned, reading) => parts[learned.Key] is { Interval: not null } wider ? wider : reading
        );
        var result = new TemplateResult(changed.Name, original.Template, [.. readings]);
        changed.Warnings.ToList().ForEach(result.Warn);
        return result;
    }

    /// <summary>Null where the model declines.</summary>
    public QueueResult? Estimate(QueueSystem candidate)
    {
        if (Ask(candidate).Result is not { } result)
        {
            return null;
        }

        var estimate = ToQueueResult(candidate, result);
        estimates[estimate] = result;
        return estimate;
    }

    /// <summary>
    /// The answer for one of its estimates. Any other result is told why it is not one, and gives null.
    /// </summary>
    public TemplateAnswer? AnswerFor(QueueSystem sized, QueueResult result)
    {
        if (estimates.TryGetValue(result, out var original))
        {
            return new(ReadBack(result, original), unit);
        }

        result.Reason ??= Ask(sized).Reason ?? "the model's figures could not settle every target";
        return null;
    }

    private (TemplateResult? Result, string? Reason) Ask(QueueSystem candidate)
    {
        var tree = root.Clone();
        void Set(bool isChanged, string change) =>
            Array.ForEach(isChanged ? [Override.Parse(change)] : (Override[])[], each => each.ApplyTo(tree));

        Set(candidate.Servers != written.Servers, $"servers={candidate.Servers}");
        Set(candidate.Fleet.Replicas != written.Fleet.Replicas, $"replicas={candidate.Fleet.Replicas}");
        Set(candidate.Fleet.Balancer != written.Fleet.Balancer, "balancer=shared");
        TemplateSystems.ScaleRates(tree, SystemReader.Readers[0], candidate.TotalRate / written.TotalRate);
        return ModelledSystem.Ask(model, tree, candidate.Load, unit);
    }
}
