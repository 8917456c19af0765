namespace Surrogate.Formats;

/// <summary>A figure of a result, and its interval if it has one.</summary>
internal readonly record struct Reading(double Value, Interval? Interval);

/// <summary>One system of a sweep: its answer, or why it has none.</summary>
/// <param name="Values">One for each varied field.</param>
/// <param name="Answer">Null where it failed.</param>
/// <param name="Error">Why it failed.</param>
/// <param name="IsUnstable">Whether it failed for having no steady state.</param>
internal sealed record SweepPoint(SweepValue[] Values, Answer? Answer, Exception? Error = null, bool IsUnstable = false)
{
    /// <summary>The answer's JSON as a tree, so that a figure of any kind of system can be found by its path.</summary>
    public Node? Result => field ??= Answer is null ? null : Parse(Answer);

    public string Mark => IsUnstable ? "unstable" : Error is InputException ? "invalid" : "failed";

    private static Node Parse(Answer answer)
    {
        var json = new JsonWriter();
        answer.WriteJson(json);
        return JsonParser.Parse(json.Written, "a result", 1);
    }
}
