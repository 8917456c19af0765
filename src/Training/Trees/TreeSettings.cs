using Surrogate.Inference;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>The size of a tree learner.</summary>
/// <param name="Trees">How many.</param>
/// <param name="Leaves">The most in each.</param>
/// <param name="RowsPerLeaf">The fewest.</param>
/// <param name="FeatureShare">The share of the features that each tree sees.</param>
/// <param name="Rate">Boosting's learning rate.</param>
internal sealed record TreeSettings(int Trees, int Leaves, int RowsPerLeaf, double FeatureShare, double Rate)
{
    /// <summary>The settings that validation chooses between. Each kind gets as many.</summary>
    public static TreeSettings[] Candidates(LearnerKind kind, int rows)
    {
        int trees = rows < 40_000 ? 100 : 250;
        int leaves = Math.Clamp(rows / 100, 8, 256);
        return kind switch
        {
            LearnerKind.Tree => [Deep(1, 5, 1), Deep(1, 20, 1), Deep(1, 80, 1)],
            LearnerKind.Forest => [Deep(trees / 10, 3, 0.3), Deep(trees / 10, 15, 0.3), Deep(trees / 10, 5, 0.6)],
            _ =>
            [
                new(trees, leaves, 20, 0.25, 0.06),
                new(trees, leaves, 20, 0.25, 0.15),
                new(trees, leaves / 4 + 2, 20, 0.25, 0.15),
            ],
        };

        TreeSettings Deep(int count, int rowsPerLeaf, double featureShare) =>
            new(count, Math.Clamp(rows / rowsPerLeaf, 2, count == 1 ? 32768 : 4096), rowsPerLeaf, featureShare, 1);
    }

    /// <summary>For a template's few features, each of which matters.</summary>
    public static TreeSettings ForFewFeatures(LearnerKind kind, int rows) =>
        kind switch
        {
            LearnerKind.Tree => new(1, Math.Clamp(rows / 3, 2, 4096), 3, 1, 1),
            LearnerKind.Forest => new(20, Math.Clamp(rows / 3, 2, 4096), 3, 1, 1),
            _ => new(300, Math.Clamp(rows / 100, 8, 64), 5, 1, 0.1),
        };

    public override string ToString() =>
        $"{Trees} × up to {Leaves} leaves of {RowsPerLeaf}+ rows"
        + (FeatureShare < 1 ? $", {Require.Show(100 * FeatureShare)}% of the features" : "")
        + (Rate < 1 ? $", rate {Require.Show(Rate)}" : "");
}
