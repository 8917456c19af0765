namespace Surrogate.Cli;

internal sealed class SolveCommand : AnswerCommand
{
    public SolveCommand()
        : base(
            new SolveOperation(),
            "surrogate solve data/examples/call-centre.yaml",
            "surrogate solve data/examples/call-centre.yaml --servers 24 --means-only --json"
        ) { }

    protected override string Activity => "Solving";
}
