using Surrogate.DataGen;
using Surrogate.Inference;
using Surrogate.Training;

namespace Surrogate.Cli;

/// <summary>The options that make a model, for <c>train</c> and <c>retrain</c>.</summary>
internal sealed class TrainStage
{
    private const string NoStart = "none";

    private readonly Option<string> from = new("--from")
    {
        HelpName = "MODEL",
        Description = "Start from this model's network, or from 'none'. Default: shipped, the built-in one.",
    };
    private readonly Option<string> learners = new("--learners")
    {
        HelpName = "LIST",
        Description = "Which compete. Default: tree,forest,boosting,network.",
    };
    private readonly NumberOption epochs = new(
        "--epochs",
        "N",
        "The network's passes over the data. Default: by its size."
    );
    private readonly NumberOption lossLimit = new(
        "--loss-limit",
        "SHARE",
        "The loss below which the classifier says reliable. Default: 0.1."
    );
    private readonly Flag learningCurve = new(
        "--learning-curve",
        "Also train on parts of the data, to show what more would bring."
    );

    public Option[] Options => [from, learners, epochs, lossLimit, learningCurve];

    /// <summary>
    /// Checks the options, and gives the work: it trains on datasets, writes to a folder, and prints the outcome.
    /// </summary>
    public Action<Dataset[], string> Prepare(
        ParseResult parsed,
        ulong seed,
        int threads,
        bool json,
        Terminal terminal,
        CancellationToken token
    )
    {
        var options = new TrainingOptions
        {
            Seed = seed,
            Threads = threads,
            Epochs = (int?)epochs.Whole(parsed, 1, 100_000),
            LossLimit = Require.Probability(lossLimit.Name, lossLimit.Number(parsed) ?? MethodOptions.DefaultLossLimit),
            LearningCurve = learningCurve.IsSet(parsed),
            Learners = parsed.GetValue(learners) is { } list ? ParseLearners(list) : Enum.GetValues<LearnerKind>(),
        };
        bool hasNetwork = options.Learners.Contains(LearnerKind.Network);
        options = options with { From = LoadNetwork(parsed.GetValue(from) ?? (hasNetwork ? null : NoStart)) };
        if (options.From is not null && !hasNetwork)
        {
            throw new InputException(from.Name, $"only a network starts from a model; add it to {learners.Name}");
        }

        NativeLibraries.Require(options.Learners, learners.Name);
        return (datasets, folder) =>
        {
            TrainingOutcome outcome;
            using (var meter = new ProgressMeter(terminal, "Training", logWhenRedirected: true))
            {
                outcome = ModelTrainer.Train(datasets, folder, options with { Progress = meter }, token);
            }

            string use = outcome.Shipped is { IsWorse: true } ? "Outside the shipped model's ranges, use" : "Use";
            string closing =
                $"The {ComparisonRow.NameOf(outcome.Assessment.Model.Learner.Kind)} is kept. {use} it with "
                + $"'surrogate predict FILE --model {folder}'. Its card is {Path.Combine(folder, Report.CardName)}.";
            OutcomePrinter.Print(outcome, terminal, json, closing);
            if (outcome.Shipped is { IsWorse: true } shipped)
            {
                terminal.Warn(
                    $"this model is worse than the shipped one where both apply: its error is "
                        + $"{Table.Percent(shipped.Error)} against {Table.Percent(shipped.ShippedError)}. "
                        + "Keep using the shipped model there, or train on "
                        + $"about {Table.Count(shipped.EnoughSystems)} systems, which should be enough"
                );
            }
        };
    }

    private LearnerKind[] ParseLearners(string list)
    {
        var kinds = Enum.GetValues<LearnerKind>().ToDictionary(kind => kind.ToString().ToLowerInvariant());
        return [.. list.Split(',', StringSplitOptions.TrimEntries).Select(Named).Distinct().Order()];

        LearnerKind Named(string name) =>
            kinds.TryGetValue(name, out var kind)
                ? kind
                : throw new InputException(
                    learners.Name,
                    $"{Wording.Quote(name)} is no learner; {Wording.Suggest(name, [.. kinds.Keys])}"
                );
    }

    private LearnedModel? LoadNetwork(string? path)
    {
        if (path is null || (path is NoStart or "shipped" && !Path.Exists(path)))
        {
            return path == NoStart ? null : Predictor.Default.Model;
        }

        var model = ModelFolder.Load(path).Model;
        return model.Learner is Network
            ? model
            : throw new InputException(
                from.Name,
                $"{Wording.Quote(path)} holds a {ComparisonRow.NameOf(model.Learner.Kind)}; "
                    + $"only a network can be trained further"
            );
    }
}
