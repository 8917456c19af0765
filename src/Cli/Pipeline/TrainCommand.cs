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
            "Train a tree, a forest, boosting and a network on datasets, and keep the best.",
            "surrogate train data/sample --out artifacts/model"
        )
    {
        Arguments.Add(data);
        AddOptions([output, .. stage.Options, Seed, Threads, Json]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var train = stage.Prepare(parsed, SeedOf(parsed), ThreadsOf(parsed), Json.IsSet(parsed), terminal, token);
        train(Read(parsed.GetRequiredValue(data), token), PrepareFolder(parsed.GetValue(output) ?? "model"));
        return ExitStatus.Done;
    }
}
