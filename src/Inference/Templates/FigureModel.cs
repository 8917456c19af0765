using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>
/// What a template's model knows of one figure. Its learners work on the figure's <see cref="Scale"/>.
/// </summary>
/// <param name="Scale">A logarithm, or log-odds.</param>
/// <param name="Typical">The figure's median over the ranges.</param>
/// <param name="Centre">Is added to the learners' outputs.</param>
/// <param name="Approximation">Imitates the kind's own approximation, which the learner then corrects.</param>
/// <param name="Learner">The one that did best.</param>
/// <param name="Spread">The logarithm of the likely error.</param>
internal sealed record FigureModel(
    ErrorScale Scale,
    double Typical,
    double Centre,
    Learner? Approximation,
    Learner Learner,
    Learner Spread
)
{
    /// <summary>From the likely error to a 95% half-width.</summary>
    public CalibrationCurve Calibration { get; init; } = new([1], [1]);

    /// <summary>How much of a label's stated error the labels' scatter bears out, up to 1.</summary>
    public double NoiseShare { get; init; } = 1;

    /// <summary>For each varied field, its total Sobol index.</summary>
    public float[] Importance { get; init; } = [];

    public static FigureModel Read(BinaryReader reader, TemplateFeatures features, bool isShare)
    {
        var scale = new ErrorScale(reader.ReadDouble(), isShare);
        var model = new FigureModel(
            scale,
            reader.ReadDouble(),
            reader.ReadDouble(),
            Learner.ReadOptional(reader, features),
            Learner.Read(reader, features),
            Learner.Read(reader, features)
        )
        {
            NoiseShare = reader.ReadDouble(),
            Calibration = CalibrationCurve.Read(reader),
            Importance = reader.ReadFloats(),
        };
        return
            model.Importance.Length == features.Template.Vary.Count
            && double.IsFinite(scale.Offset + model.Typical + model.Centre)
            ? model
            : throw new InvalidDataException("a figure's model is malformed");
    }

    /// <summary>The figure on its scale.</summary>
    public double PlaceAt(float[] features) =>
        Centre + (Approximation?.Evaluate(features) ?? 0) + Learner.Evaluate(features);

    public double SpreadAt(float[] features) => Math.Exp(Spread.Evaluate(features));

    public Reading At(float[] features)
    {
        double place = PlaceAt(features);
        double reach = Calibration.HalfWidth(SpreadAt(features));
        return new(Scale.ValueAt(place), new(Scale.ValueAt(place - reach), Scale.ValueAt(place + reach)));
    }

    /// <summary>
    /// How far an interval reaches, for a tolerance to judge: a share's in points, and another figure's as a share of
    /// it. A figure near 0, such as the wait of an idle queue, is judged against its usual size.
    /// </summary>
    public double ReachOf(Reading reading) =>
        reading.Interval is var (low, high)
            ? Math.Max(high - reading.Value, reading.Value - low)
                / (Scale.IsShare ? 1 : Math.Max(reading.Value, Typical))
            : 0;

    public void Write(BinaryWriter writer)
    {
        writer.Write(Scale.Offset);
        writer.Write(Typical);
        writer.Write(Centre);
        Learner.WriteOptional(writer, Approximation);
        Learner.Write(writer);
        Spread.Write(writer);
        writer.Write(NoiseShare);
        Calibration.Write(writer);
        writer.WriteArray<float>(Importance);
    }
}
