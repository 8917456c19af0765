using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A target on any figure of any kind's result, which it finds by its path in the result's tree.</summary>
internal sealed record PathTarget(string Text, ShownFigure Figure, Threshold Threshold)
{
    // An approximation with no interval decides only what lies beyond this factor of the limit.
    private const double ApproximationReach = 1.25;

    /// <summary>
    /// Whether the estimate meets the target, whatever its interval. An unstable system, or a missing figure, does not.
    /// </summary>
    public bool IsMetBy(Node? result) => Figure.In(result) is { } reading && Threshold.Allows(reading.Value);

    public double ShortfallIn(Node? result) =>
        Figure.In(result) is { } reading ? Threshold.Shortfall(reading.Value) : double.PositiveInfinity;

    public Verdict Judge(Node? result)
    {
        if (Figure.In(result) is not var (value, interval))
        {
            return Verdict.Missed;
        }

        string? method = result!["method"]?.Text;
        bool isExact =
            method == Methods.Exact && result["approximate"]?.Children.Any(field => field.Text == Figure.Field) != true;

        // A simulation warns when it was too short for its intervals.
        double stretch =
            method == Methods.Simulation && result["warnings"] is not null
                ? Threshold.ShortRunStretch
                : Threshold.SimulationStretch;
        return Threshold.Judge(
            interval is { } known ? Threshold.Stretch(value, known, stretch)
            : isExact || method == Methods.Simulation ? new(value, value)
            : new(value / ApproximationReach, value * ApproximationReach)
        );
    }

    /// <exception cref="InputException">The result has no such figure.</exception>
    public void RequireIn(Node result)
    {
        if (Figure.Lack(result) is { } problem)
        {
            throw TargetText.Refuse(Text, problem);
        }
    }

    public string Cell(Node? result, TimeUnit? unit, bool withInterval = true) =>
        Figure.Cell(result, unit, withInterval);
}
