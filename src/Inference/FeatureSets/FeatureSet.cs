using Surrogate.Inference.FeatureSets.V1;
using Surrogate.Inference.FeatureSets.V2;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets;

/// <summary>
/// What a learner is told of a system, and how its outputs become an answer. Stored models depend on every value of
/// their set, so a set never changes: add another to <see cref="All"/>.
/// </summary>
internal abstract class FeatureSet : RowLayout
{
    /// <summary>Every set that this release can read. Their versions count from 1.</summary>
    public static IReadOnlyList<FeatureSet> All { get; } = [FeatureSetV1.Instance, FeatureSetV2.Instance];

    /// <summary>What a model file knows the set by.</summary>
    public abstract int Version { get; }

    public abstract string Name { get; }

    /// <summary>In the order of a row.</summary>
    public abstract IReadOnlyList<string> FeatureNames { get; }

    /// <summary>How many of the <see cref="CalibratedField"/>s its models hold.</summary>
    public abstract int CalibratedFieldCount { get; }

    /// <summary>Why a model of this set, trained on these ranges, cannot answer for a system; null if it can.</summary>
    public abstract RangeMiss? FindMiss(SystemRanges ranges, QueueSystem system);

    /// <summary>The full result for a system within the model's ranges.</summary>
    public abstract QueueResult Answer(LearnedModel model, QueueSystem system, double lossLimit);

    public override string ToString() => $"{Version} ({Name})";
}
