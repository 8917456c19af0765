using MathNet.Numerics.Statistics;
using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>
/// One figure's rows for the trees and the network, which minimise the squared error, weighted by noise.
/// </summary>
internal sealed class FigureRows : INetworkRows
{
    private readonly Observation[] rows;
    private readonly float[] weights;

    /// <param name="layout">Of the features.</param>
    /// <param name="rows">With targets around 0.</param>
    /// <param name="modelVariance">
    /// What a learner will miss by anyway, so that a label's precision beyond it is moot.
    /// </param>
    public FigureRows(RowLayout layout, Observation[] rows, double modelVariance)
    {
        Layout = layout;
        this.rows = rows;
        double floor = modelVariance + rows.Select(row => row.Noise).Median();
        double mean = rows.Average(row => 1 / (row.Noise + floor));
        weights = [.. rows.Select(row => (float)(1 / (row.Noise + floor) / mean))];
    }

    public RowLayout Layout { get; }

    public int Count => rows.Length;

    public TreeExample[] Examples => [.. rows.Select((row, i) => new TreeExample(i, (float)row.Target, weights[i]))];

    public ReadOnlySpan<float> Features(int row) => rows[row].Features;

    public float SamplingRate(int row) => 1;

    public void Differentiate(int row, ReadOnlySpan<float> outputs, Span<float> gradient) =>
        gradient[0] = weights[row] * (outputs[0] - (float)rows[row].Target);
}
