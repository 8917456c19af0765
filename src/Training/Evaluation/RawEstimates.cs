using Surrogate.Inference;
using Surrogate.Inference.FeatureSets.V1;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>What a learner says of a system before calibration: a row for each class, then one overall.</summary>
internal sealed record RawEstimates(RowEstimate[] Rows, float[] LearnerOutputs)
{
    /// <summary>With no learner, the analytic approximation.</summary>
    public static RawEstimates Of(Learner? learner, QueueSystem system)
    {
        int classes = system.Classes.Count;
        var estimates = new RawEstimates(new RowEstimate[classes + 1], new float[(classes + 1) * Outputs.Count]);
        FeatureSetV1.Estimate(learner, system, estimates.LearnerOutputs, estimates.Rows, new ClassOutcome[classes]);
        return estimates;
    }

    public double ValueOf(int row, QueueField field) => Rows[row][(int)field].Value;
}
