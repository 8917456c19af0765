using static Surrogate.Solvers.Require;

namespace Surrogate.Solvers;

/// <summary>
/// Jobs that arrive as a Poisson stream and split into subtasks, which identical servers start in arrival order.
/// Times and rates share one unit of the caller's choice. Immutable.
/// </summary>
public sealed class BatchQueueSystem
{
    /// <summary>Describes a batch queue.</summary>
    /// <param name="servers">From 1 to 1,000,000.</param>
    /// <param name="buffer">
    /// A job is lost while so many have subtasks waiting, from 1 to 10,000,000; null for no limit.
    /// </param>
    /// <param name="rate">Jobs per unit of time.</param>
    /// <param name="batch">The subtasks in a job.</param>
    /// <param name="service">One subtask's time on a server.</param>
    /// <exception cref="InputException">A value is out of range.</exception>
    public BatchQueueSystem(int servers, int? buffer, double rate, BatchSize batch, Distribution service)
    {
        ArgumentNullException.ThrowIfNull(batch);
        ArgumentNullException.ThrowIfNull(service);
        Servers = Between("servers", servers, 1, Limits.Servers);
        Buffer = buffer is { } places ? Between("buffer", places, 1, Limits.Buffer) : null;
        Rate = Positive("rate", rate);
        Batch = batch;
        Service = service;
        if (Load > Limits.Load)
        {
            throw new InputException(
                "",
                $"the load is {Show(Load)} per server, above the limit of {Show(Limits.Load)}; check the units"
            );
        }
    }

    /// <summary>A label, which the result repeats.</summary>
    public string? Name { get; init; }

    /// <summary>The number of servers.</summary>
    public int Servers { get; }

    /// <summary>The most jobs that may have subtasks waiting; null for no limit.</summary>
    public int? Buffer { get; }

    /// <summary>Jobs per unit of time.</summary>
    public double Rate { get; }

    /// <summary>The subtasks in a job.</summary>
    public BatchSize Batch { get; }

    /// <summary>One subtask's time on a server.</summary>
    public Distribution Service { get; }

    /// <summary>The servers that the offered work would keep busy.</summary>
    internal double Work => Rate * Batch.Mean * Service.Mean;

    internal double Load => Work / Servers;

    internal int FewestStableServers =>
        Buffer is null ? (int)Math.Min(Math.Floor(Work * (1 + 1e-12)) + 1, int.MaxValue) : 1;

    internal bool IsStable => Servers >= FewestStableServers;

    internal void RequireStable()
    {
        if (!IsStable)
        {
            throw new InputException(
                "",
                $"the queue is unstable: its load is {Show(Load)} per server, and with no buffer limit it must "
                    + $"be below 1. Use at least {FewestStableServers} servers, or set a buffer"
            );
        }
    }
}
