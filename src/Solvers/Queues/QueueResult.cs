namespace Surrogate.Solvers;

/// <summary>How a queue performs, and which method says so. Times are in the system's own unit.</summary>
public sealed class QueueResult : SystemResult
{
    internal QueueResult(QueueSystem system, string method, QueueMetrics overall, QueueMetrics[] classes)
        : this(system.Name, method, overall, classes, ServedWork(system, overall, classes) / system.PeakSpeed) =>
        SharesSpeed = system.Has(Traits.Speed);

    internal QueueResult(string? name, string method, QueueMetrics overall, QueueMetrics[] classes, double utilization)
        : base(name, method)
    {
        Overall = overall;
        Classes = classes;
        Utilization = Math.Min(1, utilization);
    }

    /// <summary>
    /// The share of time that a server is busy; with a shared speed, the share of its peak that is used.
    /// </summary>
    public double Utilization { get; }

    /// <summary>All classes together.</summary>
    public QueueMetrics Overall { get; }

    /// <summary>Each class, in the system's order.</summary>
    public IReadOnlyList<QueueMetrics> Classes { get; }

    internal bool SharesSpeed { get; init; }

    /// <summary>Each of the system's periods. The other figures are then for their whole span.</summary>
    public IReadOnlyList<PeriodResult> Periods { get; internal set; } = [];

    /// <summary>Null unless a class has a backlog.</summary>
    public DrainMetrics? Drain { get; internal set; }

    /// <summary>A class by its name.</summary>
    /// <exception cref="KeyNotFoundException">No class has that name.</exception>
    public QueueMetrics this[string name] =>
        Classes.FirstOrDefault(metrics => metrics.Name == name)
        ?? throw new KeyNotFoundException(
            $"No class is named '{name}'; there are: {string.Join(", ", Classes.Select(c => c.Name))}."
        );

    /// <summary>Other figures under another name, with what this result says of its method.</summary>
    internal QueueResult With(string? name, QueueResult figures)
    {
        QueueResult other = new(name, Method, figures.Overall, [.. figures.Classes], figures.Utilization)
        {
            Reason = Reason,
            Approximate = Approximate,
        };
        Warnings.ToList().ForEach(other.Warn);
        return other;
    }

    internal override ResultPart ToParts()
    {
        var parts = WithFigures(new(Name));
        foreach (var entry in Drain?.Entries ?? [])
        {
            parts.With(entry.Field, entry.Value, entry.Interval);
        }

        return Periods.Count == 0
            ? parts
            : parts.With("periods", Periods.Select(period => period.Figures.WithFigures(new(period.Name))));
    }

    private static double ServedWork(QueueSystem system, QueueMetrics overall, QueueMetrics[] classes) =>
        system.Has(Traits.Speed)
            ? classes.Select((own, k) => own.Throughput.GetValueOrDefault() * system.Classes[k].Service.Mean).Sum()
            : overall.MeanBusy.GetValueOrDefault();

    private ResultPart WithFigures(ResultPart part) =>
        part.With(FieldNames.Utilization, Utilization)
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
