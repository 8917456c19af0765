namespace Surrogate.Inference;

/// <summary>The sizes of a learner's rows.</summary>
internal abstract class RowLayout
{
    /// <summary>The length of a row of features: a multiple of eight, to fill whole vectors.</summary>
    public abstract int FeatureCount { get; }

    /// <summary>The length of a row of outputs.</summary>
    public abstract int OutputCount { get; }
}
