using Surrogate.Inference;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>What to train. Threads can change the last digits of the weights, as the order of sums changes.</summary>
internal sealed record TrainingOptions : MethodOptions
{
    public ulong Seed { get; init; } = 1;

    /// <summary>The learners that compete; at least one.</summary>
    public IReadOnlyList<LearnerKind> Learners { get; init; } = Enum.GetValues<LearnerKind>();

    /// <summary>The network's passes over the data; the default depends on how much there is.</summary>
    public int? Epochs { get; init; }

    /// <summary>A trained network to start from.</summary>
    public Network? From { get; init; }

    /// <summary>Whether to train networks on parts of the data too, to show what more of it would bring.</summary>
    public bool LearningCurve { get; init; }
}
