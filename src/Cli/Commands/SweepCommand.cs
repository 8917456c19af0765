namespace Surrogate.Cli;

internal sealed class SweepCommand : AnswerCommand
{
    private readonly Option<string[]> vary = new(SweepAxis.Option)
    {
        HelpName = "PATH=VALUES",
        Description = "A field and its values: 4..32, with a step 4..32:4, with a count 1..2@11, or a list 4,8,16. Once or twice.",
    };

    private readonly Option<string[]> show = new(ShownFigure.Option)
    {
        HelpName = "FIGURE",
        Description = "A figure for the table and the plot, such as p95Response or checkout.meanWait. May be repeated.",
    };

    private readonly PlotOption plot = new("Also draw the figures: lines for one field, a heat map for two.");
    private readonly ModelOptions model = new();

    public SweepCommand()
        : base(
            "sweep",
            "Predict over a range of one or two fields, as a table or a plot.",
            "surrogate sweep data/examples/shop.yaml --vary servers=6..16",
            "surrogate sweep data/examples/shop.yaml --vary servers=8..12 --vary browse.rate=40/s..80/s:20/s --show checkout.p95Response")
    {
        AddOptions(vary, show, plot, model.Tolerance, model.NoFallback, model.Folder, model.Seed);
    }

    protected override string Activity => "Sweeping";

    protected override Question Prepare(ParseResult parsed)
    {
        var request = new SweepRequest(
            Array.ConvertAll(parsed.GetValue(vary) ?? [], SweepAxis.Parse),
            Array.ConvertAll(parsed.GetValue(show) ?? [], ShownFigure.Parse));
        var options = BuildOptions(parsed, () => model.Read(parsed));
        var predictor = model.Load(parsed);
        string? picture = plot.Read(parsed);
        bool drawn = false;
        return (tree, progress, token) =>
        {
            if (drawn)
            {
                throw new InputException(
                    plot.Name, "a plot holds one system, and shows the file's first; give each its own file, or no plot");
            }

            var sweep = request.Answer(tree, predictor, options with { Progress = progress }, token);
            if (picture is not null)
            {
                PlotOption.Save(picture, SweepPlot.ToPng(sweep));
                drawn = true;
            }

            return sweep;
        };
    }
}
