using Surrogate.DataGen;
using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>A learner's place in the comparison.</summary>
/// <param name="Name">What tables call it.</param>
/// <param name="Settings">In words.</param>
/// <param name="Score">On the test split.</param>
internal sealed record ComparisonRow(string Name, string Settings, LearnerScore Score)
{
    public static ComparisonRow OfApproximation(IReadOnlyList<LabelledSystem> test, double lossLimit) =>
        new(
            "analytic approximation",
            "rescaled birth-death and M/M/n+G queues",
            LearnerScore.Of(null, test, lossLimit)
        );

    public static ComparisonRow Of(Candidate candidate, IReadOnlyList<LabelledSystem> test, double lossLimit) =>
        new(NameOf(candidate.Learner.Kind), candidate.Settings, LearnerScore.Of(candidate.Learner, test, lossLimit));

    public static string NameOf(LearnerKind kind) =>
        kind switch
        {
            LearnerKind.Tree => "decision tree",
            LearnerKind.Forest => "random forest",
            LearnerKind.Boosting => "gradient boosting",
            LearnerKind.GaussianProcess => "Gaussian process",
            _ => "neural network",
        };
}
