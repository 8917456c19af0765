namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>What a learner gives for a row. All zeros stand for the analytic approximation.</summary>
internal static class Outputs
{
    /// <summary>The corrections to the logarithms and log odds of a <see cref="ClassApproximation"/>.</summary>
    public const int Delay = 0;
    public const int Busy = 1;
    public const int Full = 2;
    public const int Abandon = 3;
    public const int LeaverWait = 4;

    /// <summary>The first of the logarithms of the factors on the wait curve's rises.</summary>
    public const int Rise = 5;

    /// <summary>
    /// The first of four: the logarithm of the typical error of each of the first outputs. That of the delay is the
    /// whole mean wait's.
    /// </summary>
    public const int Scatter = Rise + WaitCurve.Knots - 1;

    /// <summary>The first of four: the same for the wait curve, at the normal scores -2, 0, 2 and 4.</summary>
    public const int CurveScatter = Scatter + 4;

    /// <summary>The classifier's log odds that the class's loss is below the limit.</summary>
    public const int Reliable = CurveScatter + 4;

    /// <summary>The same for all classes together.</summary>
    public const int AllReliable = Reliable + 1;

    /// <summary>
    /// The logarithm of the mean wait's typical error, without the noise that the labels add to its scatter.
    /// </summary>
    public const int WaitError = AllReliable + 1;

    public const int Count = WaitError + 1;

    /// <summary>
    /// How far <see cref="WaitError"/> counts below the scatter. Noisy labels cannot show that an error is any smaller.
    /// </summary>
    public const float LeastOverScatter = -2;

    public static float OverScatter(ReadOnlySpan<float> outputs) => outputs[WaitError] - outputs[Scatter + Delay];

    public static float BoundedOverScatter(ReadOnlySpan<float> outputs) =>
        Math.Clamp(OverScatter(outputs), LeastOverScatter, -LeastOverScatter);

    public static double Sigmoid(double logit) => 1 / (1 + Math.Exp(-Math.Clamp(logit, -700, 30)));

    public static double ScatterOf(ReadOnlySpan<float> outputs, int output) =>
        Math.Exp(Math.Clamp(outputs[Scatter + output], -9, 2));
}
