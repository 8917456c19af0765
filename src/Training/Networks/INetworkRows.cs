using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>Rows of features, as any learner takes them.</summary>
internal interface IFeatureRows
{
    RowLayout Layout { get; }

    int Count { get; }

    ReadOnlySpan<float> Features(int row);
}

/// <summary>Rows, and what a network is to make of them.</summary>
internal interface INetworkRows : IFeatureRows
{
    /// <summary>The probability that a row is part of an epoch.</summary>
    float SamplingRate(int row);

    /// <summary>Gives the gradient of a row's loss by its outputs.</summary>
    void Differentiate(int row, ReadOnlySpan<float> outputs, Span<float> gradient);
}
