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
        var (queues, templates) = Read(parsed.GetRequiredValue(data), token);
        if (templates.Length > 0 != predictor.Template is not null)
        {
            throw new InputException(
                model.Name,
                templates.Length > 0
                    ? "the data is of one system's template; give the model that was trained on its ranges file"
                    : "this is a model of one system, and the data is of queues in general"
            );
        }

        string folder = PrepareFolder(parsed.GetValue(output) ?? "evaluation");
        string closing = $"The report is {Path.Combine(folder, Report.EvaluationName)}.";
        if (predictor.Template is { } own)
        {
            TemplatePrinter.Print(
                TemplateTrainer.Evaluate(own, templates, folder),
                terminal,
                Json.IsSet(parsed),
                closing
            );
        }
        else
        {
            var outcome = ModelTrainer.Evaluate(predictor.Model, queues, folder);
            OutcomePrinter.Print(outcome, terminal, Json.IsSet(parsed), closing);
        }

        return ExitStatus.Done;
    }
}
