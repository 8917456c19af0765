namespace Surrogate.Solvers;

/// <summary>
/// What a queue needs of a method, beyond classes in strict order whose times are given by moments. Each method lists
/// the traits that it supports, so a new one is declined by all of them until one is taught it.
/// </summary>
[Flags]
internal enum Traits
{
    None = 0,
    ArrivalMatrices = 1 << 0,
    GapShape = 1 << 1,
    OwnArrivals = 1 << 2,
    Patience = 1 << 3,

    /// <summary>Classes share a line, or are served in another order than the list's.</summary>
    Priorities = 1 << 4,
    WaitLimit = 1 << 5,
    ResponseLimit = 1 << 6,
    Percentiles = 1 << 7,

    /// <summary>A service that is phase-type, but not one that three moments describe.</summary>
    ServiceMatrices = 1 << 8,

    /// <summary>A service with no phase-type form, other than a constant.</summary>
    ServiceShape = 1 << 9,
    JoinList = 1 << 10,
    ArrivalPattern = 1 << 17,
    Replicas = 1 << 11,

    /// <summary>Requests in service share a speed, and it is not enough for all to run at 1.</summary>
    Speed = 1 << 12,
    Preemption = 1 << 13,
    Periods = 1 << 14,
    Backlog = 1 << 15,

    /// <summary>A class has a timeout, or retries.</summary>
    Retries = 1 << 16,

    /// <summary>Those that need a <see cref="Timeline"/>.</summary>
    Time = Periods | Backlog | Retries,

    /// <summary>Those of a <see cref="Solvers.Fleet"/>.</summary>
    Fleet = Replicas | Speed | Preemption,

    /// <summary>Those that ask for further figures, and do not change how the queue behaves.</summary>
    Questions = WaitLimit | ResponseLimit | Percentiles,
}
