namespace Surrogate.Planning;

/// <summary>An engine as a list of numbers, for a search.</summary>
internal static class Coefficients
{
    public const int Step = 0;
    public const int PerToken = 1;
    public const int PerCachedToken = 2;
    public const int Overhead = 3;

    /// <summary>This one and the next are fitted only where they earn their place.</summary>
    public const int PerTokenPair = 4;

    public const int OverheadSteps = 5;

    public static string[] Names { get; } =
    ["step", "perToken", "perCachedToken", "overhead", "perTokenPair", "overheadSteps"];

    public static double[] Of(LlmEngine engine) =>
        [
            engine.Step,
            engine.PerToken,
            engine.PerCachedToken,
            engine.Overhead,
            engine.PerTokenPair,
            engine.OverheadSteps,
        ];

    public static LlmEngine ToEngine(double[] values) =>
        new(values[Step])
        {
            PerToken = values[PerToken],
            PerCachedToken = values[PerCachedToken],
            Overhead = values[Overhead],
            PerTokenPair = values[PerTokenPair],
            OverheadSteps = Math.Min(values[OverheadSteps], LlmEngine.MostOverheadSteps),
        };
}
