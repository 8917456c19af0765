using Surrogate.Inference;

namespace Surrogate.Cli;

/// <summary>The options of the commands that answer from the learned model.</summary>
internal sealed class ModelOptions
{
    public NumberOption Tolerance { get; } =
        new("--tolerance", "SHARE", "Fall back to a solver if a mean response is less certain than this. Default: 0.1.");

    public Flag NoFallback { get; } = new("--no-fallback", "Give the learned model's answer, however uncertain.");

    public Option<string> Folder { get; } = new("--model") { HelpName = "DIR", Description = "Use this model, not the shipped one." };

    public NumberOption Seed { get; } = new("--seed", "S", "The seed of a fallback to simulation. Default: 1.");

    public PredictOptions Read(ParseResult parsed) => new()
    {
        Tolerance = Tolerance.Number(parsed) ?? PredictOptions.DefaultTolerance,
        Fallback = !NoFallback.IsSet(parsed),
        Seed = ReadSeed(parsed),
    };

    public ulong ReadSeed(ParseResult parsed) => Seed.Seed(parsed) ?? new PredictOptions().Seed;

    public Predictor Load(ParseResult parsed) => parsed.GetValue(Folder) is { } path ? ModelFolder.Load(path) : Predictor.Default;
}
