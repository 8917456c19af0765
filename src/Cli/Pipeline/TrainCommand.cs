namespace Surrogate.Cli;

internal sealed class TrainCommand : PipelineCommand
{
    private readonly TrainStage stage = new();
    private readonly Argument<string[]> data = DataArgument();
    private readonly Option<string> output = OutOption(
        "The folder for the model and its card. A stopped run goes on there. Default: model."
    );

    public TrainCommand()
        : base(
            "train",
            "Train several learners on datasets, and keep the best.",
            "surrogate train data/sample --out artifacts/model"
        )
    {
        Arguments.Add(data);
        AddOptions([output, .. stage.Options, Seed, Threads, Json]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var datasets = Read(parsed.GetRequiredValue(data), token);
        var options = stage.Read(parsed, datasets.Templates.Length > 0, SeedOf(parsed), ThreadsOf(parsed));
        string folder = PrepareFolder(parsed.GetValue(output) ?? "model");
        TrainStage.Train(datasets, folder, options, Json.IsSet(parsed), terminal, token);
        return ExitStatus.Done;
    }
}
