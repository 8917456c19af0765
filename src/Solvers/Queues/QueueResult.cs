namespace Surrogate.Solvers;

/// <summary>How a queue performs, and which method says so. Times are in the system's own unit.</summary>
public sealed class QueueResult
{
    internal QueueResult(QueueSystem system, string method, QueueMetrics overall, QueueMetrics[] classes)
    {
        Name = system.Name;
        Method = method;
        Overall = overall;
        Classes = classes;
        Utilization = Math.Min(1, overall.MeanBusy.GetValueOrDefault() / system.Servers);
    }

    /// <summary>The system's name, if it has one.</summary>
    public string? Name { get; }

    /// <summary><c>surrogate</c>, <c>exact</c>, <c>simulation</c>, or the name of an approximation.</summary>
    public string Method { get; }

    /// <summary>Why a prediction fell back to a solver; null if it did not.</summary>
    public string? Reason { get; internal set; }

    /// <summary>The fields that an otherwise exact method only estimates.</summary>
    public IReadOnlyList<string> Approximate { get; internal set; } = [];

    /// <summary>What a reader should know before trusting the figures.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <summary>The share of time that a server is busy.</summary>
    public double Utilization { get; }

    /// <summary>All classes together.</summary>
    public QueueMetrics Overall { get; }

    /// <summary>Each class, in the system's order.</summary>
    public IReadOnlyList<QueueMetrics> Classes { get; }

    /// <summary>From a simulation, the shortest run whose intervals can be trusted.</summary>
    internal double CustomersNeeded { get; set; }

    /// <summary>A class by its name.</summary>
    /// <exception cref="KeyNotFoundException">No class has that name.</exception>
    public QueueMetrics this[string name] =>
        Classes.FirstOrDefault(metrics => metrics.Name == name)
        ?? throw new KeyNotFoundException($"No class is named '{name}'; there are: {string.Join(", ", Classes.Select(c => c.Name))}.");

    internal void Warn(string warning) => Warnings = [.. Warnings, warning];
}
