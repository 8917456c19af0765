using Surrogate.Inference.FeatureSets.V2;

namespace Surrogate.Pipeline.Tests;

/// <summary>One class, since TorchSharp's thread count is shared by the process.</summary>
public sealed class LearnerTests : IDisposable
{
    private static readonly DatasetRecipe Recipe = new(
        new() { Classes = new(1, 3), Servers = new(1, 16) },
        Seed: 5,
        Customers: 5000
    );
    private static readonly Dataset Data = new(
        Recipe,
        [.. Enumerable.Range(0, 500).Select(number => Recipe.Make(number, default))]
    );
    private static readonly TrainingRows Rows = new(
        [.. Data.Systems.Where(s => s.Split == Split.Training)],
        0.1,
        new()
    );
    private static readonly LabelledSystem[] HeldOut = [.. Data.Systems.Where(s => s.Split != Split.Training)];
    private static readonly TrainingOptions NetworkAlone = new()
    {
        Learners = [LearnerKind.Network],
        Epochs = 12,
        Threads = 1,
    };

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [TrainingTheory]
    [InlineData("Tree")]
    [InlineData("Forest")]
    [InlineData("Boosting")]
    public void Exported_trees_predict_what_ML_NET_does(string name)
    {
        var kind = Enum.Parse<LearnerKind>(name);
        var trainer = new TreeTrainer(kind, Rows, seed: 1, threads: 1, default);
        var settings = TreeSettings.Candidates(kind, Rows.Count)[1];
        var wait = trainer.FitWait(settings, null);
        var reliable = trainer.FitReliable(settings);
        var exported = ThroughBytes(new TreeEnsemble(Rows.FeatureSet, kind, [.. wait.Trees, .. reliable.Trees]));
        Assert.InRange(
            Enumerable.Range(0, 40).Select(row => Evaluate(exported, row)[Outputs.Delay]).Distinct().Count(),
            5,
            40
        );
        for (int row = 0; row < 40; row++)
        {
            Close.Absolute(wait.Original(Rows.Features(row).ToArray()), Evaluate(exported, row)[Outputs.Delay], 1e-4);
            Close.Absolute(
                reliable.Original(Rows.Features(row).ToArray()),
                Evaluate(exported, row)[Outputs.Reliable],
                1e-3
            );
        }
    }

    [TrainingFact]
    public void The_exported_network_predicts_what_TorchSharp_does_and_beats_the_approximation()
    {
        TorchSharp.torch.set_num_threads(1);
        using var trainer = new NetworkTrainer(Rows, NetworkSettings.For(Rows.Count), seed: 1);
        var exported = ThroughBytes(trainer.Train(null, "", null, default));

        // Every number of rows at once has its own code, which the network starts to use after some calls.
        foreach (int count in Enumerable.Repeat(2, 60).Concat(Enumerable.Range(1, 20)))
        {
            float[] outputs = new float[count * Outputs.Count];
            exported.Evaluate([.. Enumerable.Range(0, count).SelectMany(row => Rows.Features(row).ToArray())], outputs);
            var original = Enumerable.Range(0, count).SelectMany(row => trainer.Evaluate(Rows.Features(row)));
            Assert.All(original.Zip(outputs), pair => Close.Absolute(pair.First, pair.Second, 1e-4));
        }

        Assert.InRange(
            LearnerScore.Of(exported, HeldOut, 0.1).Error,
            0,
            0.9 * LearnerScore.Of(null, HeldOut, 0.1).Error
        );
    }

    [TrainingFact]
    public void A_row_with_no_finite_gradient_does_not_spoil_the_network()
    {
        TorchSharp.torch.set_num_threads(1);
        var settings = NetworkSettings.For(Rows.Count) with { Epochs = 2 };
        using var trainer = new NetworkTrainer(new WithFaultyRows(Rows), settings, seed: 1);
        float[] outputs = Evaluate(trainer.Train(null, "", null, default), row: 1);
        Assert.True(Array.TrueForAll(outputs, float.IsFinite));
        Assert.NotEqual(0, outputs[Outputs.Delay]);
    }

    [TrainingFact]
    public void Trees_that_win_learn_every_field()
    {
        var outcome = ModelTrainer.Train(
            [Data],
            scratch.Root,
            new() { Learners = [LearnerKind.Boosting], Threads = 1 },
            default
        );
        var trees = Assert.IsType<TreeEnsemble>(outcome.Assessment.Model.Learner).Trees;
        Assert.Equal(Enumerable.Range(0, Outputs.Count), trees.Select(tree => tree.Output).Distinct().Order());
        Assert.InRange(outcome.ComparisonRows[1].Score.Error, 0, outcome.ComparisonRows[0].Score.Error);
        Assert.InRange(Assessment.Coverage(outcome.Assessment.Classes, QueueField.MeanResponse), 0.85, 1);
    }

    [TrainingFact]
    public void A_stopped_run_spares_the_earlier_model_and_goes_on_to_the_same_one()
    {
        Counter all = new();
        Counter steps = new();
        ModelTrainer.Train([Data], scratch.PathOf("whole"), NetworkAlone with { Progress = all }, default);
        string folder = Directory.CreateDirectory(scratch.PathOf("stopped")).FullName;
        string model = Path.Combine(folder, ModelFile.Name);
        File.WriteAllText(model, "earlier");
        using var half = new StopAt(0.55);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            ModelTrainer.Train([Data], folder, NetworkAlone with { Progress = half }, half.Token)
        );
        Assert.Equal("earlier", File.ReadAllText(model));

        ModelTrainer.Train([Data], folder, NetworkAlone with { Progress = steps }, default);
        Assert.InRange(steps.Count, 0.3 * all.Count, 0.6 * all.Count);
        Assert.Equal(File.ReadAllBytes(scratch.PathOf($"whole/{ModelFile.Name}")), File.ReadAllBytes(model));
    }

    [TrainingFact]
    public void Starting_from_the_shipped_network_beats_starting_from_nothing()
    {
        double Error(LearnedModel? from) =>
            ModelTrainer
                .Train([Data], scratch.Root, NetworkAlone with { From = from, Epochs = 4 }, default)
                .ComparisonRows[^1]
                .Score.Error;

        Assert.InRange(Error(Predictor.Default.Model), 0, Error(null) / 2);
    }

    [TrainingFact]
    public void A_model_of_the_first_release_teaches_and_stays_where_it_is_better()
    {
        using var stream = File.OpenRead(Repository.PathOf("models/three-moments.model"));
        var options = NetworkAlone with { From = ModelFile.Read(stream), Epochs = 2 };
        var outcome = ModelTrainer.Train([Data], scratch.Root, options, default);
        Assert.Equal(
            (2, 1),
            (outcome.Assessment.Model.FeatureSet.Version, outcome.Assessment.Model.Specialist?.FeatureSet.Version)
        );
        Assert.False(outcome.Shipped!.IsWorse);
    }

    [TrainingFact]
    public void A_model_of_two_datasets_covers_each_but_not_the_gap_between()
    {
        var fleet = Recipe with { Ranges = Recipe.Ranges with { Servers = new(100, 120) }, Customers = 1000 };
        var second = new Dataset(fleet, [.. Enumerable.Range(0, 20).Select(number => fleet.Make(number, default))]);
        var model = ModelTrainer
            .Train([Data, second], scratch.Root, NetworkAlone with { Epochs = 1 }, default)
            .Assessment.Model;
        bool Covers(int servers) =>
            model.FindMiss(new(servers, 5, [new(null, servers / 2, Distribution.Exponential(1))])) is null;

        Assert.Equal((true, false, true), (Covers(10), Covers(50), Covers(110)));
    }

    private static Learner ThroughBytes(Learner learner) =>
        ModelFile.Read(new MemoryStream(ModelFile.ToBytes(Predictor.Default.Model with { Learner = learner }))).Learner;

    private static float[] Evaluate(Learner learner, int row)
    {
        float[] outputs = new float[Outputs.Count];
        learner.Evaluate(Rows.Features(row), outputs);
        return outputs;
    }

    private sealed class WithFaultyRows(TrainingRows rows) : INetworkRows
    {
        public RowLayout Layout => rows.Layout;

        public int Count => rows.Count;

        public ReadOnlySpan<float> Features(int row) => rows.Features(row);

        public float SamplingRate(int row) => rows.SamplingRate(row);

        public void Differentiate(int row, ReadOnlySpan<float> outputs, Span<float> gradient)
        {
            rows.Differentiate(row, outputs, gradient);
            gradient[0] = row % 10 == 0 ? float.NaN : gradient[0];
        }
    }

    private sealed class Counter : IProgress<double>
    {
        public int Count { get; private set; }

        public void Report(double value) => Count++;
    }
}
