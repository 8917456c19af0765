namespace Surrogate.Solvers;

/// <summary>
/// How a queue performs in one period. A request, with all its attempts, counts in the period in which it first
/// arrived. The numbers present and the utilization are averages over the period's own time.
/// </summary>
public sealed class PeriodResult
{
    internal PeriodResult(Stage stage, QueueResult figures)
    {
        Stage = stage;
        Figures = figures;
    }

    /// <summary>The period's name, if it has one.</summary>
    public string? Name => Stage.Name;

    /// <summary>The servers of each replica.</summary>
    public int Servers => Stage.Servers;

    /// <summary>The replicas that get new requests.</summary>
    public int Replicas => Stage.Replicas;

    /// <inheritdoc cref="QueueResult.Utilization"/>
    public double Utilization => Figures.Utilization;

    /// <inheritdoc cref="QueueResult.Overall"/>
    public QueueMetrics Overall => Figures.Overall;

    /// <inheritdoc cref="QueueResult.Classes"/>
    public IReadOnlyList<QueueMetrics> Classes => Figures.Classes;

    internal Stage Stage { get; }

    /// <summary>The same figures in the form that targets read.</summary>
    internal QueueResult Figures { get; }
}

/// <summary>The time from the start until nobody waits, for a queue with a backlog.</summary>
public sealed class DrainMetrics : PartMetrics
{
    internal const string TimeField = "drainTime";

    internal DrainMetrics()
        : base(null) { }

    /// <summary>Its mean.</summary>
    public double? DrainTime => this[TimeField];

    /// <summary>One of its percentiles: 50, 95, 99, or one that the system asks for.</summary>
    public double? Percentile(double percent) => this[FieldOf(percent)];

    internal static string FieldOf(double percent) => Solvers.Percentile.Prefix(percent) + "DrainTime";
}
