namespace Surrogate.Cluster;

/// <summary>A job as it is stored, without its subtasks.</summary>
internal sealed record JobRecord
{
    public required string Id { get; init; }

    public long Owner { get; init; }

    public string? Name { get; init; }

    /// <summary>What runs its subtasks, which is also the name of their queue in Hangfire.</summary>
    public required string Run { get; init; }

    public int Priority { get; init; }

    public int Total { get; init; }

    /// <summary>How many subtasks have their result, which may be an error.</summary>
    public int Done { get; init; }

    /// <summary>How many of those results are errors.</summary>
    public int Failed { get; init; }

    /// <summary>How many of those errors blame the input.</summary>
    public int Invalid { get; init; }

    /// <summary>What the subtasks that are done took in all.</summary>
    public double Seconds { get; init; }

    /// <summary>The seconds that a subtask took in the latest chunk.</summary>
    public double SecondsPerSubtask { get; init; }

    public DateTime Submitted { get; init; }

    public DateTime? Started { get; init; }

    /// <summary>When it was finished or cancelled. Nothing about it changes afterwards.</summary>
    public DateTime? Ended { get; init; }

    public bool IsCancelled => Ended is not null && Done < Total;
}
