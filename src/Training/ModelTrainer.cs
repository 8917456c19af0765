using System.Security.Cryptography;
using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Inference.FeatureSets;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>The comparison of the learners, and a model on the test split.</summary>
internal sealed record TrainingOutcome(IReadOnlyList<ComparisonRow> ComparisonRows, Assessment Assessment)
{
    /// <summary>Null where the shipped model covers no test system, and after an evaluation.</summary>
    public ShippedComparison? Shipped { get; init; }
}

/// <summary>
/// From datasets to a model and its card: trains the learners, keeps the best on validation, and calibrates it.
/// </summary>
internal static class ModelTrainer
{
    public const int FewestSystems = 50;

    /// <summary>
    /// Writes to <paramref name="folder"/> only once all is ready, so a failed run leaves an earlier model as it was.
    /// </summary>
    public static TrainingOutcome Train(
        IReadOnlyList<Dataset> datasets,
        string folder,
        TrainingOptions options,
        CancellationToken cancellation
    )
    {
        var splits = Interleave(datasets).ToLookup(system => system.Split);
        int count = splits.Sum(split => split.Count());
        RequireEnough(splits);
        Directory.CreateDirectory(folder);
        LabelledSystem[] validation = [.. splits[Split.Validation]];
        LabelledSystem[] test = [.. splits[Split.Test]];
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = options.Threads,
            CancellationToken = cancellation,
        };
        SystemRanges[] ranges = [.. datasets.Select(dataset => dataset.Recipe.Ranges).Distinct()];
        LabelledSystem[] training = [.. splits[Split.Training]];
        var rows = new TrainingRows(
            options.Teacher is null
                ? training
                : Teacher.Extend(training, options.Teacher, ranges, options.Seed, parallel),
            options.LossLimit,
            parallel
        );
        var checkpoints = new Checkpoints(folder, DescribeRun(datasets, rows.FeatureSet, options));
        var candidates = new CandidateTrainer(rows, validation, options, checkpoints, cancellation);
        var (trained, curve) = candidates.Run();

        // With no label sharp enough to judge by, the last stays: the network, if it ran.
        var winner = trained.Reverse().MinBy(c => LearnerScore.Of(c.Learner, validation, options.LossLimit).Error)!;
        var learner = candidates.Complete(winner);
        var model = new LearnedModel(
            ranges,
            options.LossLimit,
            learner,
            Calibrator.Fit(learner, [.. splits[Split.Calibration]])
        );
        byte[] bytes = ModelFile.ToBytes(
            WithSpecialist(model, options.Teacher ?? options.From?.Specialist, validation)
        );

        // What is measured is what will be loaded.
        var assessment = new Assessment(ModelFile.Read(new MemoryStream(bytes)), test);
        ComparisonRow[] comparison =
        [
            ComparisonRow.OfApproximation(test, options.LossLimit),
            .. trained.Select(c => ComparisonRow.Of(c, test, options.LossLimit)),
        ];
        var points = curve
            .Concat(trained.Where(c => curve.Count > 0 && c.Learner is Network).Select(c => (rows.Systems, Network: c)))
            .Select(point =>
                (rows.SolvedAmong(point.Systems), ComparisonRow.Of(point.Network, test, options.LossLimit))
            );
        var card = Report.Card(assessment, comparison, [.. points], datasets, options);
        cancellation.ThrowIfCancellationRequested();
        card.WriteTo(folder);
        WholeFile.Write(Path.Combine(folder, ModelFile.Name), file => file.Write(bytes));
        checkpoints.Discard();
        return new(comparison, assessment)
        {
            Shipped = ShippedComparison.Of(assessment, Predictor.Default.Model, count),
        };
    }

    /// <summary>
    /// Measures a model on the datasets' test split, and writes a report to <paramref name="folder"/>.
    /// </summary>
    public static TrainingOutcome Evaluate(LearnedModel model, IReadOnlyList<Dataset> datasets, string folder)
    {
        LabelledSystem[] test = [.. Interleave(datasets).Where(system => system.Split == Split.Test)];
        var assessment = new Assessment(model, test);
        if (assessment.Systems.Count == 0)
        {
            throw new InputException(
                "",
                test.Length == 0
                    ? "the data has no test systems; every tenth of a dataset's first 30,000 is one"
                    : $"no test system lies within the model's ranges: in the first, {model.FindMiss(test[0].System)}"
            );
        }

        ComparisonRow[] comparison =
        [
            ComparisonRow.OfApproximation(assessment.Systems, model.LossLimit),
            ComparisonRow.Of(new(model.Learner, "the model"), assessment.Systems, model.LossLimit),
        ];
        Report
            .Evaluation(assessment, comparison, datasets, outside: test.Length - assessment.Systems.Count)
            .WriteTo(folder);
        return new(comparison, assessment);
    }

    /// <exception cref="InputException">The systems are too few, or lack a split.</exception>
    public static void RequireEnough<T>(ILookup<Split, T> splits)
    {
        int count = splits.Sum(split => split.Count());
        if (count < FewestSystems || splits.Count < Enum.GetValues<Split>().Length)
        {
            throw new InputException(
                "",
                $"the data has {count} systems, {count - splits[Split.Training].Count()} of them held out; "
                    + $"training needs a dataset of at least {FewestSystems}, from its start"
            );
        }
    }

    // An earlier model stays for the systems that it covers, if it is clearly the more accurate on those of the
    // validation split. A small lead is not worth a second network, and a step in the answers where its ranges end.
    private static LearnedModel WithSpecialist(LearnedModel model, LearnedModel? earlier, LabelledSystem[] validation)
    {
        const double Lead = 0.85;
        if (earlier?.LossLimit != model.LossLimit)
        {
            return model;
        }

        var theirs = new Assessment(earlier, validation);
        var ours = new Assessment(model, theirs.Systems);
        return
            Assessment.MeanError(theirs.Classes, QueueField.MeanResponse)
            < Lead * Assessment.MeanError(ours.Classes, QueueField.MeanResponse)
            ? model with
            {
                Specialist = earlier,
            }
            : model;
    }

    // Any first part of this is a fair sample of all the datasets. A system given twice counts once.
    private static IEnumerable<LabelledSystem> Interleave(IReadOnlyList<Dataset> datasets) =>
        datasets
            .SelectMany(dataset =>
                dataset.Systems.Select(
                    (system, i) => (System: system, dataset.Recipe, Place: (double)i / dataset.Systems.Count)
                )
            )
            .DistinctBy(entry => (entry.Recipe, entry.System.Number))
            .OrderBy(entry => entry.Place)
            .Select(entry => entry.System);

    private static string DescribeRun(IReadOnlyList<Dataset> datasets, FeatureSet featureSet, TrainingOptions options)
    {
        return string.Join(
            '\n',
            (typeof(ModelTrainer).Assembly.GetName().Version, featureSet.Version),
            string.Join(
                ';',
                datasets.Select(dataset => (dataset.Recipe, dataset.Systems[0].Number, dataset.Systems.Count))
            ),
            (options.Seed, options.Epochs, options.LossLimit),
            Convert.ToHexString(SHA256.HashData(options.From is null ? [] : ModelFile.ToBytes(options.From)))
        );
    }
}
