using Surrogate.Inference.FeatureSets;
using Surrogate.Inference.FeatureSets.V2;
using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>
/// The factor from a spread to a 95% half-width, at a few spreads. Between them the half-width is interpolated.
/// </summary>
/// <param name="Spreads">Rising, and at least one.</param>
/// <param name="Factors">One for each.</param>
internal sealed record CalibrationCurve(float[] Spreads, float[] Factors)
{
    public static CalibrationCurve Read(BinaryReader reader)
    {
        var curve = new CalibrationCurve(reader.ReadFloats(), reader.ReadFloats());
        return curve.Spreads.Length > 0 && curve.Spreads.Length == curve.Factors.Length
            ? curve
            : throw new InvalidDataException("its calibration is malformed");
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray<float>(Spreads);
        writer.WriteArray<float>(Factors);
    }

    public double HalfWidth(double spread)
    {
        // Counting all is quicker than stopping at a place that the CPU cannot foresee.
        int above = 0;
        foreach (float band in Spreads)
        {
            above += band <= spread ? 1 : 0;
        }

        if (above == 0 || above == Spreads.Length)
        {
            return spread * (above == 0 ? Factors[0] : Factors[^1]);
        }

        // Interpolating the factors would bulge between a large one at a tiny spread and a small one at a wider spread.
        int below = above - 1;
        double place = (spread - Spreads[below]) / (Spreads[above] - Spreads[below]);
        return double.Lerp(Spreads[below] * Factors[below], Spreads[above] * Factors[above], place);
    }
}

/// <summary>A curve for each learned field of a class, then for each of all classes together.</summary>
internal sealed class Calibration(IReadOnlyList<CalibrationCurve> curves)
{
    /// <summary>Takes each spread for the half-width itself, where only the estimates are wanted.</summary>
    public static Calibration None { get; } =
        new([.. Enumerable.Repeat(new CalibrationCurve([1], [1]), 2 * CalibratedFields.Count)]);

    /// <summary>What gives the spread of the mean wait; null for feature set 1.</summary>
    public WaitErrorModel? WaitErrors { get; init; }

    private IReadOnlyList<CalibrationCurve> Curves => curves;

    private int Fields => curves.Count / 2;

    public static Calibration Read(BinaryReader reader, FeatureSet featureSet)
    {
        var curves = new CalibrationCurve[2 * featureSet.CalibratedFieldCount];
        for (int i = 0; i < curves.Length; i++)
        {
            curves[i] = CalibrationCurve.Read(reader);
        }

        return new(curves) { WaitErrors = featureSet.Version > 1 ? WaitErrorModel.Read(reader) : null };
    }

    /// <summary>
    /// These curves for the percentiles, and another model's for the means and probabilities that it has.
    /// </summary>
    public Calibration WithMeansOf(Calibration other) =>
        new([
            .. curves.Select(
                (curve, i) =>
                    i % Fields is var field && field < other.Fields && ((CalibratedField)field).Level() is null
                        ? other.Curves[i / Fields * other.Fields + field]
                        : curve
            ),
        ]);

    public double HalfWidth(double spread, CalibratedField field, bool overall) =>
        curves[(overall ? Fields : 0) + (int)field].HalfWidth(spread);

    public Interval Around(LearnedFigure figure, CalibratedField field, bool overall) =>
        figure.Around(field, HalfWidth(figure.Spread, field, overall));

    public void Write(BinaryWriter writer)
    {
        foreach (var curve in curves)
        {
            curve.Write(writer);
        }

        if (WaitErrors is not null)
        {
            writer.WriteArray<float>(WaitErrors.Weights);
        }
    }
}
