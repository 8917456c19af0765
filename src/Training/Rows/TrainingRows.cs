using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Inference.FeatureSets;
using Surrogate.Inference.FeatureSets.V2;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>
/// The features and targets of some systems, which every learner gets alike. A system's rows stand together.
/// </summary>
internal sealed class TrainingRows : INetworkRows
{
    public static readonly int MostRows = Array.MaxLength / FeatureRows.Count;

    private readonly float[] features;
    private readonly RowTarget[] targets;
    private readonly int[] starts;

    public TrainingRows(IReadOnlyList<LabelledSystem> systems, double lossLimit, ParallelOptions parallel)
    {
        long rows = systems.Sum(system => (long)system.System.Classes.Count);
        if (rows > MostRows)
        {
            throw new InputException(
                "",
                $"the data has {rows} rows, and training takes at most {MostRows}; use fewer systems"
            );
        }

        LossLimit = lossLimit;
        Systems = systems.Count;
        features = new float[rows * FeatureRows.Count];
        targets = new RowTarget[rows];
        starts = new int[systems.Count + 1];
        for (int i = 0; i < systems.Count; i++)
        {
            starts[i + 1] = starts[i] + systems[i].System.Classes.Count;
        }

        Parallel.For(
            0,
            systems.Count,
            parallel,
            i =>
            {
                var approximation = new QueueApproximation(new(systems[i].System));
                FeatureRows.Write(approximation, features.AsSpan(starts[i] * FeatureRows.Count));
                RowTarget.Write(systems[i], approximation, targets.AsSpan(starts[i]..starts[i + 1]));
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
    public FeatureSet FeatureSet { get; } = FeatureSetV2.Instance;

    public RowLayout Layout => FeatureSet;

    public double LossLimit { get; }

    public int Systems { get; }

    public int Count => starts[Systems];

    /// <summary>The rows whose labels come from a solver, and not from an earlier model.</summary>
    public int Solved => Enumerable.Range(0, Count).Count(row => !targets[row].IsTaught);

    public ReadOnlySpan<float> Features(int row) => features.AsSpan(row * FeatureRows.Count, FeatureRows.Count);

    public ref readonly RowTarget Target(int row) => ref targets[row];

    public float SamplingRate(int row) => Objective.SamplingRate(in targets[row]);

    public void Differentiate(int row, ReadOnlySpan<float> outputs, Span<float> gradient) =>
        Objective.Differentiate(in targets[row], LossLimit, outputs, gradient);

    /// <summary>The first systems alone, sharing the memory.</summary>
    public TrainingRows Take(int systems) => new(this, Math.Min(systems, Systems));

    /// <summary>How many of the first systems have labels from a solver.</summary>
    public int SolvedAmong(int systems) => starts.Take(systems).Count(row => !targets[row].IsTaught);
}
