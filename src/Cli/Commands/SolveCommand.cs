namespace Surrogate.Cli;

internal sealed class SolveCommand : AnswerCommand
{
    private readonly Option<string> method = new("--method") { HelpName = "NAME", Description = "Use this method and no other." };
    private readonly Flag meansOnly = new("--means-only", "Skip the percentiles, which take the most time.");
    private readonly Flag distribution = new("--distribution", "Add the distribution of the number in the system.");

    public SolveCommand()
        : base(
            "solve",
            "Calculate the answer, exactly wherever that is possible.",
            "surrogate solve data/examples/call-centre.yaml",
            "surrogate solve data/examples/call-centre.yaml --set servers=24 --means-only --json")
    {
        AddOptions(method, meansOnly, distribution);
    }

    protected override string Activity => "Solving";

    protected override Question Prepare(ParseResult parsed)
    {
        var options = BuildOptions(parsed, () => new SolveOptions
        {
            Method = parsed.GetValue(method),
            MeansOnly = meansOnly.IsSet(parsed),
            Distribution = distribution.IsSet(parsed),
        });
        return (tree, progress, token) => tree.Read().Solve(options with { Progress = progress }, token);
    }
}
