using Surrogate.DataGen;
using Surrogate.Inference.FeatureSets;
using Surrogate.Inference.FeatureSets.V1;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>
/// The features and targets of some systems, which every learner gets alike. A system's rows stand together.
/// </summary>
internal sealed class TrainingRows
{
    public static readonly int MostRows = Array.MaxLength / QueueFeatures.Count;

    private readonly float[] features;
    private readonly RowTarget[] targets;
    private readonly int[] starts;

    public TrainingRows(IReadOnlyList<LabelledSystem> systems, double lossLimit, ParallelOptions parallel)
    {
        long rows = systems.Sum(system => (long)system.Labels.Length);
        if (rows > MostRows)
        {
            throw new InputException(
                "",
                $"the data has {rows} rows, and training takes at most {MostRows}; use fewer systems"
            );
        }

        LossLimit = lossLimit;
        Systems = systems.Count;
        features = new float[rows * QueueFeatures.Count];
        targets = new RowTarget[rows];
        starts = new int[systems.Count + 1];
        for (int i = 0; i < systems.Count; i++)
        {
            starts[i + 1] = starts[i] + systems[i].Labels.Length;
        }

        Parallel.For(
            0,
            systems.Count,
            parallel,
            i =>
            {
                Span<CongestionParameters> approximations = stackalloc CongestionParameters[systems[i].Labels.Length];
                QueueFeatures.Write(
                    systems[i].System,
                    features.AsSpan(starts[i] * QueueFeatures.Count),
                    approximations
                );
                RowTarget.Write(systems[i], approximations, targets.AsSpan(starts[i], approximations.Length));
            }
        );
    }

    private TrainingRows(TrainingRows whole, int systems)
    {
        features = whole.features;
        targets = whole.targets;
        starts = whole.starts;
        LossLimit = whole.LossLimit;
        Systems = systems;
    }

    /// <summary>What the features and the targets mean.</summary>
    public FeatureSet FeatureSet { get; } = FeatureSetV1.Instance;

    public double LossLimit { get; }

    public int Systems { get; }

    public int Count => starts[Systems];

    public ReadOnlySpan<float> Features(int row) => features.AsSpan(row * QueueFeatures.Count, QueueFeatures.Count);

    public ref readonly RowTarget Target(int row) => ref targets[row];

    /// <summary>The first systems alone, sharing the memory.</summary>
    public TrainingRows Take(int systems) => new(this, Math.Min(systems, Systems));
}
