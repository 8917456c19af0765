using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>A network's size and schedule.</summary>
/// <param name="Width">Units in each hidden layer; a multiple of 32.</param>
/// <param name="Depth">Hidden layers.</param>
/// <param name="Epochs">Passes over the data.</param>
/// <param name="Batch">Rows a step.</param>
/// <param name="Rate">The highest learning rate.</param>
/// <param name="WeightDecay">Per unit of that rate.</param>
internal sealed record NetworkSettings(int Width, int Depth, int Epochs, int Batch, double Rate, double WeightDecay)
{
    /// <summary>
    /// The size for so many rows with labels from a solver: little data would only teach a large network its noise.
    /// </summary>
    public static NetworkSettings For(int rows) =>
        rows switch
        {
            < 20_000 => new(64, 4, 48, 256, 6e-3, 0.1),
            < 100_000 => new(96, 6, 24, 1024, 8e-3, 0.05),
            < 1_500_000 => new(128, 6, 18, 1024, 7e-3, 0.07),
            _ => new(192, 7, 15, 2048, 4e-3, 0.05),
        };

    /// <summary>A trained network needs only a nudge, and a hard push would undo what it knows.</summary>
    public NetworkSettings ForFineTuning(Network from) =>
        new(from.Width, from.Weights.Length - 1, Epochs / 3, Batch, Rate / 20, WeightDecay: 0);

    public override string ToString() => $"{Depth} layers of {Width}, {Epochs} epochs";
}
