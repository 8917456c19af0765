namespace Surrogate.Inference;

/// <summary>
/// A residual perceptron on standardised features: <c>h = silu(first(x))</c>, then <c>h += silu(layer(h))</c> for each
/// middle layer, then a linear last one.
/// </summary>
internal sealed class Network : Learner
{
    public const int WidestLayer = 1024;

    private const int ColdCalls = 50;
    private const int MostRows = 9;

    private readonly DenseLayer[] layers;
    private readonly int featureCount;
    private readonly int outputCount;
    private int calls;

    /// <param name="layout">The sizes of its rows.</param>
    /// <param name="centres">Subtracted from the features.</param>
    /// <param name="scales">What they are then multiplied by.</param>
    /// <param name="weights">For each layer, a row for each output: its weights, then its bias.</param>
    public Network(RowLayout layout, float[] centres, float[] scales, float[][] weights)
        : base(layout)
    {
        featureCount = layout.FeatureCount;
        outputCount = layout.OutputCount;
        Centres = centres;
        Scales = scales;
        Weights = weights;
        Width = weights.Length >= 2 ? weights[0].Length / (featureCount + 1) : 0;
        bool fits = Width is > 0 and <= WidestLayer && Width % DenseLayer.Tile == 0 && outputCount <= Width;
        if (!fits || centres.Length != featureCount || scales.Length != centres.Length)
        {
            throw new InvalidDataException("the network's shape is wrong");
        }

        layers = new DenseLayer[weights.Length];
        for (int i = 0; i < layers.Length; i++)
        {
            layers[i] = new(i == 0 ? featureCount : Width, i == layers.Length - 1 ? outputCount : Width, weights[i]);
        }
    }

    public override LearnerKind Kind => LearnerKind.Network;

    public int Width { get; }

    public float[] Centres { get; }

    public float[] Scales { get; }

    public float[][] Weights { get; }

    public static Network ReadBody(RowLayout layout, BinaryReader reader)
    {
        float[] centres = reader.ReadFloats();
        float[] scales = reader.ReadFloats();
        float[][] weights = new float[reader.ReadCount(bytesEach: 4)][];
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = reader.ReadFloats();
        }

        return new(layout, centres, scales, weights);
    }

    public override void Evaluate(ReadOnlySpan<float> features, Span<float> outputs)
    {
        // Each pass reads every weight, so the rows go through together. But each number of rows has code of its own to
        // compile, so the first calls take one row at a time. The sums are the same either way.
        int most = calls < ColdCalls && Interlocked.Increment(ref calls) <= ColdCalls ? 1 : MostRows;
        for (int rows = outputs.Length / outputCount, done = 0; done < rows; )
        {
            int passes = (rows - done + most - 1) / most;
            int count = (rows - done) / passes;
            Pass(features.Slice(done * featureCount, count * featureCount), outputs[(done * outputCount)..], count);
            done += count;
        }
    }

    protected override void WriteBody(BinaryWriter writer)
    {
        writer.WriteArray<float>(Centres);
        writer.WriteArray<float>(Scales);
        writer.Write(Weights.Length);
        foreach (float[] layer in Weights)
        {
            writer.WriteArray<float>(layer);
        }
    }

    [System.Runtime.CompilerServices.SkipLocalsInit]
    private void Pass(ReadOnlySpan<float> features, Span<float> outputs, int rows)
    {
        Span<float> hidden = stackalloc float[rows * Width];
        Span<float> sums = stackalloc float[rows * Math.Max(Width, featureCount)];
        for (int row = 0; row < rows; row++)
        {
            Activations.Standardise(
                features.Slice(row * featureCount, featureCount),
                Centres,
                Scales,
                sums[(row * featureCount)..]
            );
        }

        layers[0].Apply(sums, hidden, rows);
        Activations.Silu(hidden, hidden, keep: 0);
        foreach (var layer in layers.AsSpan(1..^1))
        {
            layer.Apply(hidden, sums, rows);
            Activations.Silu(sums, hidden, keep: 1);
        }

        layers[^1].Apply(hidden, sums, rows);
        for (int row = 0; row < rows; row++)
        {
            sums.Slice(row * layers[^1].PaddedOutputs, outputCount).CopyTo(outputs[(row * outputCount)..]);
        }
    }
}
