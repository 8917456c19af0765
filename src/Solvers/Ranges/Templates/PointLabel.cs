namespace Surrogate.Solvers;

/// <summary>What the solvers say of one point of a <see cref="SystemTemplate"/>.</summary>
/// <param name="Method">One of <see cref="Outcomes"/>.</param>
/// <param name="Customers">The length of the simulation; 0 where there was none.</param>
/// <param name="Load">
/// The busiest resource's utilisation; NaN where the kind has none, or the system is invalid.
/// </param>
/// <param name="Values">One for each learned field; NaN where the figure does not exist.</param>
/// <param name="Errors">Their standard errors.</param>
/// <param name="Approximations">What the kind's own approximation gives for them; NaN where it has none.</param>
/// <param name="Problem">Why the system has no figures; null if it has.</param>
internal sealed record PointLabel(
    string Method,
    long Customers,
    double Load,
    double[] Values,
    double[] Errors,
    double[] Approximations,
    string? Problem
)
{
    public const string Unstable = "unstable";
    public const string Invalid = "invalid";

    /// <summary>Stable, but so slow to settle that the longest run says too little.</summary>
    public const string Unsettled = "unsettled";

    public static readonly string[] Outcomes = [Methods.Exact, Methods.Simulation, Unstable, Invalid, Unsettled];

    internal bool IsAnswered => Problem is null;

    public static PointLabel Failed(string outcome, string problem, double load, int fields)
    {
        double[] none = [.. Enumerable.Repeat(double.NaN, fields)];
        return new(outcome, 0, load, none, none, none, problem);
    }
}
