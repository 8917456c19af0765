using MathNet.Numerics.Statistics;
using Surrogate.DataGen;
using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>
/// How one figure's model does on held-out systems. A share's errors are absolute, and others' relative.
/// </summary>
internal sealed class FigureScore
{
    // The mean size of a normal error, in standard deviations.
    private static readonly double MeanDeviation = Math.Sqrt(2 / Math.PI);

    /// <param name="model">Of the figure.</param>
    /// <param name="features">Those that it takes.</param>
    /// <param name="figure">Its position among the labels.</param>
    /// <param name="systems">Each has the figure.</param>
    public FigureScore(FigureModel model, TemplateFeatures features, int figure, IReadOnlyList<LabelledPoint> systems)
    {
        float[][] rows = [.. systems.Select(system => features.Of(system.Point))];
        var said = Array.ConvertAll(rows, model.At);
        Pairs = [.. systems.Zip(said, (system, reading) => (system.Label.Values[figure], reading.Value))];
        double[] sizes = [.. Pairs.Select(pair => model.Scale.IsShare ? 1 : Math.Max(pair.Label, model.Scale.Offset))];
        double[] errors = [.. Pairs.Zip(sizes, (pair, size) => Math.Abs(pair.Said - pair.Label) / size)];
        Error = errors.Mean();
        TailError = errors.Quantile(0.95);
        Noise =
            MeanDeviation
            * model.NoiseShare
            * systems.Zip(sizes, (system, size) => system.Label.Errors[figure] / size).Mean();
        Reach = said.Zip(sizes, (reading, size) => (reading.Interval?.High - reading.Value ?? 0) / size).Median();
        Coverage = Assessment.Share(
            systems.Zip(rows),
            pair =>
                NetMiss(model, pair.Second, pair.First, figure)
                <= model.Calibration.HalfWidth(model.SpreadAt(pair.Second))
        );
    }

    public (double Label, double Said)[] Pairs { get; }

    /// <summary>The mean error against the labels, their noise included.</summary>
    public double Error { get; }

    /// <summary>The 95th percentile of that error.</summary>
    public double TailError { get; }

    /// <summary>The mean error that a perfect model would show against these labels.</summary>
    public double Noise { get; }

    /// <summary>About what is left of the error without the labels' noise.</summary>
    public double NetError => Math.Sqrt(Math.Max(0, Error * Error - Noise * Noise));

    /// <summary>How far the median interval reaches.</summary>
    public double Reach { get; }

    /// <summary>The share of intervals that hold the label, allowing for its own error as calibration does.</summary>
    public double Coverage { get; }

    /// <summary>
    /// How far the model is from a label on the figure's scale, with the label's own margin taken out.
    /// </summary>
    public static double NetMiss(FigureModel model, float[] features, LabelledPoint system, int figure)
    {
        var (label, error) = FigureLabels.Read(model.Scale, system, figure);
        return Math.Abs(Calibrator.NetMiss(model.PlaceAt(features), label, model.NoiseShare * error));
    }
}
