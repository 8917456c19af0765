using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Inference.FeatureSets.V2;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>
/// Split conformal calibration: scales the learner's spreads until they cover systems that it never saw. Each band of
/// spreads gets its own factor, so that easy systems do not pay for hard ones, nor hide them.
/// </summary>
internal static class Calibrator
{
    private const double Promise = 0.95;

    // At the promised level on average, bursty and overloaded systems fall short of it. Narrow intervals can afford
    // more.
    private const double NarrowLevel = 0.985;
    private const double NarrowHalfWidth = 0.04;

    private const int FewestRows = 25;
    private const int RowsPerBand = 500;
    private const int MostBands = 20;

    // Where labels are too noisy to show the error, they must not shrink an interval to nothing.
    private const double LeastFactor = 1.2;

    // For a field with too few rows to take a quantile of.
    private const double UnknownFactor = 10;

    public static Calibration Fit(Learner learner, IReadOnlyList<LabelledSystem> systems)
    {
        var waitErrors = WaitErrorFitter.Fit(learner, systems);
        var scores = Enumerable
            .Range(0, 2 * CalibratedFields.Count)
            .Select(_ => new List<(double Spread, double Score)>())
            .ToArray();
        foreach (var system in systems)
        {
            var estimate = new QueueEstimate(system.System, learner, waitErrors);
            using var times = new QueueTimes(estimate);
            for (int row = 0; row < system.Labels.Length; row++)
            {
                foreach (var field in Enum.GetValues<CalibratedField>())
                {
                    var label = Read(system.Labels[row], field);
                    var figure = field.Level() is { } level
                        ? times.ResponsePercentile(row, level)
                        : estimate.Figure(row, field);
                    if (figure.Spread > 0 && !double.IsNaN(label.Value))
                    {
                        double score =
                            figure.HalfWidthFor(field, NetMiss(figure.Value, label.Value, label.Error)) / figure.Spread;
                        scores[(row == system.Labels.Length - 1 ? CalibratedFields.Count : 0) + (int)field]
                            .Add((figure.Spread, double.IsNaN(score) ? 1e3 : score));
                    }
                }
            }
        }

        return new([.. scores.Select(ToCurve)]) { WaitErrors = waitErrors };

        static NoisyValue Read(Label label, CalibratedField field) =>
            field switch
            {
                CalibratedField.AbandonProbability => label.Abandon,
                CalibratedField.P999Response => label.FarResponse,
                _ => new(label[(QueueField)field], label.ErrorOf((QueueField)field)),
            };
    }

    /// <summary>
    /// How far the truth lies from an estimate, with the label's own 95% margin taken out in quadrature.
    /// </summary>
    public static double NetMiss(double estimate, double label, double labelError) =>
        Math.CopySign(
            Math.Sqrt(Math.Max(0, Math.Pow(label - estimate, 2) - Math.Pow(1.96 * labelError, 2))),
            label - estimate
        );

    /// <summary>
    /// One factor for all spreads, for a figure with a few hundred scores: each a net miss over its spread.
    /// </summary>
    public static CalibrationCurve FitOne(IEnumerable<double> scores, double level, double leastFactor)
    {
        double[] sorted = [.. scores.Order()];
        double factor = sorted.Length < 1 / (1 - level) ? sorted.Append(UnknownFactor).Max() : Quantile(sorted, level);
        return new([1], [(float)Math.Clamp(factor, leastFactor, 1e3)]);
    }

    // The conformal quantile, which a further score stays within with at least that probability.
    private static double Quantile(double[] sorted, double level) =>
        sorted[Math.Min(sorted.Length, (int)Math.Ceiling(level * (sorted.Length + 1))) - 1];

    private static CalibrationCurve ToCurve(List<(double Spread, double Score)> scores)
    {
        if (scores.Count < FewestRows)
        {
            return new([1], [(float)Math.Min(1e3, scores.Select(s => s.Score).Append(UnknownFactor).Max())]);
        }

        int count = Math.Clamp(scores.Count / RowsPerBand, 1, MostBands);
        var bands = scores.OrderBy(s => s.Spread).Chunk((scores.Count + count - 1) / count).ToArray();
        return new([.. bands.Select(band => (float)band[band.Length / 2].Spread)], [.. bands.Select(Factor)]);

        static float Factor((double Spread, double Score)[] band)
        {
            double[] sorted = [.. band.Select(s => s.Score).Order()];

            // A band's quantile is itself an estimate, so it aims a standard error above the promise.
            double level = Promise + Math.Sqrt(Promise * (1 - Promise) / Math.Max(sorted.Length, RowsPerBand));
            double affordable = NarrowHalfWidth / band[band.Length / 2].Spread;
            return (float)
                Math.Clamp(
                    Math.Clamp(affordable, Quantile(sorted, level), Quantile(sorted, NarrowLevel)),
                    LeastFactor,
                    1e3
                );
        }
    }
}
