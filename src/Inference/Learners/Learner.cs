using Surrogate.Inference.FeatureSets;

namespace Surrogate.Inference;

/// <summary>The kinds of learner. Model files store these numbers.</summary>
internal enum LearnerKind
{
    Tree = 1,
    Forest = 2,
    Boosting = 3,
    Network = 4,
    GaussianProcess = 5,
}

/// <summary>A trained function from a row's features to its outputs. Immutable.</summary>
internal abstract class Learner(RowLayout layout)
{
    public RowLayout Layout { get; } = layout;

    /// <summary>What the rows mean, for a learner of the queue.</summary>
    public FeatureSet FeatureSet => (FeatureSet)Layout;

    public abstract LearnerKind Kind { get; }

    public static Learner Read(BinaryReader reader, RowLayout layout) =>
        (LearnerKind)reader.ReadInt32() switch
        {
            LearnerKind.GaussianProcess => GaussianProcess.ReadBody(layout, reader),
            LearnerKind.Network => Network.ReadBody(layout, reader),
            var kind when kind is >= LearnerKind.Tree and <= LearnerKind.Boosting => TreeEnsemble.ReadBody(
                layout,
                kind,
                reader
            ),
            _ => throw new InvalidDataException("it names an unknown learner"),
        };

    public static Learner? ReadOptional(BinaryReader reader, RowLayout layout) =>
        reader.ReadBoolean() ? Read(reader, layout) : null;

    public static void WriteOptional(BinaryWriter writer, Learner? learner)
    {
        writer.Write(learner is not null);
        learner?.Write(writer);
    }

    /// <summary>The only output of one row.</summary>
    public float Evaluate(ReadOnlySpan<float> features)
    {
        float output = 0;
        Evaluate(features, new(ref output));
        return output;
    }

    /// <summary>
    /// Takes rows of <see cref="RowLayout.FeatureCount"/>, and fills rows of <see cref="RowLayout.OutputCount"/>.
    /// </summary>
    public abstract void Evaluate(ReadOnlySpan<float> features, Span<float> outputs);

    public void Write(BinaryWriter writer)
    {
        writer.Write((int)Kind);
        WriteBody(writer);
    }

    protected abstract void WriteBody(BinaryWriter writer);
}
