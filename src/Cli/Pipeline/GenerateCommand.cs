namespace Surrogate.Cli;

internal sealed class GenerateCommand : PipelineCommand
{
    private readonly GenerateStage stage = new();
    private readonly Option<string> output = OutOption(
        "The dataset's folder. A stopped run goes on there. Default: dataset."
    );

    public GenerateCommand()
        : base(
            "generate",
            "Draw systems from ranges, label them with the solvers, and store them as Parquet.",
            "surrogate generate data/ranges/default.yaml --systems 2000 --out artifacts/data"
        )
    {
        Arguments.Add(stage.Ranges);
        AddOptions([output, .. stage.Options, Seed, Threads, Json]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var (_, generate) = stage.Prepare(parsed, fewestSystems: 1, SeedOf(parsed), ThreadsOf(parsed), terminal, token);
        string folder = PrepareFolder(parsed.GetValue(output) ?? "dataset");
        var (systems, labelled) = generate(folder);
        terminal.Print(
            Json.IsSet(parsed)
                ? $$"""{"systems":{{systems}},"labelled":{{labelled}}}"""
                : $"{Wording.Printable(folder)} holds {systems} systems; this run labelled {labelled}."
        );
        return ExitStatus.Done;
    }
}
