namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// The mean wait's typical error. A learner judges it by rows that it has fitted, whose labels are noisy. So its guess
/// is one of several signs, and the error's logarithm is their sum with weights that are fitted on held-out systems.
/// </summary>
/// <param name="Weights">One for each sign.</param>
internal sealed record WaitErrorModel(float[] Weights)
{
    public const int Signs = 9;

    /// <summary>The weights where there are too few held-out systems to fit any.</summary>
    public static WaitErrorModel Usual { get; } = new([-0.2f, 0.75f, 0.9f, 0.2f, 0.1f, 0, 0, 0, 0]);

    public static WaitErrorModel Read(BinaryReader reader) =>
        reader.ReadFloats() is { Length: Signs } weights
            ? new(weights)
            : throw new InvalidDataException("its calibration is malformed");

    public static void WriteSigns(QueueEstimate estimate, int k, Span<float> signs)
    {
        var outputs = estimate.OutputsOf(k);
        signs[0] = 1;
        signs[1] = Bounded(outputs[Outputs.Scatter + Outputs.Delay]);
        signs[2] = Outputs.BoundedOverScatter(outputs);
        signs[3] = MathF.Log(Math.Min(Math.Abs(outputs[Outputs.Delay]), 25) + 0.05f);
        signs[4] = MathF.Log(estimate.Outcomes.Length);
        signs[5] = Bounded(outputs[Outputs.CurveScatter + 1]);
        signs[6] = Bounded(outputs[Outputs.CurveScatter + 2]);
        signs[7] = MathF.Log(Math.Min(estimate.Disagreement, 25) + 0.005f);
        signs[8] = estimate.Approximation.Queue.HasPatience ? 1 : 0;

        static float Bounded(float logScatter) => Math.Clamp(logScatter, -7, 2);
    }

    /// <summary>As a share of a class's mean wait.</summary>
    public double ErrorOf(QueueEstimate estimate, int k)
    {
        Span<float> signs = stackalloc float[Signs];
        WriteSigns(estimate, k, signs);
        float sum = 0;
        for (int i = 0; i < Signs; i++)
        {
            sum += Weights[i] * signs[i];
        }

        return MathF.Exp(Math.Clamp(sum, -7, 2));
    }
}
