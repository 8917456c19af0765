namespace Surrogate.Planning;

/// <summary>A limit on one figure of any kind of system. <c>ToString</c> gives it as a person would type it.</summary>
internal interface ITarget
{
    /// <summary>The figure, as messages name it.</summary>
    string Path { get; }

    /// <summary>The last step of the path, which gives the figure's unit.</summary>
    string Field { get; }

    Threshold Threshold { get; }

    /// <summary>Null where the figure does not exist, or the method does not give it.</summary>
    Reading? ReadIn(SystemResult result);
}

internal static class TargetExtensions
{
    /// <summary>Whether the estimate meets the target, whatever its interval. A missing figure does not.</summary>
    public static bool IsMetBy(this ITarget target, SystemResult? result) =>
        result is not null && target.ReadIn(result) is { } reading && target.Threshold.Allows(reading.Value);

    /// <summary>The ratio of the figure to its limit; above 1 is a miss.</summary>
    public static double ShortfallIn(this ITarget target, SystemResult? result) =>
        result is not null && target.ReadIn(result) is { } reading
            ? target.Threshold.Shortfall(reading.Value)
            : double.PositiveInfinity;

    /// <summary>Such as "meanWait is 2 s".</summary>
    public static string Describe(this ITarget target, SystemResult result, ShowFigure show) =>
        $"{target.Path} is "
        + (target.ReadIn(result) is var (value, interval) ? show(target.Field, value, interval) : "absent");
}
