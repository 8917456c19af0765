using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Inference.FeatureSets.V2;
using static Surrogate.Solvers.QueueField;

namespace Surrogate.Training;

/// <summary>How often a verdict of reliable was right.</summary>
internal sealed record Confusion(int TrueYes, int FalseYes, int FalseNo, int TrueNo)
{
    public double Precision => (double)TrueYes / (TrueYes + FalseYes);

    public double Recall => (double)TrueYes / (TrueYes + FalseNo);

    public double F1 => 2.0 * TrueYes / (2 * TrueYes + FalseYes + FalseNo);

    /// <summary>The lower F1 of the two verdicts.</summary>
    public double LowerF1 => Math.Min(F1, 2.0 * TrueNo / (2 * TrueNo + FalseYes + FalseNo));

    public static Confusion Of(IEnumerable<(bool Said, bool True)> verdicts)
    {
        var counts = verdicts.CountBy(verdict => verdict).ToDictionary();
        return new(Count(true, true), Count(true, false), Count(false, true), Count(false, false));

        int Count(bool said, bool truth) => counts.GetValueOrDefault((said, truth));
    }
}

/// <summary>
/// A learner at its two jobs, over the classes of held-out systems. Responses are in units of the class's mean service.
/// </summary>
/// <param name="Error">The mean relative error of the mean response.</param>
/// <param name="CongestedError">The same, for congested classes.</param>
/// <param name="RSquared">Of the mean response.</param>
/// <param name="Correlation">Pearson's.</param>
/// <param name="Reliable">Its classifier; for the approximation, its loss against the limit.</param>
internal sealed record LearnerScore(
    double Error,
    double CongestedError,
    double RSquared,
    double Correlation,
    Confusion Reliable
)
{
    public static LearnerScore Of(Learner? learner, IReadOnlyList<LabelledSystem> systems, double lossLimit)
    {
        var model = new LearnedModel(
            [],
            lossLimit,
            learner ?? new TreeEnsemble(FeatureSetV2.Instance, LearnerKind.Tree, []),
            Calibration.None
        );
        var rows = systems
            .SelectMany(system =>
            {
                var said = model.Answer(system.System, lossLimit).Classes;
                return system.System.Classes.Select(
                    (own, k) =>
                        (
                            Label: system.Labels[k],
                            Said: said[k].MeanResponse.GetValueOrDefault() / own.Service.Mean,
                            True: system.Labels[k][MeanResponse] / own.Service.Mean,
                            Reliable: learner is null ? said[k].Reliable == true : said[k].ReliableProbability > 0.5
                        )
                );
            })
            .ToArray();
        var sharp = rows.Where(row => row.Label.IsSharp()).ToArray();
        var said = sharp.Select(row => row.Said);
        var truth = sharp.Select(row => row.True);
        return new(
            sharp.Select(row => Math.Abs(row.Said / row.True - 1)).Mean(),
            sharp.Where(row => row.Label.IsCongested()).Select(row => Math.Abs(row.Said / row.True - 1)).Mean(),
            GoodnessOfFit.CoefficientOfDetermination(said, truth),
            MathNet.Numerics.Statistics.Correlation.Pearson(said, truth),
            Confusion.Of(rows.Select(row => (row.Reliable, row.Label[LossProbability] < lossLimit)))
        );
    }
}
