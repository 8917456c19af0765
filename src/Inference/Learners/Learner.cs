using Surrogate.Inference.FeatureSets;

namespace Surrogate.Inference;

/// <summary>The kinds of learner. Model files store these numbers.</summary>
internal enum LearnerKind
{
    Tree = 1,
    Forest = 2,
    Boosting = 3,
    Network = 4,
}

/// <summary>A trained function from a row's features to its outputs. Immutable.</summary>
internal abstract class Learner(FeatureSet featureSet)
{
    /// <summary>What its rows mean.</summary>
    public FeatureSet FeatureSet { get; } = featureSet;

    public abstract LearnerKind Kind { get; }

    public static Learner Read(BinaryReader reader, FeatureSet featureSet) =>
        (LearnerKind)reader.ReadInt32() switch
        {
            LearnerKind.Network => Network.ReadBody(featureSet, reader),
            var kind when kind is >= LearnerKind.Tree and <= LearnerKind.Boosting => TreeEnsemble.ReadBody(
                featureSet,
                kind,
                reader
            ),
            _ => throw new InvalidDataException("it names an unknown learner"),
        };

    /// <summary>
    /// Takes rows of <see cref="FeatureSet.FeatureCount"/>, and fills rows of <see cref="FeatureSet.OutputCount"/>.
    /// </summary>
    public abstract void Evaluate(ReadOnlySpan<float> features, Span<float> outputs);

    public void Write(BinaryWriter writer)
    {
        writer.Write((int)Kind);
        WriteBody(writer);
    }

    protected abstract void WriteBody(BinaryWriter writer);
}
