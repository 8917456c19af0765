namespace Surrogate.Cli;

internal sealed class SweepCommand : AnswerCommand
{
    private readonly PlotOption plot = new("Also draw the figures: lines for one field, a heat map for two.");

    public SweepCommand()
        : base(
            new SweepOperation(),
            "surrogate sweep data/examples/shop.yaml --vary servers=6..16",
            "surrogate sweep data/examples/shop.yaml --vary servers=8..12 --vary browse.rate=40/s..80/s:20/s --show "
                + "checkout.p95Response"
        )
    {
        Add([ParsedSettings.Model, .. ClusterSettings.ForRemoteRuns]);
        Options.Add(plot);
    }

    protected override string Activity => "Sweeping";

    protected override PreparedOperation Prepare(ParseResult parsed, Terminal terminal)
    {
        var given = new ParsedSettings(parsed);
        var prepared = SweepOperation.Prepare(
            given,
            ClusterSettings.IsRemote(given) ? RemoteRuns.Points(given, terminal) : null
        );
        string? picture = plot.Read(parsed);
        bool drawn = false;
        return (tree, progress, token) =>
        {
            if (drawn)
            {
                throw new InputException(
                    plot.Name,
                    "a plot holds one system, and shows the file's first; give each its own file, or no plot"
                );
            }

            var sweep = (SweepAnswer)prepared(tree, progress, token);
            if (picture is not null)
            {
                PlotOption.Save(picture, SweepPlot.ToPng(sweep));
                drawn = true;
            }

            return sweep;
        };
    }
}
