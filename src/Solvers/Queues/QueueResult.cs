namespace Surrogate.Solvers;

/// <summary>How a queue performs, and which method says so. Times are in the system's own unit.</summary>
public sealed class QueueResult : SystemResult
{
    internal QueueResult(QueueSystem system, string method, QueueMetrics overall, QueueMetrics[] classes)
        : base(system.Name, method)
    {
        Overall = overall;
        Classes = classes;
        SharesSpeed = system.Has(Traits.Speed);
        double work = SharesSpeed
            ? classes.Select((own, k) => own.Throughput.GetValueOrDefault() * system.Classes[k].Service.Mean).Sum()
            : overall.MeanBusy.GetValueOrDefault();
        Utilization = Math.Min(1, work / system.PeakSpeed);
    }

    /// <summary>
    /// The share of time that a server is busy; with a shared speed, the share of its peak that is used.
    /// </summary>
    public double Utilization { get; }

    /// <summary>All classes together.</summary>
    public QueueMetrics Overall { get; }

    /// <summary>Each class, in the system's order.</summary>
    public IReadOnlyList<QueueMetrics> Classes { get; }

    internal bool SharesSpeed { get; }

    /// <summary>A class by its name.</summary>
    /// <exception cref="KeyNotFoundException">No class has that name.</exception>
    public QueueMetrics this[string name] =>
        Classes.FirstOrDefault(metrics => metrics.Name == name)
        ?? throw new KeyNotFoundException(
            $"No class is named '{name}'; there are: {string.Join(", ", Classes.Select(c => c.Name))}."
        );

    internal override ResultPart ToParts() =>
        new ResultPart(Name)
            .With(FieldNames.Utilization, Utilization)
            .With(ResultPart.Overall, PartOf(Overall))
            .With("classes", Classes.Select(PartOf));

    private static ResultPart PartOf(QueueMetrics metrics)
    {
        var part = new ResultPart(metrics.Name);
        foreach (var key in metrics.Keys)
        {
            part.With(key.Name, metrics[key], metrics.IntervalOf(key));
        }

        if (metrics.Distribution is { } distribution)
        {
            part.Series[FieldNames.Distribution] = distribution;
        }

        return metrics.ReliableProbability is { } probability ? part.With("reliableProbability", probability) : part;
    }
}
