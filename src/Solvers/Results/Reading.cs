namespace Surrogate.Solvers;

/// <summary>One figure of a result.</summary>
/// <param name="Value">The figure itself.</param>
/// <param name="Interval">Its 95% interval, if it has one.</param>
internal readonly record struct Reading(double Value, Interval? Interval = null)
{
    /// <summary>The limits that the system sets on the figure, whatever the method; null where it sets none.</summary>
    public Interval? Bounds { get; init; }
}
