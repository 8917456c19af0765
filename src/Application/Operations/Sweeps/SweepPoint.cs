namespace Surrogate.Application;

/// <summary>What a sweep needs of one point's result, whether it was found here or by a worker.</summary>
/// <param name="Method">How it was found.</param>
/// <param name="Warnings">As the result gives them.</param>
/// <param name="Figures">Its numbers.</param>
/// <param name="WriteJson">Writes the whole result as one object.</param>
internal sealed record PointResult(
    string Method,
    IReadOnlyList<string> Warnings,
    Lazy<ResultPart> Figures,
    Action<JsonWriter> WriteJson
)
{
    public static PointResult Of(ResultAnswer answer) =>
        new(answer.Result.Method, answer.Result.Warnings, new(answer.Result.ToParts), answer.WriteJson);
}

/// <summary>One system of a sweep: its result, or why it has none.</summary>
/// <param name="Values">One for each varied field.</param>
/// <param name="Result">Null where it failed.</param>
/// <param name="Error">Why it failed.</param>
/// <param name="IsUnstable">Whether it failed for having no steady state.</param>
internal sealed record SweepPoint(
    SweepValue[] Values,
    PointResult? Result,
    Exception? Error = null,
    bool IsUnstable = false
)
{
    public ResultPart? Figures => Result?.Figures.Value;

    public string Mark =>
        IsUnstable ? "unstable"
        : Error is InputException ? "invalid"
        : "failed";
}
