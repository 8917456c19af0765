namespace Surrogate.Inference.FeatureSets.V1;

/// <summary>
/// The three numbers from which a row's means follow. Classes are drawn independently and share the buffer, so all meet
/// the same two odds, and differ only by how likely they are to join.
/// </summary>
/// <param name="LogDelay">The logarithm of a delayed request's mean wait, in mean services of the whole mix.</param>
/// <param name="WaitLogit">The log odds that an arrival who finds room finds every server busy.</param>
/// <param name="FullLogit">The log odds that an arrival finds the buffer full.</param>
internal readonly record struct CongestionParameters(double LogDelay, double WaitLogit, double FullLogit)
{
    public static double Sigmoid(double logit) => 1 / (1 + Math.Exp(-Math.Clamp(logit, -700, 30)));

    public static double Logit(double probability) => Math.Log(probability / (1 - probability));

    /// <summary>The approximation, corrected by what a learner gives for its row.</summary>
    public CongestionParameters Corrected(ReadOnlySpan<float> outputs) =>
        new(LogDelay + outputs[Outputs.Delay], WaitLogit + outputs[Outputs.Wait], FullLogit + outputs[Outputs.Full]);

    public double Busy(int? buffer) => buffer == 0 ? 0 : Sigmoid(WaitLogit);

    public double Full(int? buffer) => buffer is null ? 0 : Sigmoid(FullLogit);

    public double Loss(double join, int? buffer) => double.Lerp((1 - join) * Busy(buffer), 1, Full(buffer));

    /// <summary>Where there is a buffer.</summary>
    public double WaitProbability(double join) => Delayed(Sigmoid(WaitLogit), join);

    /// <summary>The share of served requests that wait.</summary>
    public static double Delayed(double busy, double join) => join * busy / (1 - busy + join * busy);
}
