using System.Runtime.InteropServices;
using Surrogate.Inference;
using Surrogate.Solvers;
using TorchSharp;
using static TorchSharp.torch;

namespace Surrogate.Training;

/// <summary>
/// Trains a <see cref="Network"/> with TorchSharp. An epoch depends only on the state before it, so a checkpoint loses
/// nothing.
/// </summary>
internal sealed class NetworkTrainer : IDisposable
{
    private const double WarmUpShare = 0.02;

    private readonly DisposeScope scope = NewDisposeScope();
    private readonly INetworkRows rows;
    private readonly NetworkSettings settings;
    private readonly ulong seed;
    private readonly Network start;
    private readonly int batch;
    private readonly int stepsPerEpoch;

    // A row for each output: its weights, then its bias.
    private readonly Tensor[] layers;
    private readonly SoapState[] optimisers;

    /// <summary>
    /// Starts from <paramref name="from"/>, whose size then holds, or else from random weights. Use it on one thread.
    /// </summary>
    public NetworkTrainer(INetworkRows rows, NetworkSettings settings, ulong seed, Network? from = null)
    {
        this.rows = rows;
        this.settings = settings;
        this.seed = seed;
        int drawn = Math.Max(1, (int)Enumerable.Range(0, rows.Count).Sum(row => (double)rows.SamplingRate(row)) - 1);
        batch = Math.Min(settings.Batch, drawn);
        stepsPerEpoch = drawn / batch;
        start = from ?? RandomNetwork();
        layers =
        [
            .. start.Weights.Select(
                (weights, i) =>
                    tensor(weights).reshape(-1, (i == 0 ? Features : start.Width) + 1).clone().requires_grad_()
            ),
        ];
        optimisers = [.. layers.Select(layer => new SoapState(layer))];
    }

    private int Features => rows.Layout.FeatureCount;

    private int Outputs => rows.Layout.OutputCount;

    public Network Train(
        Checkpoints? checkpoints,
        string name,
        Action<double>? progress,
        CancellationToken cancellation
    )
    {
        int first = checkpoints?.Read(name, Restore, orElse: 0) ?? 0;
        for (int epoch = first; epoch < settings.Epochs; epoch++)
        {
            TrainEpoch(
                epoch,
                share => progress?.Invoke((epoch - first + share) / (settings.Epochs - first)),
                cancellation
            );
            checkpoints?.Write(name, writer => Save(writer, epoch + 1));
        }

        return new(start.Layout, start.Centres, start.Scales, [.. layers.Select(ToArray)]);
    }

    /// <summary>TorchSharp's own outputs for a row, to check the export by.</summary>
    public float[] Evaluate(ReadOnlySpan<float> features)
    {
        using var step = NewDisposeScope();
        float[] standard = new float[Features];
        Activations.Standardise(features, start.Centres, start.Scales, standard);
        return ToArray(Forward(tensor(standard).reshape(1, Features)));
    }

    public void Dispose() => scope.Dispose();

    private static float[] ToArray(Tensor values)
    {
        using var plain = values.detach();
        return MemoryMarshal.Cast<byte, float>(plain.bytes).ToArray();
    }

    private static bool AreFinite(ReadOnlySpan<float> values)
    {
        float sum = 0;
        foreach (float value in values)
        {
            sum += value;
        }

        return float.IsFinite(sum);
    }

    private static Tensor Apply(Tensor layer, Tensor input) =>
        nn.functional.linear(input, layer.narrow(1, 0, layer.shape[1] - 1), layer.select(1, layer.shape[1] - 1));

    private Tensor Forward(Tensor input)
    {
        var hidden = nn.functional.silu(Apply(layers[0], input));
        foreach (var layer in layers[1..^1])
        {
            hidden = hidden.add(nn.functional.silu(Apply(layer, hidden)), SoapState.One);
        }

        return Apply(layers[^1], hidden);
    }

    // Systematic sampling: each row comes with its own probability, and their number hardly varies.
    private int[] DrawRows(int epoch)
    {
        var random = new Random((int)ScalarRandom.Substream(seed, epoch));
        int[] shuffled = [.. Enumerable.Range(0, rows.Count)];
        random.Shuffle(shuffled);
        double due = random.NextDouble();
        return [.. shuffled.Where(row => Math.Floor(due) < Math.Floor(due += rows.SamplingRate(row)))];
    }

    private void TrainEpoch(int epoch, Action<double> progress, CancellationToken cancellation)
    {
        int[] order = DrawRows(epoch);
        float[] inputs = new float[batch * Features];
        float[] gradient = new float[batch * Outputs];
        for (int index = 0; index < stepsPerEpoch; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            using var step = NewDisposeScope();
            var picked = order.AsSpan(index * batch, batch);
            for (int i = 0; i < batch; i++)
            {
                Activations.Standardise(
                    rows.Features(picked[i]),
                    start.Centres,
                    start.Scales,
                    inputs.AsSpan(i * Features)
                );
            }

            var outputs = Forward(tensor(inputs, [batch, Features]));
            var values = MemoryMarshal.Cast<byte, float>(outputs.bytes);
            for (int i = 0; i < batch; i++)
            {
                var own = (i * Outputs)..((i + 1) * Outputs);
                rows.Differentiate(picked[i], values[own], gradient.AsSpan(own));

                // One such row among millions would spoil every weight, and show only at the end of the run.
                if (!AreFinite(gradient.AsSpan(own)))
                {
                    gradient.AsSpan(own).Clear();
                }
            }

            Descend(
                autograd.grad([outputs], layers, [tensor(gradient, [batch, Outputs])]),
                (long)epoch * stepsPerEpoch + index + 1
            );
            progress((index + 1.0) / stepsPerEpoch);
        }
    }

    // The rate climbs briefly, then falls in a line to 0, which averages the labels' noise away.
    private void Descend(IList<Tensor> gradients, long step)
    {
        using var untracked = no_grad();
        double done = step / (settings.Epochs * (double)stepsPerEpoch + 1);
        double rate = settings.Rate * Math.Min(done / WarmUpShare, (1 - done) / (1 - WarmUpShare));
        for (int i = 0; i < layers.Length; i++)
        {
            optimisers[i].Step(gradients[i], step, rate, i < layers.Length - 1 ? settings.WeightDecay : 0);
        }
    }

    private Network RandomNetwork()
    {
        const int SampleRows = 100_000;

        // A feature that the ranges nearly pin must not be blown up.
        const double LeastDeviation = 0.1;
        float[] centres = new float[Features];
        float[] scales = new float[Features];
        int count = Math.Min(rows.Count, SampleRows);
        for (int feature = 0; feature < Features; feature++)
        {
            double[] values = [.. Enumerable.Range(0, count).Select(row => (double)rows.Features(row)[feature])];
            double mean = values.Average();
            double deviation = Math.Sqrt(values.Average(value => (value - mean) * (value - mean)));
            centres[feature] = (float)mean;
            scales[feature] = (float)(1 / Math.Max(deviation, LeastDeviation));
        }

        // The last layer starts at 0, so the network starts as the analytic approximation.
        var random = new ScalarRandom(seed);
        float[] Layer(int inputs) =>
            [
                .. Enumerable
                    .Range(0, settings.Width * (inputs + 1))
                    .Select(_ => (float)(random.Uniform(-1, 1) / Math.Sqrt(inputs))),
            ];

        float[] last = new float[Outputs * (settings.Width + 1)];
        var middle = Enumerable.Range(1, settings.Depth - 1).Select(_ => Layer(settings.Width));
        return new(rows.Layout, centres, scales, [Layer(Features), .. middle, last]);
    }

    private void Save(BinaryWriter writer, int epochsDone)
    {
        writer.Write(epochsDone);
        foreach (var state in optimisers.SelectMany(optimiser => optimiser.Tensors))
        {
            writer.WriteArray<float>(ToArray(state));
        }
    }

    private int Restore(BinaryReader reader)
    {
        using var untracked = no_grad();
        int epochsDone = reader.ReadInt32();
        foreach (var state in optimisers.SelectMany(optimiser => optimiser.Tensors))
        {
            state.copy_(tensor(reader.ReadFloats(), state.shape));
        }

        return epochsDone;
    }
}
