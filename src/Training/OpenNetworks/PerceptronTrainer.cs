using static TorchSharp.torch;

namespace Surrogate.Training.OpenNetworks;

/// <summary>One example: what a net is given, and the numbers that its objective needs.</summary>
internal sealed record Example(double[] Inputs, double[] Facts);

/// <summary>Fits a <see cref="Solvers.Perceptron"/>. The same rows give the same numbers.</summary>
internal static class PerceptronTrainer
{
    private const int Batch = 256;
    private const double Rate = 6e-3;
    private const double Decay = 0.08;

    /// <summary>The objective takes the outputs and the facts, a column each, and gives each row's cost.</summary>
    public static float[] Fit(
        IReadOnlyList<Example> rows,
        int hidden,
        int outputs,
        int steps,
        Func<Tensor[], Tensor[], Tensor> objective,
        CancellationToken token
    )
    {
        using var scope = NewDisposeScope();
        set_num_threads(1);
        manual_seed(1);
        Tensor given = Table(rows, row => row.Inputs);
        Tensor facts = Table(rows, row => row.Facts);
        Tensor mean = given.mean([0]);
        Tensor spread = given.std(0) + 1e-3;
        Tensor inputs = (given - mean) / spread;
        using var net = nn.Sequential(
            nn.Linear(given.shape[1], hidden),
            nn.SiLU(),
            nn.Linear(hidden, hidden),
            nn.SiLU(),
            nn.Linear(hidden, outputs)
        );
        using var optimizer = optim.AdamW(net.parameters(), weight_decay: Decay);
        for (int step = 0; step < steps; step++)
        {
            token.ThrowIfCancellationRequested();
            using var stepScope = NewDisposeScope();
            optimizer.ParamGroups.Single().LearningRate = Rate * Math.Min(step / 100.0, 1 - (double)step / steps);
            var chosen = randint(rows.Count, [Batch]);
            optimizer.zero_grad();
            objective(net.forward(inputs.index_select(0, chosen)).unbind(1), facts.index_select(0, chosen).unbind(1))
                .mean()
                .backward();
            optimizer.step();
        }

        var scales = stack([given.amin([0]), given.amax([0]), mean, spread], 1);
        var numbers = net.parameters()
            .Prepend(scales)
            .SelectMany(part => part.detach().flatten().data<float>().ToArray());
        return [given.shape[1], hidden, outputs, .. numbers];
    }

    /// <summary>An absolute value with its corner rounded, so that the labels' noise averages out.</summary>
    public static Tensor Miss(Tensor error) => (error * error + 4e-4).sqrt();

    /// <summary>
    /// The cost of saying that an error has this log scale, under a Laplace distribution. It leaves the error itself
    /// alone.
    /// </summary>
    public static Tensor Surprise(Tensor error, Tensor logScale) =>
        (error.detach().abs() + 1e-3) * (-logScale).exp() + logScale;

    private static Tensor Table(IReadOnlyList<Example> rows, Func<Example, double[]> part) =>
        tensor(rows.SelectMany(part).Select(value => (float)value).ToArray(), [rows.Count, part(rows[0]).Length]);
}
