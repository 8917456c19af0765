using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using Surrogate.Inference;

namespace Surrogate.Training;

/// <summary>A row's place in the training rows, what to predict for it, and how much it counts.</summary>
internal readonly record struct TreeExample(int Row, float Label, float Weight);

/// <summary>
/// One output's trees as exported, and ML.NET's own prediction of that output, to check the export by.
/// </summary>
internal sealed record FittedTrees(IReadOnlyList<Tree> Trees, Func<float[], float> Original);

/// <summary>Fits one output with ML.NET's FastTree, and exports its trees.</summary>
internal sealed class FastTreeFitter(LearnerKind kind, TreeSettings settings, IFeatureRows rows, int seed, int threads)
{
    private const int FewestExamples = 8;
    private const float CertainLogit = 8;
    private const int CalibrationRows = 20_000;

    private readonly MLContext context = new(seed);

    public FittedTrees Regress(int output, IReadOnlyList<TreeExample> examples)
    {
        if (examples.Count < FewestExamples)
        {
            return Constant(output, 0);
        }

        var data = Load(examples);
        if (kind == LearnerKind.Forest)
        {
            var options = Configure(
                new FastForestRegressionTrainer.Options { NumberOfQuantileSamples = 1 },
                nameof(Input.Label)
            );
            var forest = context.Regression.Trainers.FastForest(options).Fit(data);
            var trees = forest.Model.TrainedTreeEnsemble;
            return new(Export(output, trees, 1.0 / Math.Max(1, trees.Trees.Count), 0), Score(forest));
        }

        var boosted = context
            .Regression.Trainers.FastTree(
                Configure(new FastTreeRegressionTrainer.Options { LearningRate = settings.Rate }, nameof(Input.Label))
            )
            .Fit(data);
        return new(Export(output, boosted.Model.TrainedTreeEnsemble, 1, 0), Score(boosted));
    }

    /// <summary>The output is the log odds that a label is above 0.</summary>
    public FittedTrees Classify(int output, IReadOnlyList<TreeExample> examples)
    {
        int yes = examples.Count(example => example.Label > 0);
        if (Math.Min(yes, examples.Count - yes) < FewestExamples)
        {
            return Constant(output, 2 * yes > examples.Count ? CertainLogit : -CertainLogit);
        }

        var data = Load(examples);
        if (kind == LearnerKind.Forest)
        {
            var forest = context
                .BinaryClassification.Trainers.FastForest(
                    Configure(new FastForestBinaryTrainer.Options { NumberOfQuantileSamples = 1 }, nameof(Input.IsYes))
                )
                .Fit(data);
            ISingleFeaturePredictionTransformer<PlattCalibrator> platt = context
                .BinaryClassification.Calibrators.Platt(nameof(Input.IsYes))
                .Fit(forest.Transform(Load([.. examples.Take(CalibrationRows)])));
            return AsLogOdds(forest.Model.TrainedTreeEnsemble, platt.Model, Score(forest));
        }

        var boosted = context
            .BinaryClassification.Trainers.FastTree(
                Configure(new FastTreeBinaryTrainer.Options { LearningRate = settings.Rate }, nameof(Input.IsYes))
            )
            .Fit(data);
        return AsLogOdds(boosted.Model.SubModel.TrainedTreeEnsemble, boosted.Model.Calibrator, Score(boosted));

        FittedTrees AsLogOdds<T>(TreeEnsemble<T> trees, PlattCalibrator platt, Func<float[], float> score)
            where T : RegressionTreeBase =>
            new(
                Export(output, trees, -platt.Slope, -platt.Offset),
                features => (float)(-platt.Slope * score(features) - platt.Offset)
            );
    }

    private static FittedTrees Constant(int output, float value) => new([new(output, [], [value])], _ => value);

    private static List<Tree> Export<T>(int output, TreeEnsemble<T> ensemble, double scale, double shift)
        where T : RegressionTreeBase =>
        [
            new(output, [], [(float)(scale * ensemble.Bias + shift)]),
            .. ensemble.Trees.Zip(
                ensemble.TreeWeights,
                (tree, weight) =>
                    new Tree(
                        output,
                        [
                            .. Enumerable
                                .Range(0, tree.NumberOfNodes)
                                .Select(i => new TreeNode(
                                    tree.NumericalSplitFeatureIndexes[i],
                                    tree.NumericalSplitThresholds[i],
                                    tree.LeftChild[i],
                                    tree.RightChild[i]
                                )),
                        ],
                        [.. tree.LeafValues.Select(leaf => (float)(scale * weight * leaf))]
                    )
            ),
        ];

    private T Configure<T>(T options, string label)
        where T : TreeOptions
    {
        options.LabelColumnName = label;
        options.ExampleWeightColumnName = nameof(Input.Weight);
        options.NumberOfTrees = settings.Trees;
        options.NumberOfLeaves = settings.Leaves;
        options.MinimumExampleCountPerLeaf = settings.RowsPerLeaf;
        options.FeatureFraction = settings.FeatureShare;
        options.FeatureFractionPerSplit = 1;
        options.Seed = options.FeatureSelectionSeed = seed;

        // Given one thread, FastTree hands each feature of each split to the pool and spins on it, which is many times
        // slower.
        options.NumberOfThreads = Math.Max(2, threads);

        // A forest's time goes into trying thresholds for its many small leaves, and its averaging hides coarser ones.
        options.MaximumBinCountPerFeature = kind == LearnerKind.Forest ? 63 : 255;

        // By default every leaf keeps its histograms, which takes gigabytes for a deep tree.
        options.HistogramPoolSize = Math.Clamp(settings.Leaves - 1, 2, 512);
        return options;
    }

    private SchemaDefinition Schema()
    {
        var schema = SchemaDefinition.Create(typeof(Input));
        schema[nameof(Input.Features)].ColumnType = new VectorDataViewType(
            NumberDataViewType.Single,
            rows.Layout.FeatureCount
        );
        return schema;
    }

    private IDataView Load(IReadOnlyList<TreeExample> examples) =>
        context.Data.LoadFromEnumerable(
            examples.Select(example => new Input
            {
                Features = rows.Features(example.Row).ToArray(),
                Label = example.Label,
                IsYes = example.Label > 0,
                Weight = example.Weight,
            }),
            Schema()
        );

    private Func<float[], float> Score(ITransformer model) =>
        features =>
            model
                .Transform(context.Data.LoadFromEnumerable([new Input { Features = features }], Schema()))
                .GetColumn<float>("Score")
                .Single();

    private sealed class Input
    {
        public float[] Features { get; set; } = [];

        public float Label { get; set; }

        public bool IsYes { get; set; }

        public float Weight { get; set; }
    }
}
