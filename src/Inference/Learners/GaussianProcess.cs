using System.Numerics;
using System.Runtime.CompilerServices;
using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>
/// The mean of a Gaussian process with one output: a constant, plus a weighted Matérn 5/2 kernel around each training
/// point. Each feature has a length of its own.
/// </summary>
internal sealed class GaussianProcess : Learner
{
    // A whole number of vectors on any CPU.
    private const int Lanes = 8;

    private readonly double mean;
    private readonly float[] inverseLengths;
    private readonly float[] points;
    private readonly double[] weights;

    // For each block of points, their scaled features one after another, and then their weights.
    private readonly double[] blocks;

    /// <param name="layout">Of one output.</param>
    /// <param name="mean">What it gives far from every point.</param>
    /// <param name="inverseLengths">One for each of the first features. It ignores the others.</param>
    /// <param name="points">Those features, for one training point after another.</param>
    /// <param name="weights">One for each point.</param>
    public GaussianProcess(RowLayout layout, double mean, float[] inverseLengths, float[] points, double[] weights)
        : base(layout)
    {
        int used = inverseLengths.Length;
        bool fits =
            layout.OutputCount == 1 && used <= layout.FeatureCount && points.Length == (long)used * weights.Length;
        if (!fits || !weights.Append(mean).All(double.IsFinite))
        {
            throw new InvalidDataException("the Gaussian process is malformed");
        }

        this.mean = mean;
        this.inverseLengths = inverseLengths;
        this.points = points;
        this.weights = weights;
        int width = Vector<double>.Count;
        blocks = new double[(weights.Length + Lanes - 1) / Lanes * Lanes * (used + 1)];
        for (int i = 0; i < weights.Length; i++)
        {
            int start = i / width * width * (used + 1) + i % width;
            for (int feature = 0; feature < used; feature++)
            {
                blocks[start + feature * width] = (double)points[i * used + feature] * inverseLengths[feature];
            }

            blocks[start + used * width] = weights[i];
        }
    }

    public override LearnerKind Kind => LearnerKind.GaussianProcess;

    public static GaussianProcess ReadBody(RowLayout layout, BinaryReader reader) =>
        new(layout, reader.ReadDouble(), reader.ReadFloats(), reader.ReadFloats(), reader.ReadArray<double>());

    /// <summary>The correlation at a distance, in lengths.</summary>
    public static double Correlation(double distance) => (1 + distance + distance * distance / 3) * Math.Exp(-distance);

    public override void Evaluate(ReadOnlySpan<float> features, Span<float> outputs)
    {
        for (int row = 0; row < outputs.Length; row++)
        {
            outputs[row] = (float)(mean + SumAt(features[(row * Layout.FeatureCount)..]));
        }
    }

    protected override void WriteBody(BinaryWriter writer)
    {
        writer.Write(mean);
        writer.WriteArray<float>(inverseLengths);
        writer.WriteArray<float>(points);
        writer.WriteArray<double>(weights);
    }

    // In doubles, since large weights of both signs cancel.
    [MethodImpl(Kernels.Hot)]
    private double SumAt(ReadOnlySpan<float> features)
    {
        Span<Vector<double>> scaled = stackalloc Vector<double>[inverseLengths.Length];
        for (int feature = 0; feature < scaled.Length; feature++)
        {
            scaled[feature] = new((double)features[feature] * inverseLengths[feature]);
        }

        var vectors = System.Runtime.InteropServices.MemoryMarshal.Cast<double, Vector<double>>(blocks.AsSpan());
        var sum = Vector<double>.Zero;
        for (int start = 0; start < vectors.Length; start += scaled.Length + 1)
        {
            var block = vectors.Slice(start, scaled.Length + 1);
            var square = Vector<double>.Zero;
            for (int feature = 0; feature < scaled.Length; feature++)
            {
                var gap = block[feature] - scaled[feature];
                square += gap * gap;
            }

            var distance = Vector.SquareRoot(square);
            sum += block[^1] * (Vector<double>.One + distance + square * (1.0 / 3)) * Vector.Exp(-distance);
        }

        return Vector.Sum(sum);
    }
}
