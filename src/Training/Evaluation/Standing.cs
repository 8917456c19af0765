using Surrogate.DataGen;
using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>A learner's place in the comparison.</summary>
/// <param name="Name">What tables call it.</param>
/// <param name="Settings">In words.</param>
/// <param name="Score">On the test split.</param>
internal sealed record Standing(string Name, string Settings, LearnerScore Score)
{
    public static Standing OfApproximation(IReadOnlyList<LabelledSystem> test, double lossLimit) =>
        new("analytic approximation", "a rescaled birth-death queue", LearnerScore.Of(null, test, lossLimit));

    public static Standing Of(Contestant contestant, IReadOnlyList<LabelledSystem> test, double lossLimit) =>
        new(NameOf(contestant.Learner.Kind), contestant.Settings, LearnerScore.Of(contestant.Learner, test, lossLimit));

    public static string NameOf(LearnerKind kind) =>
        kind switch
        {
            LearnerKind.Tree => "decision tree",
            LearnerKind.Forest => "random forest",
            LearnerKind.Boosting => "gradient boosting",
            _ => "neural network",
        };
}
