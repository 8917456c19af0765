using Surrogate.DataGen;
using Surrogate.Training;

namespace Surrogate.Cli;

internal sealed class RetrainCommand : PipelineCommand
{
    private readonly GenerateStage generating = new();
    private readonly TrainStage training = new();
    private readonly Option<string> output = OutOption(
        "The folder for the model, its card and its data. A stopped run goes on there. Default: model."
    );

    public RetrainCommand()
        : base(
            "retrain",
            "Make a model for your own ranges or system: generate, train and evaluate in one go.",
            "surrogate retrain data/ranges/many-classes.yaml --systems 2000 --out artifacts/classes",
            "surrogate retrain data/ranges/large-fleet.yaml --systems 2000 --from none --out artifacts/fleet"
        )
    {
        Arguments.Add(generating.Ranges);
        AddOptions([output, .. generating.Options, .. training.Options, Seed, Threads, Json]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var (recipe, generate) = generating.Prepare(
            parsed,
            ModelTrainer.FewestSystems,
            SeedOf(parsed),
            ThreadsOf(parsed),
            terminal,
            token
        );
        var options = training.Read(parsed, recipe is TemplateRecipe, SeedOf(parsed), ThreadsOf(parsed));
        string folder = PrepareFolder(parsed.GetValue(output) ?? "model");
        string data = Path.Combine(folder, "data");
        generate(data);
        TrainStage.Train(Read([data], token), folder, options, Json.IsSet(parsed), terminal, token);
        return ExitStatus.Done;
    }
}
