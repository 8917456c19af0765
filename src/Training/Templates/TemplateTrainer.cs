using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Solvers;

namespace Surrogate.Training;

/// <summary>From a template's datasets to its model and card. Each figure keeps the learner that suits it.</summary>
internal static class TemplateTrainer
{
    /// <summary>
    /// Writes to <paramref name="folder"/> only once all is ready, so a failed run leaves an earlier model as it was.
    /// </summary>
    public static TemplateOutcome Train(
        IReadOnlyList<TemplateDataset> datasets,
        string folder,
        TrainingOptions options,
        CancellationToken cancellation
    )
    {
        var recipe = datasets[0].Recipe;
        var systems = Combine(datasets, recipe.Template);
        var splits = systems.ToLookup(system => system.Split);
        ModelTrainer.RequireEnough(splits);
        RequireAnswers([.. splits[Split.Training]], recipe.Template);
        var rows = new TemplateRows(recipe.Template, [.. splits[Split.Training]], cancellation);
        var trained = new TrainedFigure[recipe.Template.Learn.Count];
        var indices = new SobolIndices[trained.Length];
        int done = 0;
        Parallel.For(
            0,
            trained.Length,
            new() { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation },
            figure =>
            {
                trained[figure] = new FigureTrainer(rows, figure, splits, options, cancellation).Train();
                indices[figure] = SobolIndices.Of(point => PlaceAt(figure, point), recipe.DrawFrom, options.Seed);
                options.Progress?.Report((double)Interlocked.Increment(ref done) / trained.Length);
            }
        );
        var models = trained.Zip(
            indices,
            (each, own) => each.Best with { Importance = [.. own.Total.Select(index => (float)index)] }
        );
        byte[] bytes = ModelFile.ToBytes(new TemplateModel(rows.Features, rows.Boundary, [.. models]));

        // What is measured is what will be loaded.
        var outcome = new TemplateOutcome(TemplateModel.Load(new MemoryStream(bytes)), systems) { Trained = trained };
        var card = TemplateReport.Card(outcome, indices, options);
        cancellation.ThrowIfCancellationRequested();
        card.WriteTo(folder);
        WholeFile.Write(Path.Combine(folder, ModelFile.Name), file => file.Write(bytes));
        return outcome;

        double PlaceAt(int figure, double[] point) =>
            rows.Features.Of(point) is var features && TemplateModel.IsInside(rows.Boundary, features)
                ? trained[figure].Best.PlaceAt(features)
                : double.NaN;
    }

    /// <summary>
    /// Measures a model on the datasets' test split, and writes a report to <paramref name="folder"/>.
    /// </summary>
    public static TemplateOutcome Evaluate(TemplateModel model, IReadOnlyList<TemplateDataset> datasets, string folder)
    {
        var outcome = new TemplateOutcome(model, Combine(datasets, model.Template));
        if (outcome.Tested.Count == 0)
        {
            throw new InputException(
                "",
                "the model answers none of the data's test systems; every tenth system is one"
            );
        }

        TemplateReport.Evaluation(outcome).WriteTo(folder);
        return outcome;
    }

    // Any first part of this is a fair sample of all the datasets. A system given twice counts once.
    private static LabelledPoint[] Combine(IReadOnlyList<TemplateDataset> datasets, SystemTemplate template) =>
        datasets.All(each => each.Recipe.Template with { IsAdaptive = template.IsAdaptive } == template)
            ?
            [
                .. datasets
                    .SelectMany(dataset => dataset.Systems.Select(system => (dataset.Recipe.Seed, System: system)))
                    .DistinctBy(entry => (entry.Seed, entry.System.Number))
                    .OrderBy(entry => entry.System.Number)
                    .Select(entry => entry.System),
            ]
            : throw new InputException(
                "",
                "the datasets, and any model, must come from one ranges file; only their seeds may differ"
            );

    private static void RequireAnswers(LabelledPoint[] training, SystemTemplate template)
    {
        int answered = training.Count(TemplateRows.HasFigures);
        if (answered < TemplateRows.FewestAnswered)
        {
            var label = training.FirstOrDefault(system => !TemplateRows.HasFigures(system))?.Label;
            int missing = Array.FindIndex(label?.Values ?? [], double.IsNaN);
            string cause = label is null
                ? ""
                : $" The first of the others: {label.Problem ?? $"it has no {template.Learn[missing].Path}"}";
            throw new InputException(
                "",
                $"only {answered} of the {training.Length} training systems have their figures, and "
                    + $"{TemplateRows.FewestAnswered} are needed; narrow the ranges, or label more.{cause}"
            );
        }
    }
}
