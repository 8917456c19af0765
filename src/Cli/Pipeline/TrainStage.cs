using System.Text.Json;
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
        Description = "Which compete. Default: tree,forest,boosting,network, and for one system gaussian-process too.",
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

    /// <summary>Trains on datasets, writes to a folder, and prints the outcome.</summary>
    public static void Train(
        (Dataset[] Queues, TemplateDataset[] Templates) datasets,
        string folder,
        TrainingOptions options,
        bool json,
        Terminal terminal,
        CancellationToken token
    )
    {
        T Metered<T>(Func<TrainingOptions, T> train)
        {
            using var meter = new ProgressMeter(terminal, "Training", logWhenRedirected: true);
            return train(options with { Progress = meter });
        }

        string usage =
            $"it with 'surrogate predict FILE --model {folder}'. Its card is {Path.Combine(folder, Report.CardName)}.";
        if (datasets.Templates.Length > 0)
        {
            var own = Metered(metered => TemplateTrainer.Train(datasets.Templates, folder, metered, token));
            TemplatePrinter.Print(own, terminal, json, $"Use {usage}");
            return;
        }

        var outcome = Metered(metered => ModelTrainer.Train(datasets.Queues, folder, metered, token));
        string use = outcome.Shipped is { IsWorse: true } ? "Outside the shipped model's ranges, use" : "Use";
        string kept = ComparisonRow.NameOf(outcome.Assessment.Model.Learner.Kind);
        OutcomePrinter.Print(outcome, terminal, json, $"The {kept} is kept. {use} {usage}");
        if (outcome.Shipped is { IsWorse: true } shipped)
        {
            terminal.Warn(
                $"this model is worse than the shipped one where both apply: its error is "
                    + $"{Table.Percent(shipped.Error)} against {Table.Percent(shipped.ShippedError)}. "
                    + "Keep using the shipped model there, or train on "
                    + $"about {Table.Count(shipped.EnoughSystems)} systems, which should be enough"
            );
        }
    }

    /// <summary>Checks the options, for a model of a template or of queues.</summary>
    public TrainingOptions Read(ParseResult parsed, bool isTemplate, ulong seed, int threads)
    {
        var known = isTemplate ? Enum.GetValues<LearnerKind>() : TrainingOptions.QueueLearners;
        var options = new TrainingOptions
        {
            Seed = seed,
            Threads = threads,
            Epochs = (int?)epochs.Whole(parsed, 1, 100_000),
            LossLimit = Require.Probability(lossLimit.Name, lossLimit.Number(parsed) ?? MethodOptions.DefaultLossLimit),
            LearningCurve = learningCurve.IsSet(parsed),
            Learners = parsed.GetValue(learners) is { } list ? ParseLearners(list, known) : known,
        };
        if (isTemplate && (lossLimit.Number(parsed) is not null || parsed.GetValue(from) is not (null or NoStart)))
        {
            throw new InputException(
                lossLimit.Number(parsed) is null ? from.Name : lossLimit.Name,
                "it is for a model of queues in general, and this is a model of one system; leave it out"
            );
        }

        bool hasNetwork = options.Learners.Contains(LearnerKind.Network);
        options = options with
        {
            From = LoadNetwork(parsed.GetValue(from) ?? (hasNetwork && !isTemplate ? null : NoStart)),
        };
        if (options.From is not null && !hasNetwork)
        {
            throw new InputException(from.Name, $"only a network starts from a model; add it to {learners.Name}");
        }

        // A Gaussian process needs no native code, so a template's model can be trained on any machine.
        if (isTemplate && parsed.GetValue(learners) is null)
        {
            return options with { Learners = [.. known.Where(NativeLibraries.CanTrain)] };
        }

        NativeLibraries.Require(options.Learners, learners.Name);
        return options;
    }

    private LearnerKind[] ParseLearners(string list, IReadOnlyList<LearnerKind> known)
    {
        var kinds = known.ToDictionary(kind => JsonNamingPolicy.KebabCaseLower.ConvertName(kind.ToString()));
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

        var predictor = ModelFolder.Load(path);
        var model = predictor.Template is null
            ? predictor.Model
            : throw new InputException(
                from.Name,
                $"{Wording.Quote(path)} is a model of one system; give one of queues"
            );
        return model.Learner is Network
            ? model
            : throw new InputException(
                from.Name,
                $"{Wording.Quote(path)} holds a {ComparisonRow.NameOf(model.Learner.Kind)}; "
                    + $"only a network can be trained further"
            );
    }
}
