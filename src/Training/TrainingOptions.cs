using Surrogate.Inference;
using Surrogate.Inference.FeatureSets.V2;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>What to train. Threads can change the last digits of the weights, as the order of sums changes.</summary>
internal sealed record TrainingOptions : MethodOptions
{
    /// <summary>A Gaussian process cannot hold as many rows as the queue's model needs.</summary>
    public static IReadOnlyList<LearnerKind> QueueLearners { get; } =
    [LearnerKind.Tree, LearnerKind.Forest, LearnerKind.Boosting, LearnerKind.Network];

    public ulong Seed { get; init; } = 1;

    /// <summary>The learners that compete; at least one.</summary>
    public IReadOnlyList<LearnerKind> Learners { get; init; } = QueueLearners;

    /// <summary>The network's passes over the data; the default depends on how much there is.</summary>
    public int? Epochs { get; init; }

    /// <summary>
    /// A model to start from: its network, where that has today's features, and else its answers as further labels.
    /// </summary>
    public LearnedModel? From { get; init; }

    /// <summary>The network to go on training; null for a new one.</summary>
    public Network? Start => From is { Learner: Network network, FeatureSet: FeatureSetV2 } ? network : null;

    /// <summary>A model with older features, whose answers are learned.</summary>
    public LearnedModel? Teacher => From is { FeatureSet: not FeatureSetV2 } ? From : null;

    /// <summary>Whether to train networks on parts of the data too, to show what more of it would bring.</summary>
    public bool LearningCurve { get; init; }
}
