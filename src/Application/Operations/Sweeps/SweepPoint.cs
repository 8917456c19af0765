namespace Surrogate.Application;

/// <summary>A figure of a result, and its interval if it has one.</summary>
internal readonly record struct Reading(double Value, Interval? Interval);

/// <summary>One system of a sweep: its answer, or why it has none.</summary>
/// <param name="Values">One for each varied field.</param>
/// <param name="Answer">Null where it failed.</param>
/// <param name="Error">Why it failed.</param>
/// <param name="IsUnstable">Whether it failed for having no steady state.</param>
internal sealed record SweepPoint(SweepValue[] Values, Answer? Answer, Exception? Error = null, bool IsUnstable = false)
{
    public Node? Result => field ??= Answer?.ToTree();

    public string Mark =>
        IsUnstable ? "unstable"
        : Error is InputException ? "invalid"
        : "failed";
}
