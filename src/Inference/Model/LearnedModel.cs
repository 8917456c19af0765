using Surrogate.Inference.FeatureSets;
using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>Everything that a model file holds. Immutable.</summary>
/// <param name="Ranges">One for each dataset with ranges of its own; a system must lie wholly within one.</param>
/// <param name="LossLimit">What the classifier was trained for.</param>
/// <param name="Learner">From features to outputs.</param>
/// <param name="Calibration">From spreads to intervals.</param>
internal sealed record LearnedModel(
    IReadOnlyList<SystemRanges> Ranges,
    double LossLimit,
    Learner Learner,
    Calibration Calibration
)
{
    public FeatureSet FeatureSet => Learner.FeatureSet;

    /// <summary>
    /// A model of feature set 1 that proved the more accurate on the systems that it covers, and so gives their means.
    /// </summary>
    public LearnedModel? Specialist { get; init; }

    /// <summary>Why the model cannot answer for a system; null if it can.</summary>
    public RangeMiss? FindMiss(QueueSystem system)
    {
        RangeMiss? first = null;
        for (int i = 0; i < Ranges.Count; i++)
        {
            if (FeatureSet.FindMiss(Ranges[i], system) is not { } miss)
            {
                return null;
            }

            first ??= miss;
        }

        return first;
    }

    /// <summary>The full result for a system within the ranges.</summary>
    public QueueResult Answer(QueueSystem system, double lossLimit) => FeatureSet.Answer(this, system, lossLimit);
}
