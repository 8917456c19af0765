using Surrogate.Inference;
using Surrogate.Training;

namespace Surrogate.Cli;

internal sealed class EvaluateCommand : PipelineCommand
{
    private readonly Argument<string[]> data = DataArgument();
    private readonly Option<string> model = new("--model")
    {
        HelpName = "DIR",
        Description = "Measure this model, not the shipped one.",
    };
    private readonly Option<string> output = OutOption("The folder for the report and its plots. Default: evaluation.");

    public EvaluateCommand()
        : base(
            "evaluate",
            "Measure a model on the test systems of datasets, and write a report with plots.",
            "surrogate evaluate data/sample --out artifacts/report"
        )
    {
        Arguments.Add(data);
        AddOptions(model, output, Json);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken token)
    {
        var predictor = parsed.GetValue(model) is { } path ? ModelFolder.Load(path) : Predictor.Default;
        var datasets = Read(parsed.GetRequiredValue(data), token);
        string folder = PrepareFolder(parsed.GetValue(output) ?? "evaluation");
        var outcome = ModelTrainer.Evaluate(predictor.Model, datasets, folder);
        OutcomePrinter.Print(
            outcome,
            terminal,
            Json.IsSet(parsed),
            $"The report is {Path.Combine(folder, Report.EvaluationName)}."
        );
        return ExitStatus.Done;
    }
}
