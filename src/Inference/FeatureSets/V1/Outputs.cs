namespace Surrogate.Inference.FeatureSets.V1;

/// <summary>What a learner gives for a row. All zeros stand for the analytic approximation.</summary>
internal static class Outputs
{
    /// <summary>The corrections to the three <see cref="CongestionParameters"/>.</summary>
    public const int Delay = 0;
    public const int Wait = 1;
    public const int Full = 2;

    /// <summary>
    /// The first of three: the logarithm of a percentile over that of the <see cref="ResponseMixture"/>.
    /// </summary>
    public const int Percentile = 3;

    public const int Regressed = 6;

    /// <summary>
    /// The first of six: the logarithm of the typical error of each output above. The first is that of the whole mean
    /// wait.
    /// </summary>
    public const int Scatter = Regressed;

    /// <summary>The classifier's log odds that the loss is below the limit.</summary>
    public const int Reliable = Scatter + Regressed;

    public const int Count = Reliable + 1;

    /// <summary>
    /// How much of a percentile's correction applies: none where nobody waits, as the mixture is then exact.
    /// </summary>
    public static double Gate(double waitProbability) => waitProbability / (waitProbability + 0.002);

    public static double ScatterOf(ReadOnlySpan<float> outputs, int output) =>
        Math.Exp(Math.Clamp(outputs[Scatter + output], -9, 2));
}
